//! An open archive, and the bytes of its members.

use std::io::{self, BufRead, BufReader, Read};

use connlint_model::Skip;

use super::entry::{Entry, LOCAL_FIELDS_OFFSET, LOCAL_HEADER_SIZE, LOCAL_SIGNATURE, SharedFields};
use super::inflate::Inflater;
use super::{directory, peek, salvage};
use crate::budget::Budget;
use crate::content::Content;
use crate::cursor::Cursor;
use crate::shared::SharedBytes;

/// Compression methods.
const STORED: u16 = 0;
const DEFLATE: u16 = 8;
const DEFLATE64: u16 = 9;

const READ_BUFFER: u64 = 8192;
/// Enough for a local header with the padding that Office gives it.
const USUAL_HEADER: u64 = 640;
/// Enough for the codes of a DEFLATE block, and its first symbols.
const USUAL_BLOCK_START: usize = 384;
const PEEKED_BYTES: usize = USUAL_HEADER as usize + USUAL_BLOCK_START;
/// What the first file of a split archive starts with (APPNOTE 8.5.3).
const SPLIT_SIGNATURE: &[u8] = b"PK\x07\x08";

const SPLIT: &str =
    "this is one file of a split ZIP, which is not supported; join or unpack the set and scan that";
const LOST: &str = "the ZIP directory is missing or corrupt; the file may be cut off";

/// What an archive's directory lists.
pub struct Archive {
    bytes: SharedBytes,
    /// In directory order, with duplicate names and without folders.
    pub entries: Vec<Entry>,
    /// Why `entries` may not be all of them.
    pub damage: Option<Skip>,
}

impl Archive {
    /// Where the directory is lost, the members are found by their own headers.
    pub fn open(bytes: SharedBytes, budget: &Budget) -> Self {
        let mut entries = Vec::new();
        let damage = match directory::read(&bytes, budget, &mut entries) {
            Ok(true) => None,
            Ok(false) => {
                entries.clear();
                let result = salvage::read(&bytes, budget, &mut entries);
                Some(result.err().unwrap_or_else(|| without_directory(&bytes, &mut entries)))
            }
            Err(skip) => Some(skip),
        };
        mark_overlaps(&mut entries);
        entries.retain(|entry| !entry.name.ends_with('/') || entry.size > 0);
        Self { bytes, entries, damage }
    }

    /// Whether it is one file of several, whatever members were found in it.
    pub fn is_split(&self) -> bool {
        self.damage.as_ref().is_some_and(|damage| *damage == Skip::unreadable(SPLIT))
    }

    /// The first member of that name, in any letter case.
    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| entry.name.trim_start_matches('/').eq_ignore_ascii_case(name))
    }

    /// The member's bytes, which are inflated as they are read.
    pub fn open_member<'a>(&self, entry: &Entry, budget: &'a Budget) -> Result<Content<'a>, Skip> {
        let (start, packed) = self.packed(entry)?;
        // Some writers call an empty member deflated and store nothing for it.
        let method = if entry.packed_size == 0 { STORED } else { entry.method };
        let in_place = (method == STORED).then(|| self.bytes.slice(start, entry.packed_size));
        let inner: Box<dyn Read> = match method {
            STORED => Box::new(packed),
            DEFLATE => Box::new(Inflater::new(packed)),
            DEFLATE64 => Box::new(deflate64::Deflate64Decoder::with_buffer(packed)),
            _ => {
                let reason = format!(
                    "the ZIP member uses compression method {method}, which is not supported"
                );
                return Err(Skip::opaque(reason));
            }
        };
        let checked = Checked { inner, hasher: crc32fast::Hasher::new(), crc: entry.crc };
        Ok(Content::Stream {
            reader: Box::new(budget.metered(checked)),
            size: entry.size,
            in_place,
        })
    }

    /// The first bytes of a member until they are enough, and at most `length`, for less than it
    /// costs to open it. They are not checked, and `None` says nothing about the member.
    pub fn peek(
        &self,
        entry: &Entry,
        length: usize,
        is_enough: impl Fn(&[u8]) -> bool,
    ) -> Option<Vec<u8>> {
        if entry.method != DEFLATE || entry.check_readable().is_err() {
            return None;
        }
        let start = self.bytes.read_at(entry.header, PEEKED_BYTES).ok()?;
        let packed = start.get(header_size(&start)?..)?;
        let own_length = entry.packed_size.min(packed.len() as u64) as usize;
        peek::inflate(&packed[..own_length], length, is_enough)
    }

    /// Reads a member whole. What came before an error is returned with it.
    pub fn read_member(&self, entry: &Entry, budget: &Budget) -> (Vec<u8>, Option<Skip>) {
        let mut bytes = Vec::new();
        let opened = self.open_member(entry, budget);
        let failure =
            opened.and_then(|content| budget.read_part(content, entry.size, &mut bytes)).err();
        (bytes, failure)
    }

    /// Where the member's packed bytes start, and a reader of them. A small member comes with its
    /// header in one read.
    fn packed(&self, entry: &Entry) -> Result<(u64, impl BufRead + use<>), Skip> {
        entry.check_readable()?;
        let capacity = entry.packed_size.saturating_add(USUAL_HEADER).min(READ_BUFFER);
        let from_header = self.bytes.slice(entry.header, u64::MAX).reader();
        let mut reader = BufReader::with_capacity(capacity as usize, from_header);
        let mut fixed = Vec::new();
        reader.by_ref().take(LOCAL_HEADER_SIZE).read_to_end(&mut fixed)?;
        let Some(header_size) = header_size(&fixed) else {
            return Err(Skip::unreadable("the ZIP member's header is missing"));
        };
        reader.seek_relative((header_size - fixed.len()) as i64)?;
        Ok((entry.header + header_size as u64, reader.take(entry.packed_size)))
    }
}

/// Of the local header that `start` opens with, including its name and extra field.
fn header_size(start: &[u8]) -> Option<usize> {
    let fields = SharedFields::parse(&mut Cursor::at(start, LOCAL_FIELDS_OFFSET))?;
    let size = LOCAL_HEADER_SIZE as usize + fields.name_length + fields.extra_length;
    start.starts_with(LOCAL_SIGNATURE).then_some(size)
}

/// Why the members had to be found by their own headers.
fn without_directory(bytes: &SharedBytes, entries: &mut [Entry]) -> Skip {
    if bytes.read_at(0, SPLIT_SIGNATURE.len()).is_ok_and(|start| start == SPLIT_SIGNATURE) {
        if let Some(last) = entries.last_mut() {
            last.continues = true;
        }
        return Skip::unreadable(SPLIT);
    }
    Skip::unreadable(if directory::is_on_later_disk(bytes) { SPLIT } else { LOST })
}

/// Members that share their data let a small archive inflate without end.
fn mark_overlaps(entries: &mut [Entry]) {
    let mut order: Vec<&mut Entry> = entries.iter_mut().collect();
    order.sort_by_key(|entry| entry.header);
    let mut end = 0;
    for entry in order {
        entry.overlaps = entry.header < end;
        if !entry.overlaps {
            end = entry.header.saturating_add(LOCAL_HEADER_SIZE).saturating_add(entry.packed_size);
        }
    }
}

/// Compares the checksum once a member has been read to its end.
struct Checked {
    inner: Box<dyn Read>,
    hasher: crc32fast::Hasher,
    crc: Option<u32>,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.hasher.update(&buffer[..length]);
        let has_ended = length == 0 && !buffer.is_empty();
        if has_ended && self.crc.is_some_and(|crc| crc != self.hasher.clone().finalize()) {
            return Err(Skip::unreadable("the ZIP member fails its checksum").into());
        }
        Ok(length)
    }
}
