//! What folding knows of a value.

use std::cell::Cell;
use std::rc::Rc;

use super::tree::ExprId;
use crate::Text;

pub(super) type SlotId = usize;

/// How many outcomes of conditions one value keeps apart.
pub(super) const MOST_ALTERNATIVES: usize = 16;

#[derive(Clone)]
pub(super) enum Value {
    Unknown,
    /// Unknown, and derived from a data source.
    Fetched,
    Null,
    Scalar(Rc<Text>),
    /// Text or binary data.
    Text(Rc<Folded>),
    Record(Rc<Vec<(Rc<Text>, SlotId)>>),
    List(Rc<Vec<SlotId>>),
    Function(ExprId, Environment),
    /// Never nested, and never empty.
    Either(Rc<[Value]>),
}

pub(super) struct Folded {
    pub text: Rc<Text>,
    /// Whether a gap in it is filled from a data source.
    pub fetched: bool,
    /// Whether it went into a longer text or a reported call, where it is checked in context.
    pub used: Cell<bool>,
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
            all.extend(
                value.alternatives().iter().filter(|value| !matches!(value, Self::Null)).cloned(),
            );
        }
        all.truncate(MOST_ALTERNATIVES);
        match all.len() {
            0 | 1 => all.pop().unwrap_or(Self::Null),
            _ => Self::Either(all.into()),
        }
    }

    pub fn alternatives(&self) -> &[Self] {
        match self {
            Self::Either(values) => values,
            single => std::slice::from_ref(single),
        }
    }

    pub fn text(&self) -> Option<&Rc<Text>> {
        match self {
            Self::Text(folded) => Some(&folded.text),
            Self::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_fetched(&self) -> bool {
        let fetched = |value: &Self| {
            matches!(value, Self::Fetched) || matches!(value, Self::Text(text) if text.fetched)
        };
        self.alternatives().iter().any(fetched)
    }

    /// The unknown result of an operation on these values.
    pub fn derived_from(values: &[Self]) -> Self {
        if values.iter().any(Self::is_fetched) { Self::Fetched } else { Self::Unknown }
    }

    pub fn mark_used(&self) {
        if let Self::Text(folded) = self {
            folded.used.set(true);
        }
    }
}
