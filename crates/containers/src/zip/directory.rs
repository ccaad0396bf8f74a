//! The central directory, with its ZIP64 extensions.

use std::io::{BufReader, Read};

use connlint_model::Skip;
use memchr::memmem;

use super::{Entry, LOCAL_HEADER};
use crate::{Budget, Cursor, Source, names};

const END_SIZE: usize = 22;
const LOCATOR_SIZE: usize = 20;
const ENTRY_SIZE: usize = 46;

struct Directory {
    offset: u64,
    size: u64,
    /// The length of whatever was put in front of the archive.
    shift: u64,
}

/// `Ok(false)` where there is no usable directory. The declared count of entries is ignored,
/// because some writers let it wrap at 65,536.
pub(super) fn read(
    source: &Source,
    budget: &Budget,
    entries: &mut Vec<Entry>,
) -> Result<bool, Skip> {
    let Some(directory) =
        locate(source, 256)?.map_or_else(|| locate(source, 66 * 1024), |found| Ok(Some(found)))?
    else {
        return Ok(false);
    };
    let records = source.slice(directory.offset + directory.shift, directory.size);
    let mut left = records.size();
    let mut reader = BufReader::with_capacity(left.min(1 << 16) as usize, records.reader());
    let (mut fixed, mut variable) = ([0; ENTRY_SIZE], Vec::new());
    while left > 0 {
        if reader.read_exact(&mut fixed).is_err() || !fixed.starts_with(b"PK\x01\x02") {
            // A digital signature may follow the last entry.
            return Ok(fixed.starts_with(b"PK\x05\x05"));
        }
        let length = |at: usize| usize::from(u16::from_le_bytes([fixed[at], fixed[at + 1]]));
        variable.resize(length(28) + length(30) + length(32), 0);
        if reader.read_exact(&mut variable).is_err() {
            return Ok(false);
        }
        left -= (ENTRY_SIZE + variable.len()) as u64;
        let (name, rest) = variable.split_at(length(28));
        let Some(mut entry) =
            entry(Cursor::at(&fixed, 8), Cursor::at(&fixed, 42).u32(), name, &rest[..length(30)])
        else {
            return Ok(false);
        };
        entry.header = entry.header.saturating_add(directory.shift);
        budget.count_member()?;
        entries.push(entry);
    }
    Ok(true)
}

/// Reads the fields from the flags on, which local and central headers share.
pub(super) fn entry(
    mut fields: Cursor<'_>,
    header: Option<u32>,
    name: &[u8],
    extra: &[u8],
) -> Option<Entry> {
    let (flags, method, _time, crc) = (fields.u16()?, fields.u16()?, fields.u32()?, fields.u32()?);
    let (packed_size, size) = (fields.u32()?.into(), fields.u32()?.into());
    let header = header?.into();
    let mut entry = Entry {
        name: names::decode(name),
        size,
        packed_size,
        header,
        method,
        crc: Some(crc),
        encrypted: flags & 1 != 0,
        overlaps: false,
    };
    let mut extra = Cursor(extra);
    while let (Some(id), Some(length)) = (extra.u16(), extra.u16()) {
        let Some(mut data) = extra.bytes(length.into()).map(Cursor) else { break };
        match id {
            0x0001 => {
                for field in [&mut entry.size, &mut entry.packed_size, &mut entry.header] {
                    if *field == u64::from(u32::MAX) {
                        *field = data.u64().unwrap_or(*field);
                    }
                }
            }
            // Info-ZIP's Unicode path, which holds for as long as the name's checksum does.
            0x7075 if data.u8() == Some(1) && data.u32() == Some(crc32fast::hash(name)) => {
                entry.name = names::decode(data.0)
            }
            _ => {}
        }
    }
    Some(entry)
}

/// Looks for the end record in the last `reach` bytes.
fn locate(source: &Source, reach: usize) -> Result<Option<Directory>, Skip> {
    let tail_start = source.size().saturating_sub(reach as u64);
    let tail = source.read_at(tail_start, reach)?;
    for at in
        memmem::rfind_iter(&tail, b"PK\x05\x06").filter(|at| at + END_SIZE <= tail.len()).take(8)
    {
        let end = tail_start + at as u64;
        // OneDrive writes 0 disks into the locator, so that field is not looked at.
        let locator = at
            .checked_sub(LOCATOR_SIZE)
            .map(|at| &tail[at..])
            .filter(|l| l.starts_with(b"PK\x06\x07"));
        let (fields, end) = match locator.and_then(|locator| Cursor::at(locator, 8).u64()) {
            Some(end64) => {
                let record = source.read_at(end64, 56)?;
                let mut fields = Cursor::at(&record, 40);
                (
                    fields.u64().zip(fields.u64()).filter(|_| record.starts_with(b"PK\x06\x06")),
                    end64,
                )
            }
            None => {
                let mut fields = Cursor::at(&tail, at + 12);
                (fields.u32().map(u64::from).zip(fields.u32().map(u64::from)), end)
            }
        };
        let Some((size, offset)) = fields else { continue };
        let Some(shift) = end.checked_sub(size).and_then(|start| start.checked_sub(offset)) else {
            continue;
        };
        // In a cut-off archive, the last end record may belong to a stored archive inside it.
        if shift == 0 || source.read_at(0, 4)? != LOCAL_HEADER {
            return Ok(Some(Directory { offset, size, shift }));
        }
    }
    Ok(None)
}
