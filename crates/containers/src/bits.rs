//! The bits of DEFLATE and XPress9, which leave each byte lowest first.

const BYTE_BITS: usize = u8::BITS as usize;
/// A refill adds whole bytes, until there are at least so many bits.
pub(crate) const FILLED: usize = u64::BITS as usize - BYTE_BITS;

/// Past the end, it gives zeros.
pub(crate) struct Bits<'a> {
    bytes: &'a [u8],
    /// How many of them have gone into the buffer.
    loaded: usize,
    /// The next bits.
    buffer: u64,
    /// How many of those count. Any above them are the start of what the next refill adds.
    buffered: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, loaded: 0, buffer: 0, buffered: 0 }
    }

    /// How many have been read, which may be more than there are.
    #[inline]
    pub fn consumed(&self) -> usize {
        self.loaded * BYTE_BITS - self.buffered
    }

    /// Whether more have been read than there are.
    #[inline]
    pub fn is_past_end(&self) -> bool {
        self.consumed() > self.bytes.len() * BYTE_BITS
    }

    /// Afterwards, [`FILLED`] bits may be peeked at, skipped or taken.
    #[inline]
    pub fn refill(&mut self) {
        let word = self.next_word().unwrap_or_else(|| padded(self.bytes, self.loaded));
        self.load(word);
    }

    /// The same, unless the end is near. Returns whether it has refilled.
    #[inline]
    pub fn refill_before_end(&mut self) -> bool {
        let Some(word) = self.next_word() else { return false };
        self.load(word);
        true
    }

    /// Its place is known since the last refill, so the processor need not wait for the symbols in
    /// between.
    #[inline]
    fn next_word(&self) -> Option<u64> {
        let ahead = self.bytes.get(self.loaded..self.loaded + size_of::<u64>())?;
        ahead.as_array().copied().map(u64::from_le_bytes)
    }

    #[inline]
    fn load(&mut self, word: u64) {
        self.buffer |= word << self.buffered;
        self.loaded += FILLED / BYTE_BITS - self.buffered / BYTE_BITS;
        self.buffered = FILLED + self.buffered % BYTE_BITS;
    }

    #[inline]
    pub fn peek(&self) -> u64 {
        self.buffer
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.buffer >>= count;
        self.buffered -= count;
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

#[test]
fn numbers_of_any_width_are_the_bits_in_order_and_then_zeros() {
    let whole: u128 = 0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C834;
    let bytes = whole.to_le_bytes();
    for width in 1..32 {
        let mut bits = Bits::new(&bytes);
        for start in (0..200).step_by(width) {
            assert_eq!((bits.consumed(), bits.is_past_end()), (start, start > 128));
            let expected = whole.unbounded_shr(start as u32) % (1 << width);
            assert_eq!(bits.number(width) as u128, expected, "{width} bits from {start}");
        }
    }
}
