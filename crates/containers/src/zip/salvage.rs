//! Finds the members of an archive whose directory is lost, by their local headers.

use connlint_model::Skip;

use super::entry::{Entry, LOCAL_FIELDS_OFFSET, LOCAL_HEADER_SIZE, LOCAL_SIGNATURE, SharedFields};
use crate::budget::Budget;
use crate::cursor::Cursor;
use crate::shared::SharedBytes;

/// The next header is usually near, so the search reads little at first and then ever more.
const FIRST_SEARCH: usize = 256;
const LARGEST_SEARCH: usize = 1 << 18;

pub(super) fn read(
    bytes: &SharedBytes,
    budget: &Budget,
    entries: &mut Vec<Entry>,
) -> Result<(), Skip> {
    let mut next = next_header(bytes, 0)?;
    while let Some(header) = next {
        let fixed = bytes.read_at(header, LOCAL_HEADER_SIZE as usize)?;
        let Some(fields) = SharedFields::parse(&mut Cursor::at(&fixed, LOCAL_FIELDS_OFFSET)) else {
            break;
        };
        let variable =
            bytes.read_at(header + LOCAL_HEADER_SIZE, fields.name_length + fields.extra_length)?;
        let Some(mut entry) = fields.entry(0, &variable) else { break };
        entry.header = header;
        let data = header + LOCAL_HEADER_SIZE + variable.len() as u64;
        if fields.sizes_follow_data() {
            next = next_header(bytes, data)?;
            entry.packed_size = next.unwrap_or(bytes.size()) - data;
            entry.crc = None;
            // Whatever its size is, it must not pass for an empty member.
            entry.size = entry.size.max(entry.packed_size.min(1));
        } else {
            next = next_header(bytes, data.saturating_add(entry.packed_size))?;
        }
        budget.list_member(entry.name.len())?;
        entries.push(entry);
    }
    Ok(())
}

fn next_header(bytes: &SharedBytes, mut from: u64) -> Result<Option<u64>, Skip> {
    let mut reach = FIRST_SEARCH;
    loop {
        let block = bytes.read_at(from, reach)?;
        if let Some(at) = memchr::memmem::find(&block, LOCAL_SIGNATURE) {
            return Ok(Some(from + at as u64));
        }
        if block.len() < reach {
            return Ok(None);
        }
        from += (reach - LOCAL_SIGNATURE.len()) as u64;
        reach = (reach * 2).min(LARGEST_SEARCH);
    }
}
