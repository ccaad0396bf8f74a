//! What folding knows of a value.

use std::cell::Cell;
use std::rc::Rc;

use connlint_model::NamedRange;
use connlint_source::Text;

use super::tree::ExprId;

/// What folding takes the workbook's cells to be.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    /// Gaps, like anything else that is only known at refresh.
    Unknown,
    /// One word, whose span is that of the name which the query asks for. That shows which ranges
    /// reach which settings, without opening a sheet.
    Marked,
    /// These, and gaps for all others.
    Known(&'a [NamedRange]),
}

pub(super) type SlotId = usize;

/// A record's names, each with the slot of its value.
pub(super) type Fields = Vec<(Rc<Text>, SlotId)>;

/// How many outcomes of conditions one value keeps apart.
pub(super) const MOST_ALTERNATIVES: usize = 16;

#[derive(Clone)]
pub(super) enum Value {
    Unknown,
    /// Unknown, and derived from a data source.
    Fetched,
    /// The same, as it comes from the reported call of this number.
    Source(usize),
    Null,
    /// A number, a Boolean or a piece of text that is not checked by itself.
    Scalar(Rc<Text>),
    /// Text or binary data.
    Text(Rc<TextValue>),
    Record(Rc<Fields>),
    List(Rc<Vec<SlotId>>),
    Table(Rc<Table>),
    /// The list of the workbook's own tables and names.
    Workbook,
    /// Anything that comes from one of those, while its cells are only marked.
    Range(Rc<Text>),
    /// A table's type.
    Columns(Rc<[Rc<Text>]>),
    /// The outcome of a comparison.
    Truth(bool),
    /// Bytes that are no text, as the base64 that spells them.
    Encoded(Rc<Text>),
    /// What such bytes inflate to.
    Inflated(Rc<Text>),
    Function(ExprId, Environment),
    /// Never nested, and never empty.
    Either(Rc<[Value]>),
}

pub(super) struct TextValue {
    pub text: Rc<Text>,
    /// Whether a gap in it is filled from a data source.
    pub is_fetched: bool,
    /// Whether it went into a longer text or a reported call, where it is checked in context.
    pub is_used: Cell<bool>,
}

/// What is known of a table. Its rows may have further cells.
#[derive(Clone)]
pub(super) struct Table {
    pub rows: Vec<Rc<Fields>>,
    /// Whether these are all its rows, in their order.
    pub is_in_order: bool,
    /// Whether the rest comes from a data source.
    pub is_fetched: bool,
}

impl Table {
    pub fn of(rows: Vec<Fields>) -> Self {
        Self { rows: rows.into_iter().map(Rc::new).collect(), is_in_order: true, is_fetched: false }
    }

    /// What a column without a name is called: `Column1` and so on.
    pub fn numbered_column(index: usize) -> Rc<Text> {
        Rc::new(Text::derived(format!("Column{}", index + 1), Default::default()))
    }

    /// How many rows and cells it has.
    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.len() + 1).sum()
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Table(Rc::new(table))
    }
}

/// The innermost scope, and the slot being defined, which its own name does not refer to.
#[derive(Clone, Copy)]
pub(super) struct Environment {
    pub scope: usize,
    pub defining: Option<SlotId>,
}

impl Value {
    pub fn either(values: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Vec::new();
        for value in values {
            let filled = value.alternatives().iter().filter(|value| !matches!(value, Self::Null));
            all.extend(filled.cloned());
        }
        all.truncate(MOST_ALTERNATIVES);
        if all.len() > 1 { Self::Either(all.into()) } else { all.pop().unwrap_or(Self::Null) }
    }

    pub fn alternatives(&self) -> &[Self] {
        match self {
            Self::Either(values) => values,
            single => std::slice::from_ref(single),
        }
    }

    /// The alternative for this round of trying them all, starting over after the last.
    pub fn alternative(&self, round: usize) -> Self {
        let all = self.alternatives();
        all[round % all.len()].clone()
    }

    pub fn text(&self) -> Option<&Rc<Text>> {
        match self {
            Self::Text(built) => Some(&built.text),
            Self::Scalar(text) | Self::Range(text) => Some(text),
            _ => None,
        }
    }

    /// `None` unless both are known in full.
    pub fn equals(&self, other: &Self) -> Option<bool> {
        let [own, other] = [self, other].map(|value| match value {
            Self::Range(_) => None,
            _ => value.text().filter(|text| !text.as_slice().has_gap()),
        });
        Some(own?.as_str() == other?.as_str())
    }

    pub fn is_fetched(&self) -> bool {
        match self {
            Self::Fetched | Self::Source(_) => true,
            Self::Text(built) => built.is_fetched,
            Self::Table(table) => table.is_fetched,
            Self::Either(values) => values.iter().any(Self::is_fetched),
            _ => false,
        }
    }

    /// The unknown result of an operation on these values.
    pub fn derived_from(values: &[Self]) -> Self {
        if let Some(range) = values.iter().find(|value| matches!(value, Self::Range(_))) {
            return range.clone();
        }
        if values.iter().any(Self::is_fetched) { Self::Fetched } else { Self::Unknown }
    }

    pub fn mark_used(&self) {
        if let Self::Text(built) = self {
            built.is_used.set(true);
        }
    }
}
