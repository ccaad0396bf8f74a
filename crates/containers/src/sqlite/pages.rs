//! Walks the pages of one tree (sections 1.6 and 1.7), and notes the bytes that are in use.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use super::record::varint;

/// It stands before the first page's own header.
pub(super) const FILE_HEADER_SIZE: usize = 100;

/// Kinds of page.
const INNER_INDEX: u8 = 2;
const INNER_TABLE: u8 = 5;
const LEAF_INDEX: u8 = 10;
const LEAF_TABLE: u8 = 13;

/// In a page's header.
const CELL_COUNT_OFFSET: usize = 3;
const LAST_CHILD_OFFSET: usize = 8;
const LEAF_HEADER_SIZE: usize = 8;
const INNER_HEADER_SIZE: usize = 12;
const PAGE_NUMBER_SIZE: usize = size_of::<u32>();

/// What the formulas for a cell's own share of its payload take off a page, and their fractions
/// of 255.
const LEAF_OVERHEAD: usize = 35;
const CELL_OVERHEAD: usize = 23;
const LEAST_SHARE: usize = 32;
const WHOLE_SHARE: usize = 255;

pub(super) struct Pages<'a> {
    bytes: &'a [u8],
    size: usize,
    /// Without the bytes that are reserved at each page's end.
    usable: usize,
    /// No page is in two places, so one that comes again is a loop.
    visited: HashSet<u32>,
    /// The bytes of the cells that have been read.
    pub used: Vec<Range<usize>>,
    /// No byte is in two cells either.
    bytes_left: usize,
}

/// One row of a table.
pub(super) struct Cell<'a> {
    pub row_id: i64,
    /// Its bytes on its own page, in the file.
    pub place: Range<usize>,
    pub payload: Cow<'a, [u8]>,
}

impl<'a> Pages<'a> {
    pub fn new(bytes: &'a [u8], size: usize, usable: usize) -> Self {
        Self {
            bytes,
            size,
            usable,
            visited: HashSet::new(),
            used: Vec::new(),
            bytes_left: bytes.len(),
        }
    }

    /// Hands `visit` each cell of a table, in order. `None` where the tree is corrupt.
    pub fn walk(&mut self, root: u32, mut visit: impl FnMut(Cell<'a>) -> Option<()>) -> Option<()> {
        let mut waiting = vec![root];
        while let Some(number) = waiting.pop() {
            let (start, page) = self.visit(number)?;
            let header = page.get(if number == 1 { FILE_HEADER_SIZE } else { 0 }..)?;
            match *header.first()? {
                LEAF_TABLE => {
                    for offset in cell_offsets(header, LEAF_HEADER_SIZE)? {
                        visit(self.cell(start + offset, page.get(offset..)?)?)?;
                    }
                }
                INNER_TABLE => {
                    waiting.push(page_number(header.get(LAST_CHILD_OFFSET..)?)?);
                    for offset in cell_offsets(header, INNER_HEADER_SIZE)?.rev() {
                        waiting.push(page_number(page.get(offset..)?)?);
                    }
                }
                // A table without row ids. No model has one.
                INNER_INDEX | LEAF_INDEX if number == root => {}
                _ => return None,
            }
        }
        Some(())
    }

    /// Where the page starts, and its usable bytes.
    fn visit(&mut self, number: u32) -> Option<(usize, &'a [u8])> {
        let start = (number as usize).checked_sub(1)?.checked_mul(self.size)?;
        let page = self.bytes.get(start..)?.get(..self.usable)?;
        self.visited.insert(number).then_some((start, page))
    }

    /// The cell that `bytes` starts with, at `start` in the file.
    fn cell(&mut self, start: usize, bytes: &'a [u8]) -> Option<Cell<'a>> {
        let mut rest = bytes;
        let size = usize::try_from(varint(&mut rest)?).ok()?;
        let row_id = varint(&mut rest)?.cast_signed();
        self.bytes_left = self.bytes_left.checked_sub(size)?;
        let mut payload = Cow::Borrowed(rest.split_off(..self.local_size(size))?);
        let place = start..start + bytes.len() - rest.len();
        self.used.push(place.clone());
        // An overflow page starts with the number of the next, as the cell ends with the first's.
        while payload.len() < size {
            let (page_start, page) = self.visit(page_number(rest)?)?;
            let end = page.len().min(PAGE_NUMBER_SIZE + size - payload.len());
            payload.to_mut().extend_from_slice(&page[PAGE_NUMBER_SIZE..end]);
            self.used.push(page_start..page_start + end);
            rest = page;
        }
        Some(Cell { row_id, place, payload })
    }

    /// How much of a payload is in its cell. The rest fills whole pages where it can.
    fn local_size(&self, payload: usize) -> usize {
        let most = self.usable - LEAF_OVERHEAD;
        if payload <= most {
            return payload;
        }
        let least = (self.usable - INNER_HEADER_SIZE) * LEAST_SHARE / WHOLE_SHARE - CELL_OVERHEAD;
        let remainder = least + (payload - least) % (self.usable - PAGE_NUMBER_SIZE);
        if remainder <= most { remainder } else { least }
    }
}

/// From the page's start.
fn cell_offsets(
    header: &[u8],
    header_size: usize,
) -> Option<impl DoubleEndedIterator<Item = usize>> {
    let count = u16::from_be_bytes(*header.get(CELL_COUNT_OFFSET..)?.first_chunk()?);
    let offsets = header.get(header_size..)?.as_chunks().0.get(..count.into())?;
    Some(offsets.iter().map(|&offset| u16::from_be_bytes(offset).into()))
}

fn page_number(bytes: &[u8]) -> Option<u32> {
    bytes.first_chunk().copied().map(u32::from_be_bytes)
}
