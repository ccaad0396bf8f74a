//! The bits of DEFLATE and XPress9, which leave each byte lowest first.

const BYTE_BITS: usize = u8::BITS as usize;
/// A refill reads a word, and drops the bits of its first byte that have been consumed.
pub(crate) const FILLED: usize = u64::BITS as usize - (BYTE_BITS - 1);

/// Past the end, it gives zeros.
pub(crate) struct Bits<'a> {
    bytes: &'a [u8],
    consumed: usize,
    /// What the last refill has left.
    buffer: u64,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, consumed: 0, buffer: 0 }
    }

    /// How many have been read, which may be more than there are.
    pub fn consumed(&self) -> usize {
        self.consumed
    }

    /// Whether more have been read than there are.
    #[inline]
    pub fn is_past_end(&self) -> bool {
        self.consumed > self.bytes.len() * BYTE_BITS
    }

    /// Afterwards, [`FILLED`] bits may be peeked at, skipped or taken.
    #[inline]
    pub fn refill(&mut self) {
        let start = self.consumed / BYTE_BITS;
        let ahead = self.bytes.get(start..start + size_of::<u64>());
        let word = match ahead.and_then(<[u8]>::as_array) {
            Some(&word) => u64::from_le_bytes(word),
            None => padded(self.bytes, start),
        };
        self.buffer = word >> (self.consumed % BYTE_BITS);
    }

    #[inline]
    pub fn peek(&self) -> u64 {
        self.buffer
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.buffer >>= count;
        self.consumed += count;
    }

    /// A number from what the last refill has left, lowest bit first.
    #[inline]
    pub fn take(&mut self, count: usize) -> usize {
        let number = self.peek() & ((1 << count) - 1);
        self.skip(count);
        number as usize
    }

    /// A number of fewer than 32 bits, whatever was read before.
    #[inline]
    pub fn number(&mut self, count: usize) -> usize {
        self.refill();
        self.take(count)
    }

    pub fn flag(&mut self) -> bool {
        self.number(1) == 1
    }
}

#[cold]
fn padded(bytes: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|index| bytes.get(start + index).copied().unwrap_or(0)))
}
