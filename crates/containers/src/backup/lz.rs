//! What the two kinds of LZ77 have in common.

use std::ops::Range;

/// Most matches are shorter. Copying a fixed size takes two instructions, and any other a call.
const SHORT_MATCH: usize = 32;
/// So many bytes past a block's end may be written over.
pub(super) const OVERRUN: usize = SHORT_MATCH;

/// Where a block is decoded to.
pub(super) struct Output<'a> {
    /// From the first byte that a match may reach, to [`OVERRUN`] bytes past the end.
    bytes: &'a mut [u8],
    at: usize,
}

impl<'a> Output<'a> {
    /// For the bytes at `block`, whose matches may reach the `history` bytes before it. `None`
    /// unless the buffer goes on for [`OVERRUN`] more.
    pub fn new(buffer: &'a mut [u8], block: Range<usize>, history: usize) -> Option<Self> {
        let bytes = buffer.get_mut(block.start - history..block.end + OVERRUN)?;
        Some(Self { bytes, at: history })
    }

    /// Where the block ends. Deriving it from the bytes' length saves the compiler bounds checks.
    #[inline]
    fn end(&self) -> usize {
        self.bytes.len() - OVERRUN
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.at >= self.end()
    }

    /// Counted from the start of the history.
    #[inline]
    pub fn position(&self) -> usize {
        self.at
    }

    /// It must not be full.
    #[inline]
    pub fn literal(&mut self, byte: u8) {
        self.bytes[self.at] = byte;
        self.at += 1;
    }

    /// The next bytes, unless fewer are left. They count once it [advances](Self::advance).
    #[inline]
    pub fn room<const SIZE: usize>(&mut self) -> Option<&mut [u8; SIZE]> {
        let end = self.end_after(SIZE)?;
        self.bytes[self.at..end].as_mut_array()
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.at += count;
    }

    /// Repeats `length` bytes from `distance` back, as if one at a time, so an overlap repeats.
    /// The distance is not 0. `None` if the match leaves the history or the block.
    #[inline]
    pub fn copy(&mut self, distance: usize, length: usize) -> Option<()> {
        let from = self.at.checked_sub(distance)?;
        let end = self.end_after(length)?;
        if length <= SHORT_MATCH.min(distance) {
            // What it writes past the match's end is written over by what follows.
            let piece = *self.short_match_at(from)?;
            *self.short_match_at(self.at)? = piece;
        } else {
            repeat(&mut self.bytes[from..end], distance);
        }
        self.at = end;
        Some(())
    }

    /// Where so many more bytes end, unless the block ends before.
    #[inline]
    fn end_after(&self, length: usize) -> Option<usize> {
        Some(self.at + length).filter(|&end| end <= self.end())
    }

    #[inline]
    fn short_match_at(&mut self, start: usize) -> Option<&mut [u8; SHORT_MATCH]> {
        self.bytes.get_mut(start..start + SHORT_MATCH)?.as_mut_array()
    }
}

/// Fills `bytes` with its first `period` bytes.
fn repeat(bytes: &mut [u8], period: usize) {
    let mut filled = period;
    while filled < bytes.len() {
        let count = filled.min(bytes.len() - filled);
        bytes.copy_within(..count, filled);
        filled += count;
    }
}

#[test]
fn an_overlapping_match_repeats_and_none_leaves_the_history_or_the_block() {
    let copied = |distance, length| {
        let mut bytes = [b"wxab".as_slice(), &[0; 7 + OVERRUN]].concat();
        let mut output = Output::new(&mut bytes, 4..11, 3)?;
        output.copy(distance, length)?;
        (length..7).for_each(|_| output.literal(b'.'));
        String::from_utf8(bytes[..11].to_vec()).ok()
    };
    assert_eq!(copied(2, 7).unwrap(), "wxababababa");
    assert_eq!(copied(3, 2).unwrap(), "wxabxa.....");
    assert_eq!([copied(4, 1), copied(2, 8)], [None, None]);
}
