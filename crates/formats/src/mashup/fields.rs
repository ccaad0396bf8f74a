//! The layout of the binary stream (MS-QDEFF 2.2), and what its readers share.

use connlint_model::{Fragment, RawItem};
use connlint_source::{Layer, PartId, SizedField, Span};

/// The stream and its metadata both open with a 32-bit version, which must be 0.
const VERSION_SIZE: usize = size_of::<u32>();

/// One sized field.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    place: SizedField,
    /// As many as there are.
    pub bytes: &'a [u8],
    pub is_whole: bool,
}

impl<'a> Field<'a> {
    /// The `N` fields that follow the version of `stream`.
    pub fn after_version<const N: usize>(stream: &'a [u8]) -> [Self; N] {
        let mut place = SizedField { offset: VERSION_SIZE };
        std::array::from_fn(|_| {
            let content = place.decode(stream);
            let field = Self {
                place,
                bytes: content.unwrap_or_else(|partial| partial),
                is_whole: content.is_ok(),
            };
            place = place.next(field.bytes);
            field
        })
    }

    pub fn layer(self) -> Layer {
        Layer::Sized(self.place)
    }

    /// For the field that holds the queries.
    pub fn sealed_layer(self) -> Layer {
        Layer::MashupQueries(self.place)
    }

    /// With its length, in the part that is the stream.
    pub fn span(self, stream: PartId) -> Span {
        Span::derived(stream, self.place.offset..self.place.next(self.bytes).offset)
    }
}

pub(super) fn has_wrong_version(stream: &[u8]) -> bool {
    stream.first_chunk::<VERSION_SIZE>().is_some_and(|&version| u32::from_le_bytes(version) != 0)
}

/// Breaches of one constraint, which are held against the mashup as a whole.
pub(super) fn violations(
    span: Span,
    constraint: &'static str,
    problems: Vec<&'static str>,
) -> RawItem {
    let fragments =
        problems.into_iter().map(|problem| Fragment::violation(span, constraint, problem));
    RawItem::new("mashup", span, fragments.collect())
}
