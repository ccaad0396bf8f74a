//! What the two kinds of LZ77 have in common.

/// Most matches are shorter. Copying a fixed size takes two instructions, and any other a call.
const SHORT_MATCH: usize = 32;

/// Where a block is decoded to.
pub(super) struct Output<'a> {
    /// From the first byte that a match may reach, to [`SHORT_MATCH`] bytes past the end.
    bytes: &'a mut [u8],
    at: usize,
    end: usize,
}

/// Has `decode` append exactly `size` bytes, whose matches may reach the last `history` bytes of
/// the buffer. After `None`, what was appended means nothing.
#[inline]
pub(super) fn append(
    buffer: &mut Vec<u8>,
    history: usize,
    size: usize,
    decode: impl FnOnce(Output<'_>) -> Option<()>,
) -> Option<()> {
    let start = buffer.len();
    buffer.resize(start + size + SHORT_MATCH, 0);
    let bytes = &mut buffer[start - history..];
    let result = decode(Output { bytes, at: history, end: history + size });
    buffer.truncate(start + size);
    result
}

impl Output<'_> {
    #[inline]
    pub fn is_full(&self) -> bool {
        self.at >= self.end
    }

    /// It must not be full.
    #[inline]
    pub fn literal(&mut self, byte: u8) {
        self.bytes[self.at] = byte;
        self.at += 1;
    }

    /// Repeats `length` bytes from `distance` back, as if one at a time, so an overlap repeats.
    /// The distance is not 0. `None` if the match leaves the history or the block.
    #[inline]
    pub fn copy(&mut self, distance: usize, length: usize) -> Option<()> {
        let from = self.at.checked_sub(distance)?;
        let end = Some(self.at + length).filter(|&end| end <= self.end)?;
        if length <= SHORT_MATCH.min(distance) {
            // What it writes past the match's end is written over by what follows.
            self.bytes.copy_within(from..from + SHORT_MATCH, self.at);
        } else {
            repeat(&mut self.bytes[from..end], distance);
        }
        self.at = end;
        Some(())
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
        let mut buffer = b"wxab".to_vec();
        append(&mut buffer, 3, 7, |mut output| {
            output.copy(distance, length)?;
            (length..7).for_each(|_| output.literal(b'.'));
            Some(())
        })?;
        String::from_utf8(buffer).ok()
    };
    assert_eq!(copied(2, 7).unwrap(), "wxababababa");
    assert_eq!(copied(3, 2).unwrap(), "wxabxa.....");
    assert_eq!([copied(4, 1), copied(2, 8)], [None, None]);
}
