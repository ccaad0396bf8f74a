//! The records that every part of an .xlsb file is made of (MS-XLSB 2.1.4).

use connlint_containers::Cursor;
use connlint_source::{PartId, Span, Text};

/// A record's type and size are written seven bits a byte, in at most so many bytes.
const TYPE_BYTES: u32 = 2;
const SIZE_BYTES: u32 = 4;
const BITS_PER_BYTE: u32 = 7;
const MORE_BYTES: u8 = 1 << BITS_PER_BYTE;
/// The length of a string that is absent.
const NULL_STRING: u32 = u32::MAX;

/// All of a part's records, for a caller that needs no spans in it.
pub(super) fn records(bytes: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut stream = Cursor::new(bytes);
    std::iter::from_fn(move || Record::next(&mut stream, PartId::default()))
}

fn variable_length_number(stream: &mut Cursor<'_>, most_bytes: u32) -> Option<u32> {
    let mut value = 0;
    for index in 0..most_bytes {
        let byte = stream.u8()?;
        value |= u32::from(byte & !MORE_BYTES) << (BITS_PER_BYTE * index);
        if byte & MORE_BYTES == 0 {
            break;
        }
    }
    Some(value)
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub kind: u32,
    pub fields: Cursor<'a>,
    pub is_whole: bool,
    part: PartId,
    /// Where its fields start in the part.
    start: usize,
}

impl<'a> Record<'a> {
    pub fn next(stream: &mut Cursor<'a>, part: PartId) -> Option<Self> {
        let kind = variable_length_number(stream, TYPE_BYTES)?;
        let size = variable_length_number(stream, SIZE_BYTES)? as usize;
        let start = stream.position();
        let payload = stream.bytes(size.min(stream.rest().len()))?;
        Some(Self {
            kind,
            fields: Cursor::new(payload),
            is_whole: payload.len() == size,
            part,
            start,
        })
    }

    /// What has not been read of it.
    pub fn span(&self) -> Span {
        let start = self.start + self.fields.position();
        Span::derived(self.part, start..start + self.fields.rest().len())
    }

    /// A 32-bit count of UTF-16 units, and those.
    pub fn string(&mut self) -> Option<Text> {
        let units = self.fields.u32()?;
        let start = self.start + self.fields.position();
        let length =
            if units == NULL_STRING { 0 } else { (units as usize).checked_mul(size_of::<u16>())? };
        Some(Text::from_utf16(self.fields.bytes(length)?, self.part, start))
    }
}
