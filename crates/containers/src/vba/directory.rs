//! The `dir` stream, which lists a project's modules (MS-OVBA 2.3.4.2).

use encoding_rs::{Encoding, UTF_16LE, WINDOWS_1252};

use crate::code_page;
use crate::cursor::Cursor;

/// Types of record. Each has its size in front of its data.
const CODE_PAGE: u16 = 0x03;
const VERSION: u16 = 0x09;
const TERMINATOR: u16 = 0x10;
const MODULE_NAME: u16 = 0x19;
const STREAM_NAME: u16 = 0x1A;
const MODULE_OFFSET: u16 = 0x31;
const STREAM_NAME_UNICODE: u16 = 0x32;
/// The version's size leaves out its minor number.
const MINOR_VERSION_SIZE: usize = 2;

pub(super) struct Directory {
    /// Of the names and the source.
    pub encoding: &'static Encoding,
    pub modules: Vec<Entry>,
    pub is_whole: bool,
}

#[derive(Default)]
pub(super) struct Entry {
    pub name: String,
    pub stream: String,
    /// Where the source starts in the stream, after the compiled code.
    pub offset: usize,
}

pub(super) fn parse(bytes: &[u8]) -> Directory {
    let mut directory = Directory { encoding: WINDOWS_1252, modules: Vec::new(), is_whole: false };
    directory.is_whole = directory.read(Cursor::new(bytes)).is_some();
    directory
}

impl Directory {
    fn read(&mut self, mut records: Cursor<'_>) -> Option<()> {
        let mut entry = Entry::default();
        loop {
            let kind = records.u16()?;
            let data = records.sized()?;
            let text = |encoding: &'static Encoding| {
                encoding.decode_without_bom_handling(data).0.into_owned()
            };
            match kind {
                CODE_PAGE => self.encoding = code_page::encoding(Cursor::new(data).u16()?),
                VERSION => _ = records.bytes(MINOR_VERSION_SIZE)?,
                MODULE_NAME => entry.name = text(self.encoding),
                STREAM_NAME => entry.stream = text(self.encoding),
                STREAM_NAME_UNICODE if !data.is_empty() => entry.stream = text(UTF_16LE),
                MODULE_OFFSET => {
                    entry.offset = Cursor::new(data).u32()? as usize;
                    self.modules.push(std::mem::take(&mut entry));
                }
                TERMINATOR => return Some(()),
                _ => {}
            }
        }
    }
}
