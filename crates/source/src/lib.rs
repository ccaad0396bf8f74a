//! Text that knows its place in a file, and the layers between the two. It knows no format.
//!
//! A password may lie in a ZIP member, in base64, in UTF-16, in an XML attribute and in ODBC's
//! braces, all at once. Each of those is a [`Layer`], a [`Charset`] or an [`Escape`], and each
//! can be undone to read the value and done again to write one in its place. A [`Text`] follows
//! its characters through all of that, so any [`Slice`] of it can tell its [`Span`].
//!
//! This crate is internal to connlint and promises no stable API.

pub mod base64;
pub mod charset;
mod comparable;
mod escape;
mod guid;
mod layer;
mod lines;
mod map;
mod marks;
mod pattern;
mod slice;
mod span;
mod span_set;
mod text;

pub use charset::Charset;
pub use comparable::{alphanumerics, lower_case};
pub use escape::{Escape, Escapes};
pub use guid::is_guid;
pub use layer::{Layer, SizedField};
pub use lines::{Lines, Position};
pub use pattern::{Pattern, contains_ignore_case, strip_prefix_ignore_case};
pub use span::{Offset, PartId, Precision, Span};
pub use span_set::SpanSet;
pub use text::{Pair, Slice, Text};
