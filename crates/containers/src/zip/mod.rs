//! ZIP archives (PKWARE's APPNOTE). Members can be read from several threads at once.

mod directory;
mod inflate;
mod salvage;

use std::io::{self, BufReader, Read};

use connlint_model::Skip;

use crate::{Budget, Cursor, Source};

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_SIZE: u64 = 30;
const STORED: u16 = 0;
const DEFLATE: u16 = 8;
const DEFLATE64: u16 = 9;

pub struct Archive {
    source: Source,
    /// In directory order, with duplicate names and without folders.
    pub entries: Vec<Entry>,
    /// Why `entries` may not be all of them.
    pub damage: Option<Skip>,
}

pub struct Entry {
    pub name: String,
    /// As declared.
    pub size: u64,
    packed_size: u64,
    header: u64,
    method: u16,
    crc: Option<u32>,
    encrypted: bool,
    overlaps: bool,
}

impl Archive {
    /// Where the directory is lost, the members are found by their own headers.
    pub fn open(source: Source, budget: &Budget) -> Self {
        let mut entries = Vec::new();
        let damage = match directory::read(&source, budget, &mut entries) {
            Ok(true) => None,
            Ok(false) => {
                entries.clear();
                let failure = salvage::read(&source, budget, &mut entries).err();
                failure.or(Some(Skip::unreadable(
                    "the ZIP directory is missing or corrupt; the file may be cut off",
                )))
            }
            Err(skip) => Some(skip),
        };
        mark_overlaps(&mut entries);
        entries.retain(|entry| !entry.name.ends_with('/') || entry.size > 0);
        Self { source, entries, damage }
    }

    /// The first member of that name, in any letter case.
    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| entry.name.trim_start_matches('/').eq_ignore_ascii_case(name))
    }

    fn packed(&self, entry: &Entry) -> Result<Source, Skip> {
        if entry.encrypted {
            return Err(Skip::opaque("the ZIP member is encrypted"));
        } else if entry.overlaps {
            return Err(Skip::unreadable("the ZIP member overlaps another"));
        }
        let header = self.source.read_at(entry.header, LOCAL_HEADER_SIZE as usize)?;
        let mut lengths = Cursor::at(&header, 26);
        let (true, Some(name), Some(extra)) =
            (header.starts_with(LOCAL_HEADER), lengths.u16(), lengths.u16())
        else {
            return Err(Skip::unreadable("the ZIP member's header is missing"));
        };
        Ok(self.source.slice(
            entry.header + LOCAL_HEADER_SIZE + u64::from(name) + u64::from(extra),
            entry.packed_size,
        ))
    }

    /// The member's bytes and, where it is stored rather than compressed, their place in the
    /// archive, so that a nested archive needs no copy.
    pub fn read<'a>(
        &self,
        entry: &Entry,
        budget: &'a Budget,
    ) -> Result<(impl Read + 'a, Option<Source>), Skip> {
        let packed = self.packed(entry)?;
        // Some writers call an empty member deflated and store nothing for it.
        let method = if entry.packed_size == 0 { STORED } else { entry.method };
        let buffered = |packed: Source| {
            BufReader::with_capacity(packed.size().clamp(1, 8192) as usize, packed.reader())
        };
        let (inner, in_place): (Box<dyn Read>, _) = match method {
            STORED => (Box::new(packed.clone().reader()), Some(packed)),
            DEFLATE => (Box::new(inflate::Inflater::new(buffered(packed))), None),
            DEFLATE64 => {
                (Box::new(deflate64::Deflate64Decoder::with_buffer(buffered(packed))), None)
            }
            method => {
                return Err(Skip::opaque(format!(
                    "the ZIP member uses compression method {method}, which is not supported"
                )));
            }
        };
        Ok((
            budget.metered(Checked { inner, hasher: crc32fast::Hasher::new(), crc: entry.crc }),
            in_place,
        ))
    }

    /// Reads a member whole. What came before an error is returned with it.
    pub fn read_part(&self, entry: &Entry, budget: &Budget) -> (Vec<u8>, Option<Skip>) {
        let mut bytes = Vec::new();
        let opened = budget.check_part_size(entry.size).and_then(|()| self.read(entry, budget));
        let failure = opened.and_then(|(reader, _)| budget.read_part(reader, &mut bytes)).err();
        (bytes, failure)
    }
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
        if length == 0
            && !buffer.is_empty()
            && self.crc.is_some_and(|crc| crc != self.hasher.clone().finalize())
        {
            return Err(Skip::unreadable("the ZIP member fails its checksum").into());
        }
        Ok(length)
    }
}
