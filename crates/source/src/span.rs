//! A stretch of one part of a file.

use std::ops::Range;

use crate::escape::Escapes;

/// A byte offset into a part's decoded text, or into its bytes if it is binary.
pub type Offset = u32;

/// Tells apart the parts that are analysed together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PartId(pub u32);

/// Where something is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The part that the offsets count in.
    pub part: PartId,
    /// The first byte, which is that of its escape if the first character has one.
    pub start: Offset,
    /// The byte after the last.
    pub end: Offset,
    /// Whether an edit can rest on it.
    pub precision: Precision,
}

/// How a span relates to the value that it is the span of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Precision {
    /// The span is the value under these escapes, and nothing else.
    Exact(Escapes),
    /// The value comes from there, but was joined, computed or read from a counted field, so
    /// other characters cannot simply take its place.
    #[default]
    Derived,
}

impl Span {
    /// A span that says where something is, and makes no promise for an edit.
    pub fn derived(part: PartId, range: Range<usize>) -> Self {
        let precision = Precision::Derived;
        Self { part, start: range.start as Offset, end: range.end as Offset, precision }
    }

    /// The empty span where this one starts.
    pub fn at_start(self) -> Self {
        Self { end: self.start, precision: Precision::Derived, ..self }
    }

    /// The offsets, ready to index the part's text with.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether the span can be rewritten.
    pub fn is_exact(self) -> bool {
        self.precision != Precision::Derived
    }

    /// Whether `other` starts within this span.
    pub fn contains_start_of(self, other: Self) -> bool {
        self.part == other.part && (self.start..self.end).contains(&other.start)
    }
}
