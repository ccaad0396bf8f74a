//! The steps from a file's bytes to those of one of its parts.

use crate::span::Span;

/// One step inward. Whoever takes it to read a part notes it, so that changed bytes can go back
/// the same way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layer {
    /// The bytes are a ZIP archive, and the inner ones are its member of this name.
    ZipMember(String),
    /// The bytes are a compound file, and the inner ones are its stream at this path.
    CompoundStream(String),
    /// The bytes are text, and the inner ones are spelt in base64 at this span of it.
    Base64(Span),
    /// The inner bytes are a field with its length in front.
    Sized(SizedField),
    /// Likewise, but the field is the queries of a DataMashup, which another field seals.
    MashupQueries(SizedField),
    /// The inner bytes are an object of an Analysis Services model. Only its own program can put
    /// them back.
    ModelBackup,
    /// The inner bytes are the source of a VBA module. Office runs the compiled copy beside it, so
    /// only Office can change it.
    VbaProject,
}

/// A 32-bit little-endian length, and that many bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizedField {
    /// Where the length stands.
    pub offset: usize,
}

impl SizedField {
    /// The bytes that the length itself takes.
    pub const LENGTH_SIZE: usize = size_of::<u32>();

    /// The field's content. Where `outer` ends too early, the error is as much as there is.
    pub fn decode(self, outer: &[u8]) -> Result<&[u8], &[u8]> {
        let field = outer.get(self.offset..).unwrap_or_default();
        let (length, rest) = field.split_first_chunk().ok_or(&[][..])?;
        rest.get(..u32::from_le_bytes(*length) as usize).ok_or(rest)
    }

    /// `outer` with other content in this field. `None` if the field is cut off.
    pub fn encode(self, outer: &[u8], content: &[u8]) -> Option<Vec<u8>> {
        let end = self.next(self.decode(outer).ok()?).offset;
        let length = u32::try_from(content.len()).ok()?.to_le_bytes();
        Some([&outer[..self.offset], &length, content, &outer[end..]].concat())
    }

    /// The field that follows this one, whose content is `content`.
    pub fn next(self, content: &[u8]) -> Self {
        Self { offset: self.offset + Self::LENGTH_SIZE + content.len() }
    }
}

#[test]
fn a_field_is_read_and_replaced_between_its_neighbours() {
    let field = SizedField { offset: 1 };
    assert_eq!(field.decode(b"a\x02\0\0\0bcd"), Ok(&b"bc"[..]));
    assert_eq!(field.decode(b"a\x09\0\0\0bcd"), Err(&b"bcd"[..]));
    assert_eq!(field.encode(b"a\x02\0\0\0bcd", b"x").unwrap(), b"a\x01\0\0\0xd");
}
