//! Finds the members of an archive whose directory is lost, by their local headers.

use connlint_model::Skip;

use super::{Entry, LOCAL_HEADER, LOCAL_HEADER_SIZE, directory};
use crate::{Budget, Cursor, Source};

const SIZES_FOLLOW_DATA: u16 = 1 << 3;

pub(super) fn read(source: &Source, budget: &Budget, entries: &mut Vec<Entry>) -> Result<(), Skip> {
    let mut next = next_header(source, 0)?;
    while let Some(at) = next {
        let fixed = source.read_at(at, LOCAL_HEADER_SIZE as usize)?;
        let mut lengths = Cursor::at(&fixed, 26);
        let Some((name, extra)) =
            lengths.u16().map(usize::from).zip(lengths.u16().map(usize::from))
        else {
            break;
        };
        let variable = source.read_at(at + LOCAL_HEADER_SIZE, name + extra)?;
        let data = at + LOCAL_HEADER_SIZE + variable.len() as u64;
        let read = |(name, extra)| directory::entry(Cursor::at(&fixed, 6), Some(0), name, extra);
        let Some(mut entry) = variable.split_at_checked(name).and_then(read) else { break };
        entry.header = at;
        if Cursor::at(&fixed, 6).u16().is_some_and(|flags| flags & SIZES_FOLLOW_DATA != 0) {
            next = next_header(source, data)?;
            (entry.packed_size, entry.crc) = (next.unwrap_or(source.size()) - data, None);
            entry.size = entry.size.max(entry.packed_size.min(1));
        } else {
            next = next_header(source, data.saturating_add(entry.packed_size))?;
        }
        budget.count_member()?;
        entries.push(entry);
    }
    Ok(())
}

fn next_header(source: &Source, mut from: u64) -> Result<Option<u64>, Skip> {
    let mut reach = 256;
    loop {
        let block = source.read_at(from, reach)?;
        if let Some(at) = memchr::memmem::find(&block, LOCAL_HEADER) {
            return Ok(Some(from + at as u64));
        } else if block.len() < reach {
            return Ok(None);
        }
        from += (reach - LOCAL_HEADER.len()) as u64;
        reach = (reach * 2).min(1 << 18);
    }
}
