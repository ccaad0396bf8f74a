//! A block's bits, which leave each byte lowest first.

const BYTE_BITS: usize = u8::BITS as usize;

pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    consumed: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, consumed: 0 }
    }

    /// How many have been read, which may be more than there are.
    pub fn consumed(&self) -> usize {
        self.consumed
    }

    /// At least the next 57, with zeros past the end.
    #[inline]
    pub fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.consumed / BYTE_BITS..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        u64::from_le_bytes(word) >> (self.consumed % BYTE_BITS)
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.consumed += count;
    }

    /// A number of up to 57 bits, lowest first.
    #[inline]
    pub fn number(&mut self, count: usize) -> u64 {
        let number = self.peek() & ((1 << count) - 1);
        self.skip(count);
        number
    }

    /// A number of fewer than 32 bits.
    pub fn small(&mut self, count: usize) -> usize {
        self.number(count) as usize
    }

    pub fn flag(&mut self) -> bool {
        self.number(1) == 1
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; size_of::<u64>()] {
    std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0))
}
