//! The innermost pieces of files, which spans count in.

use std::ops::Index;
use std::sync::Arc;

use connlint_source::{Layer, Lines, PartId, Position, Span};

use crate::format::Format;
use crate::location::Location;

/// The way to a part, for people and for an edit.
#[derive(Debug)]
pub struct Route {
    /// The file and the members that lead to the part, without a position.
    pub location: Location,
    /// The steps from the bytes of that file to those of the part.
    pub layers: Vec<Layer>,
}

/// What one reader has read in one go: a lone file, a member of a package or a payload.
#[derive(Debug)]
pub struct Part {
    /// Shared with every finding in it, which outlives the part.
    pub route: Arc<Route>,
    /// What its reader took it for.
    pub format: Format,
    /// `None` for binary records.
    pub lines: Option<Lines>,
    /// Whether its file was not asked for, and is only read for what the others take from it.
    pub is_context: bool,
}

/// The parts of one unit: of a file, a package or a project, whichever shares a scope.
#[derive(Debug, Default)]
pub struct Parts(Vec<Part>);

impl Parts {
    /// The id that the next part will have.
    pub fn next_id(&self) -> PartId {
        PartId(self.0.len() as u32)
    }

    /// Adds the part that was read under [`next_id`](Self::next_id).
    pub fn push(&mut self, part: Part) {
        self.0.push(part);
    }

    /// Makes [context](Part::is_context) of the parts from `first` on.
    pub fn mark_as_context(&mut self, first: PartId) {
        self.0.iter_mut().skip(first.0 as usize).for_each(|part| part.is_context = true);
    }

    /// In the order that they were read.
    pub fn iter(&self) -> impl Iterator<Item = &Part> {
        self.0.iter()
    }

    /// Whether no reader knew anything in the unit.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The line and column where the span starts, if its part has lines.
    pub fn position(&self, span: Span) -> Option<Position> {
        self[span.part].lines.as_ref().map(|lines| lines.position(span.start))
    }

    /// Where the span starts, as a report gives it.
    pub fn locate(&self, span: Span) -> Location {
        Location { position: self.position(span), ..self[span.part].route.location.clone() }
    }
}

impl Index<PartId> for Parts {
    type Output = Part;

    fn index(&self, id: PartId) -> &Part {
        &self.0[id.0 as usize]
    }
}
