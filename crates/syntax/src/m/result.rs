//! What folding has learnt about a set of formulas.

use std::rc::Rc;

use connlint_model::Outline;
use connlint_source::{Span, SpanSet, Text};

/// Everything in the formulas that could hold a credential.
#[derive(Default)]
pub struct Folded {
    /// In the order of the formulas. Everything else refers to them by index.
    pub queries: Vec<Query>,
    /// Of the functions that the caller asked for.
    pub calls: Vec<Call>,
    /// Each parameter, step and field whose value is text.
    pub variables: Vec<Variable>,
    /// Each long text in a table that the code spells out: once under its column's name, and once
    /// under the text of the cell before it, as a table of settings has it.
    pub cells: Vec<Variable>,
    /// The names of queries and steps that may be a URL or a token. Power Query names them after
    /// what was pasted.
    pub names: Vec<(Context, Rc<Text>)>,
    /// The literals that were read from a table's cell, or from a list by `each`.
    pub tabulated: SpanSet,
    /// With [marked](super::Cells::Marked) cells, the names that the workbook is asked for.
    pub range_names: Vec<Rc<Text>>,
    /// Each text that is neither part of a longer one nor passed to a reported call.
    pub loose: Vec<(Context, Rc<Text>)>,
    /// Those that hold code have also been folded.
    pub comments: Vec<Comment>,
}

/// A member of a section, or a bare formula.
pub struct Query {
    /// As Excel or Power BI shows it.
    pub name: String,
    /// From its first token to its last.
    pub span: Span,
    /// Its lines and steps.
    pub outline: Outline,
    /// The queries that this one refers to.
    pub uses: Vec<usize>,
    /// Why it was only understood in part, in words that follow its name.
    pub problem: Option<&'static str>,
    /// The text of a query with a syntax error, where literals may have been misread.
    pub unparsed: Option<Text>,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Context {
    /// The index of its query.
    pub query: usize,
    /// Whether it is code that was commented out.
    pub commented: bool,
}

/// A call of a library function.
pub struct Call {
    /// Such as `Web.Contents`.
    pub function: Text,
    /// Where the call is written.
    pub context: Context,
    /// In order.
    pub arguments: Vec<Argument>,
    /// The names that are picked from its result, as in `Source{[Name = "Sales"]}`.
    pub selected: Vec<Rc<Text>>,
}

/// What is known of a value that a function receives.
pub enum Argument {
    /// Nothing.
    Unknown,
    /// Only that it comes from a data source.
    Fetched,
    /// Text, binary data, a number or a Boolean. It may have gaps.
    Text(Rc<Text>),
    /// Each field with its name.
    Record(Vec<(Rc<Text>, Argument)>),
    /// Each item.
    List(Vec<Argument>),
    /// One of these, depending on a condition.
    Either(Vec<Argument>),
}

/// A name whose value is text.
pub struct Variable {
    /// Where it is defined.
    pub context: Context,
    /// Without its quotes.
    pub name: Rc<Text>,
    /// One of the values that it can have.
    pub value: Rc<Text>,
    /// Whether a table's cell was read for it.
    pub has_read_cell: bool,
}

/// A line or block comment.
pub struct Comment {
    /// The index of the query that it stands in, or else before.
    pub query: usize,
    /// Without its delimiters.
    pub text: Text,
    /// If it is addressed to connlint: its own lines, and the next if it stands alone.
    pub covers: Option<Span>,
}
