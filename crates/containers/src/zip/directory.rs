//! The central directory, with its ZIP64 extensions (APPNOTE 4.3.12 to 4.3.16).

use std::io::{BufReader, Read};

use connlint_model::Skip;
use memchr::memmem;

use super::entry::{Entry, LOCAL_SIGNATURE, SharedFields};
use crate::budget::Budget;
use crate::cursor::Cursor;
use crate::shared::SharedBytes;

/// A member's record: its signature, its fixed size, and where its fields are.
const RECORD_SIGNATURE: &[u8] = b"PK\x01\x02";
const RECORD_SIZE: usize = 46;
const RECORD_FIELDS_OFFSET: usize = 8;
const RECORD_HEADER_OFFSET: usize = 42;
/// A digital signature may follow the last record.
const DIGITAL_SIGNATURE: &[u8] = b"PK\x05\x05";

/// The end record: its signature, its fixed size, and where the directory's size and offset are.
const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const END_SIZE: usize = 22;
const END_DIRECTORY_OFFSET: usize = 12;
const END_COMMENT_OFFSET: usize = 20;
/// With the longest comment.
const LONGEST_END: usize = 66 * 1024;
/// What it has for the number of its disk where the ZIP64 record has that.
const DISK_IN_ZIP64: u16 = u16::MAX;
/// The same of the ZIP64 end record.
const END64_SIGNATURE: &[u8] = b"PK\x06\x06";
const END64_SIZE: usize = 56;
const END64_DIRECTORY_OFFSET: usize = 40;
/// The same of the locator, which stands before the end record and gives the ZIP64 one's offset.
const LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const LOCATOR_SIZE: usize = 20;
const LOCATOR_END64_OFFSET: usize = 8;

/// How far from the file's end the end record is looked for: first where it nearly always is,
/// then behind the longest comment.
const SEARCHES: [usize; 2] = [256, LONGEST_END];
/// A comment or a stored member can hold the signature too, but not many times by accident.
const MOST_END_CANDIDATES: usize = 8;
const READ_BUFFER: u64 = 1 << 16;
/// Room for most names, with their extra fields.
const USUAL_NAME: usize = 128;

struct Directory {
    offset: u64,
    size: u64,
    /// The length of whatever was put in front of the archive.
    shift: u64,
    /// Whether the end record gives a disk other than the first.
    names_later_disk: bool,
}

/// `Ok(false)` where there is no usable directory. The declared count of entries is ignored,
/// because some writers let it wrap at 65,536.
pub(super) fn read(
    bytes: &SharedBytes,
    budget: &Budget,
    entries: &mut Vec<Entry>,
) -> Result<bool, Skip> {
    let Some(directory) = locate(bytes)? else { return Ok(false) };
    // The offsets of members on other disks count in other files.
    if directory.names_later_disk && is_on_later_disk(bytes) {
        return Ok(false);
    }
    let records = bytes.slice(directory.offset + directory.shift, directory.size);
    let mut left = records.size();
    let mut reader = BufReader::with_capacity(left.min(READ_BUFFER) as usize, records.reader());
    entries.reserve(left.min(READ_BUFFER) as usize / RECORD_SIZE);
    let mut fixed = [0; RECORD_SIZE];
    let mut variable = Vec::with_capacity(USUAL_NAME);
    while left > 0 {
        if reader.read_exact(&mut fixed).is_err() || !fixed.starts_with(RECORD_SIGNATURE) {
            return Ok(fixed.starts_with(DIGITAL_SIGNATURE));
        }
        let Some(mut entry) = record(&fixed, &mut reader, &mut variable) else { return Ok(false) };
        left -= (RECORD_SIZE + variable.len()) as u64;
        entry.header = entry.header.saturating_add(directory.shift);
        budget.list_member(entry.name.len())?;
        entries.push(entry);
    }
    Ok(true)
}

/// Reads the rest of the record that starts with `fixed` into `variable`.
fn record(fixed: &[u8], reader: &mut impl Read, variable: &mut Vec<u8>) -> Option<Entry> {
    let mut cursor = Cursor::at(fixed, RECORD_FIELDS_OFFSET);
    let fields = SharedFields::parse(&mut cursor)?;
    let comment_length = usize::from(cursor.u16()?);
    variable.resize(fields.name_length + fields.extra_length + comment_length, 0);
    reader.read_exact(variable).ok()?;
    fields.entry(Cursor::at(fixed, RECORD_HEADER_OFFSET).u32()?.into(), variable)
}

/// Whether the bytes end with the directory of an archive that began in another file.
pub(super) fn is_on_later_disk(bytes: &SharedBytes) -> bool {
    let tail = bytes
        .read_at(bytes.size().saturating_sub(LONGEST_END as u64), LONGEST_END)
        .unwrap_or_default();
    let Some(at) = memmem::rfind(&tail, END_SIGNATURE) else { return false };
    let comment_length = Cursor::at(&tail, at + END_COMMENT_OFFSET).u16().map(usize::from);
    let ends_file = comment_length.is_some_and(|length| at + END_SIZE + length == tail.len());
    let disk = Cursor::at(&tail, at + END_SIGNATURE.len()).u16();
    ends_file && !matches!(disk, Some(0 | DISK_IN_ZIP64))
}

fn locate(bytes: &SharedBytes) -> Result<Option<Directory>, Skip> {
    for reach in SEARCHES {
        let tail_start = bytes.size().saturating_sub(reach as u64);
        let tail = bytes.read_at(tail_start, reach)?;
        let candidates =
            memmem::rfind_iter(&tail, END_SIGNATURE).filter(|at| at + END_SIZE <= tail.len());
        for at in candidates.take(MOST_END_CANDIDATES) {
            let directory = match end64_offset(&tail[..at]) {
                Some(offset) => from_end64(&bytes.read_at(offset, END64_SIZE)?, offset),
                None => from_end(&tail[at..], tail_start + at as u64),
            };
            let Some(mut directory) = directory else { continue };
            directory.names_later_disk =
                Cursor::at(&tail, at + END_SIGNATURE.len()).u16() != Some(0);
            // In a cut-off archive, the last end record may belong to a stored archive inside it.
            if directory.shift == 0 || bytes.read_at(0, LOCAL_SIGNATURE.len())? != LOCAL_SIGNATURE {
                return Ok(Some(directory));
            }
        }
    }
    Ok(None)
}

/// OneDrive writes 0 disks into the locator, so that field is not looked at.
fn end64_offset(before_end: &[u8]) -> Option<u64> {
    let locator = before_end.last_chunk::<LOCATOR_SIZE>()?;
    Cursor::at(locator, LOCATOR_END64_OFFSET)
        .u64()
        .filter(|_| locator.starts_with(LOCATOR_SIGNATURE))
}

fn from_end(record: &[u8], position: u64) -> Option<Directory> {
    let mut fields = Cursor::at(record, END_DIRECTORY_OFFSET);
    Directory::ending_at(position, fields.u32()?.into(), fields.u32()?.into())
}

fn from_end64(record: &[u8], position: u64) -> Option<Directory> {
    let mut fields = Cursor::at(record, END64_DIRECTORY_OFFSET);
    let directory = Directory::ending_at(position, fields.u64()?, fields.u64()?);
    directory.filter(|_| record.starts_with(END64_SIGNATURE))
}

impl Directory {
    fn ending_at(end: u64, size: u64, offset: u64) -> Option<Self> {
        Some(Self {
            offset,
            size,
            names_later_disk: false,
            shift: end.checked_sub(size)?.checked_sub(offset)?,
        })
    }
}
