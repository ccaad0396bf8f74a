//! An open backup, and the bytes of its files. Only what is asked for is read.

use std::collections::HashMap;
use std::ops::Range;

use connlint_model::{Limits, Skip};
use crc::{CRC_32_BZIP2, Crc, Table};

use super::xpress9::Stream;
use super::{catalog, xpress};
use crate::budget::Budget;
use crate::shared::SharedBytes;

/// In UTF-16. The first two are followed by XPress9, which gives what starts with the third.
const ONE_SESSION: &str = "This backup was created using XPress9 compression.\0";
const SEVERAL_SESSIONS: &str = "This backup was created using multithreaded XPrs9.\0";
const PLAIN: &str = "\u{FEFF}STREAM_STORAGE_SIGNATURE_)!@#$%^&*(";
/// Five counts follow the second. The blocks' own numbers say the same.
const GROUP_COUNTS_SIZE: u64 = 40;
/// The signature and the header.
const FIRST_PAGE: u64 = 4096;
/// The key of the file that gives the others their paths.
const LOG: &str = "LOG";
/// With a table that takes 16 bytes in a step.
static CHECKSUM: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_BZIP2);
/// A model's own description may be this large whatever `max-part-size` is.
const ALWAYS_ALLOWED: u64 = 32 << 20;

/// A backup whose directory and log have been read.
pub struct Backup {
    container: Container,
    has_checksums: bool,
    is_packed: bool,
}

/// One file of the database's folder.
pub struct StoredFile {
    /// As it was on the author's computer, with backslashes.
    pub path: String,
    /// Where it lies in the backup, once any XPress9 is undone.
    pub stored: Range<u64>,
    size: u64,
}

enum Container {
    Plain(SharedBytes),
    Compressed(Stream),
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn corrupt(what: &str) -> Skip {
    Skip::unreadable(format!("the model's {what} is missing or corrupt"))
}

impl Backup {
    /// Whether a file with this start is one.
    pub fn is_one(head: &[u8]) -> bool {
        [ONE_SESSION, SEVERAL_SESSIONS, PLAIN]
            .into_iter()
            .any(|signature| opens_with(head, signature))
    }

    /// The backup, and its files in the order in which they are stored.
    pub fn open(bytes: SharedBytes, budget: &Budget) -> Result<(Self, Vec<StoredFile>), Skip> {
        let mut container = Container::open(bytes, budget)?;
        let first_page = container.read(0..FIRST_PAGE, budget)?;
        let header = first_page
            .strip_prefix(utf16(PLAIN).as_slice())
            .and_then(|xml| catalog::read(xml, |_| {}));
        let header = header.ok_or_else(|| corrupt("header"))?;
        if header.flag("EncryptionFlag") {
            return Err(Skip::opaque("the model is protected with a password"));
        }
        let directory = stretch(&header, "DataSize").ok_or_else(|| corrupt("header"))?;
        let mut backup = Self {
            container,
            has_checksums: header.flag("ErrorCode"),
            is_packed: header.flag("ApplyCompression"),
        };
        let files = backup.files(directory, budget)?;
        Ok((backup, files))
    }

    /// The file's bytes.
    pub fn read(&mut self, file: &StoredFile, budget: &Budget) -> Result<Vec<u8>, Skip> {
        admit(file.size, budget)?;
        let stored = self.read_stored(file.stored.clone(), budget)?;
        if !self.is_packed {
            return Ok(stored);
        }
        budget.count_inflated(file.size)?;
        xpress::unpack(&stored, file.size as usize)
            .ok_or(Skip::unreadable("the model's XPRESS data is corrupt"))
    }

    /// A stretch of the backup as it is once any XPress9 is undone.
    pub fn read_range(&mut self, range: Range<u64>, budget: &Budget) -> Result<Vec<u8>, Skip> {
        self.container.read(range, budget)
    }

    /// The directory says where each key is stored, and the log which file has that key.
    fn files(&mut self, directory: Range<u64>, budget: &Budget) -> Result<Vec<StoredFile>, Skip> {
        let mut places = HashMap::new();
        let directory = catalog::read(&self.read_range(directory, budget)?, |entry| {
            places.extend(entry.text("Path").map(str::to_owned).zip(stretch(entry, "Size")));
        });
        let log = directory.and(places.remove(LOG)).ok_or_else(|| corrupt("directory"))?;
        let mut files = Vec::new();
        let log = catalog::read(&self.read_stored(log, budget)?, |entry| {
            files.push(StoredFile::new(entry, &places))
        });
        let files: Option<Vec<_>> = log.and(files.into_iter().collect());
        let mut files = files.filter(|files| !files.is_empty()).ok_or_else(|| corrupt("log"))?;
        files.sort_by_key(|file| file.stored.start);
        Ok(files)
    }

    fn read_stored(&mut self, range: Range<u64>, budget: &Budget) -> Result<Vec<u8>, Skip> {
        let mut stored = self.read_range(range, budget)?;
        if self.has_checksums {
            let intact = stored
                .split_last_chunk()
                .filter(|(bytes, sum)| CHECKSUM.checksum(bytes) == u32::from_le_bytes(**sum));
            let (bytes, _) =
                intact.ok_or(Skip::unreadable("a file in the model fails its checksum"))?;
            stored.truncate(bytes.len());
        }
        Ok(stored)
    }
}

impl StoredFile {
    fn new(entry: &catalog::Fields, places: &HashMap<String, Range<u64>>) -> Option<Self> {
        let stored = places.get(entry.text("StoragePath")?)?.clone();
        Some(Self { path: entry.text("Path")?.to_owned(), stored, size: entry.number("Size")? })
    }
}

impl Container {
    fn open(bytes: SharedBytes, budget: &Budget) -> Result<Self, Skip> {
        let signature_size = utf16(ONE_SESSION).len();
        let head = bytes.read_at(0, signature_size)?;
        if opens_with(&head, PLAIN) {
            return Ok(Self::Plain(bytes));
        }
        let counts_size = if opens_with(&head, SEVERAL_SESSIONS) { GROUP_COUNTS_SIZE } else { 0 };
        Stream::open(bytes.slice(signature_size as u64 + counts_size, u64::MAX), budget)
            .map(Self::Compressed)
    }

    fn read(&mut self, range: Range<u64>, budget: &Budget) -> Result<Vec<u8>, Skip> {
        let size = range.end - range.start;
        admit(size, budget)?;
        budget.count_inflated(size)?;
        match self {
            Self::Plain(bytes) if range.end > bytes.size() => {
                Err(Skip::unreadable("the model is cut off"))
            }
            Self::Plain(bytes) => Ok(bytes.read_at(range.start, size as usize)?.into_owned()),
            Self::Compressed(stream) => stream.read(range, budget),
        }
    }
}

fn opens_with(head: &[u8], signature: &str) -> bool {
    let mut units = head.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
    signature.encode_utf16().all(|unit| units.next() == Some(unit))
}

/// The header and the directory call an offset alike, and a size differently.
fn stretch(fields: &catalog::Fields, size: &str) -> Option<Range<u64>> {
    let start = fields.number("m_cbOffsetHeader")?;
    Some(start..start.checked_add(fields.number(size)?)?)
}

fn admit(size: u64, budget: &Budget) -> Result<(), Skip> {
    Limits { part_size: budget.limits.part_size.max(ALWAYS_ALLOWED), ..budget.limits }
        .check_part_size(size)?;
    budget.memory.parse(size)
}
