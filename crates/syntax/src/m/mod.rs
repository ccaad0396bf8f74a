//! Power Query M: parsing with recovery, and constant folding. Nothing is executed.
//!
//! [`analyse`] visits every expression and works out as much of each value as its literals
//! allow. It knows no data source; the caller says which functions it wants to hear of.

mod analysis;
mod document;
mod evaluate;
mod lexer;
mod library;
mod parser;
mod tree;
mod value;

use std::ops::Range;
use std::rc::Rc;

use connlint_model::Offset;

use crate::Text;
pub use analysis::analyse;
pub use document::is_m;

/// `Binary.ToText` leaves its input readable between these two marks instead of encoding it, so
/// that a Basic header still points at the literal that holds its password.
pub const ENCODED: [char; 2] = ['\u{FFF9}', '\u{FFFB}'];

/// One query's formula, or a whole section document.
pub struct Source {
    /// The name of a bare formula. A section names its own members.
    pub name: String,
    pub text: Text,
}

#[derive(Default)]
pub struct Analysis {
    pub queries: Vec<Query>,
    pub calls: Vec<Call>,
    /// Each parameter, step and field whose value is text.
    pub variables: Vec<(Context, Text, Rc<Text>)>,
    /// Each text that is neither part of a longer one nor passed to a reported call.
    pub loose: Vec<(Context, Rc<Text>)>,
    pub comments: Vec<Comment>,
}

pub struct Query {
    pub name: String,
    pub range: Range<Offset>,
    /// The queries that this one refers to.
    pub uses: Vec<usize>,
    /// Why the query was only understood in part.
    pub problem: Option<&'static str>,
    /// The text of a query with a syntax error, where literals may have been misread.
    pub unparsed: Option<Text>,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Context {
    pub query: usize,
    pub commented: bool,
}

pub struct Call {
    pub function: Text,
    pub context: Context,
    pub arguments: Vec<Argument>,
}

/// What is known of a value that a function receives.
pub enum Argument {
    Unknown,
    /// Unknown, and it comes from a data source.
    Fetched,
    /// Text, binary data, a number or a Boolean, with [`UNKNOWN`](crate::UNKNOWN) in its gaps.
    Text(Rc<Text>),
    Record(Vec<(Rc<Text>, Argument)>),
    List(Vec<Argument>),
    /// One of these, depending on a condition.
    Either(Vec<Argument>),
}

pub struct Comment {
    pub query: usize,
    pub text: Text,
    /// Its own lines, and the next if it stands alone.
    pub covers: Range<Offset>,
}

#[cfg(test)]
mod tests;
