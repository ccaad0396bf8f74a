//! The central directory, with its ZIP64 extensions (APPNOTE 4.3.12 to 4.3.16).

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
/// So much of the directory is read at once. It holds a record with the longest name, extra field
/// and comment.
const WINDOW: usize = RECORD_SIZE + 3 * u16::MAX as usize;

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
    entries.reserve(records.size().min(WINDOW as u64) as usize / RECORD_SIZE);
    let mut offset = 0;
    while offset < records.size() {
        let Ok(window) = records.read_at(offset, WINDOW) else { return Ok(false) };
        let mut rest = &window[..];
        while let Some((mut entry, following)) = record(rest) {
            entry.header = entry.header.saturating_add(directory.shift);
            budget.list_member(entry.name.len())?;
            entries.push(entry);
            rest = following;
        }
        if rest.len() == window.len() {
            return Ok(rest.starts_with(DIGITAL_SIGNATURE));
        }
        offset += (window.len() - rest.len()) as u64;
    }
    Ok(true)
}

/// The member whose record `bytes` start with, and what follows. `None` unless it is whole.
fn record(bytes: &[u8]) -> Option<(Entry, &[u8])> {
    let (fixed, rest) = bytes.split_first_chunk::<RECORD_SIZE>()?;
    if !fixed.starts_with(RECORD_SIGNATURE) {
        return None;
    }
    let mut cursor = Cursor::at(fixed, RECORD_FIELDS_OFFSET);
    let fields = SharedFields::parse(&mut cursor)?;
    let comment_length = usize::from(cursor.u16()?);
    let variable_length = fields.name_length + fields.extra_length + comment_length;
    let (variable, following) = rest.split_at_checked(variable_length)?;
    let header = Cursor::at(fixed, RECORD_HEADER_OFFSET).u32()?;
    Some((fields.entry(header.into(), variable)?, following))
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A record whose name, extra field and comment each have this length.
    fn record_with(letter: u8, length: u16) -> Vec<u8> {
        const LENGTHS_OFFSET: usize = 28;
        let mut record = RECORD_SIGNATURE.to_vec();
        record.resize(LENGTHS_OFFSET, 0);
        record.extend(length.to_le_bytes().repeat(3));
        record.resize(RECORD_SIZE, 0);
        record.resize(RECORD_SIZE + 3 * usize::from(length), letter);
        record
    }

    /// The first letter and length of each name, if the directory is usable.
    fn listed(records: &[u8]) -> Option<Vec<(u8, usize)>> {
        let mut end = [0; END_SIZE];
        end[..END_SIGNATURE.len()].copy_from_slice(END_SIGNATURE);
        end[END_DIRECTORY_OFFSET..][..4].copy_from_slice(&(records.len() as u32).to_le_bytes());
        let mut entries = Vec::new();
        let is_usable = read(&[records, &end].concat().into(), &Budget::default(), &mut entries);
        let names = entries.iter().map(|entry| (entry.name.as_bytes()[0], entry.name.len()));
        is_usable.unwrap().then(|| names.collect())
    }

    #[test]
    fn a_record_of_any_length_is_read_wherever_a_window_ends() {
        for first in [1, 40_000, u16::MAX - 10, u16::MAX] {
            let lengths = [(b'a', first), (b'b', u16::MAX), (b'c', 9)];
            let records = lengths.map(|(letter, length)| record_with(letter, length)).concat();
            let expected = lengths.map(|(letter, length)| (letter, length.into()));
            assert_eq!(listed(&records).unwrap(), expected);
        }
    }

    #[test]
    fn only_a_digital_signature_may_follow_the_last_whole_record() {
        let record = record_with(b'a', 5);
        let followed_by = |rest: &[u8]| listed(&[&record, rest].concat());
        assert_eq!(followed_by(b"PK\x05\x05\0\0"), Some(vec![(b'a', 5)]));
        assert_eq!([followed_by(b"junk"), followed_by(&record[..RECORD_SIZE + 1])], [None, None]);
    }
}
