//! Little-endian fields from bytes that may end at any point.

/// Reads fields in order. Each read gives `None` where the bytes end too early.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a [u8],
    position: usize,
}

impl<'a> Cursor<'a> {
    /// A cursor at the start of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    /// A cursor `offset` bytes into `bytes`, or at their end.
    pub fn at(bytes: &'a [u8], offset: usize) -> Self {
        let position = offset.min(bytes.len());
        Self { rest: &bytes[position..], position }
    }

    /// How far into its bytes it is.
    pub fn position(&self) -> usize {
        self.position
    }

    /// What has not been read.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// The next `length` bytes.
    pub fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        let bytes = self.rest.split_off(..length)?;
        self.position += length;
        Some(bytes)
    }

    /// The next `N` bytes.
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes(N)?.try_into().ok()
    }

    /// One byte.
    pub fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_le_bytes)
    }

    /// Two bytes, the lowest first.
    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    /// Four bytes, the lowest first.
    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    /// Eight bytes, the lowest first.
    pub fn u64(&mut self) -> Option<u64> {
        self.array().map(u64::from_le_bytes)
    }

    /// A 32-bit length and that many bytes.
    pub fn sized(&mut self) -> Option<&'a [u8]> {
        let length = self.u32()?;
        self.bytes(length as usize)
    }

    /// The bytes before the next zero, which is read too.
    pub fn until_nul(&mut self) -> Option<&'a [u8]> {
        let text = self.bytes(memchr::memchr(0, self.rest)?);
        self.u8();
        text
    }
}
