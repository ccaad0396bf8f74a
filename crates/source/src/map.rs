//! The map from the bytes of a text to those of its source.

use std::ops::Range;

use smallvec::SmallVec;

use crate::escape::{Escape, Escapes};
use crate::span::{Offset, PartId, Precision, Span};

/// A run takes far more memory than the escape that causes it. Past this many, the rest of a
/// text is mapped as one derived stretch.
const MOST_RUNS: usize = 1 << 18;

/// What a run's bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// They are in the source, under these escapes.
    Written(Escapes),
    /// They were made from the source, or put between pieces of it.
    Derived,
    /// They hold the place of something that is only known when the file is refreshed.
    Gap,
}

/// What the file's own code does to a run's bytes before it uses them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Treatment {
    /// An escape that has been put on and not taken off again.
    pub escape: Option<Escape>,
    /// Whether they are sent in base64.
    pub is_base64: bool,
}

/// The smallest piece of a run that has a source of its own: so many bytes of the text come from
/// so many of the source. For `&lt;` that is one from four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub text: u32,
    pub source: u32,
}

impl Step {
    pub const BYTE_FOR_BYTE: Self = Self { text: 1, source: 1 };
}

/// A stretch of the text that follows its source in equal steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// Where it starts in the text, and how many bytes of the text it has.
    pub index: u32,
    pub length: u32,
    pub part: PartId,
    pub source_start: Offset,
    pub step: Step,
    pub kind: Kind,
    pub treatment: Treatment,
}

impl Run {
    /// `length` bytes that come from `span` as a whole.
    pub fn single_step(length: usize, span: Span, kind: Kind) -> Self {
        let step = Step { text: length.max(1) as u32, source: span.end - span.start };
        Self::stepping(length, span, step, kind)
    }

    /// `length` bytes that follow the source from the start of `span`.
    pub fn stepping(length: usize, span: Span, step: Step, kind: Kind) -> Self {
        Self {
            index: 0,
            length: length as u32,
            part: span.part,
            source_start: span.start,
            step,
            kind,
            treatment: Treatment::default(),
        }
    }

    pub fn text_range(&self) -> Range<usize> {
        self.index as usize..(self.index + self.length) as usize
    }

    fn source_end(&self) -> Offset {
        self.source_start + self.length / self.step.text * self.step.source
    }

    pub fn span(&self) -> Span {
        let precision = match self.kind {
            Kind::Written(escapes) if self.treatment.escape.is_none() => Precision::Exact(escapes),
            _ => Precision::Derived,
        };
        Span { part: self.part, start: self.source_start, end: self.source_end(), precision }
    }

    /// Whether it was put between pieces, and so has no place of its own.
    pub fn is_glue(&self) -> bool {
        self.step.source == 0
    }

    /// The part of this run that lies in `range` of the text. A cut through a step leaves a run
    /// that is derived from the whole step.
    fn clipped(mut self, range: &Range<usize>) -> Self {
        let own = self.text_range();
        let from = (range.start.clamp(own.start, own.end) - own.start) as u32;
        let to = (range.end.clamp(own.start, own.end) - own.start) as u32;
        let Step { text, source } = self.step;
        self.index += from;
        self.length = to - from;
        self.source_start += from / text * source;
        if !from.is_multiple_of(text) || !to.is_multiple_of(text) {
            let steps = to.div_ceil(text) - from / text;
            self.step = Step { text: self.length.max(1), source: steps * source };
            self.make_derived();
        }
        self
    }

    pub fn make_derived(&mut self) {
        if self.kind != Kind::Gap {
            self.kind = Kind::Derived;
        }
    }

    /// Notes that the run has been read through `escape`.
    pub fn take_off(&mut self, escape: Escape) {
        if self.treatment.escape == Some(escape) {
            self.treatment.escape = None;
        } else if let Kind::Written(escapes) = self.kind {
            self.kind = escapes.with_inner(escape).map_or(Kind::Derived, Kind::Written);
        }
    }

    /// Notes that the file's own code escapes the run.
    pub fn put_on(&mut self, escape: Escape) {
        if self.treatment.escape.replace(escape).is_some() {
            self.make_derived();
        }
    }

    /// Whether `next` goes on in the source where this run ends, and is written the same way.
    pub fn is_followed_by(&self, next: &Self) -> bool {
        self.part == next.part
            && self.source_end() == next.source_start
            && self.kind == next.kind
            && self.treatment == next.treatment
    }

    /// One step that covers this run and `next`. Where `next` lies elsewhere or earlier in the
    /// source, the place stays that of this run.
    pub fn joined(self, next: &Self) -> Self {
        let mut span = if self.is_glue() { next.span() } else { self.span() };
        if !next.is_glue() && next.part == span.part {
            span.end = span.end.max(next.source_end());
        }
        let kind = if self.is_followed_by(next) { self.kind } else { Kind::Derived };
        let run = Self::single_step((self.length + next.length) as usize, span, kind);
        Self { index: self.index, treatment: self.treatment, ..run }
    }
}

/// The runs of one text, in order and without holes. Only an empty text has an empty run.
#[derive(Clone, Default)]
pub(crate) struct Map(SmallVec<[Run; 1]>);

impl Map {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn last(&self) -> Option<&Run> {
        self.0.last()
    }

    pub fn runs_mut(&mut self) -> &mut [Run] {
        &mut self.0
    }

    /// Adds a run at the end of the text.
    pub fn push(&mut self, mut run: Run) {
        let is_full = self.0.len() >= MOST_RUNS;
        let Some(last) = self.0.last_mut() else {
            return self.0.push(Run { index: 0, ..run });
        };
        run.index = last.index + last.length;
        if run.length == 0 {
            // The text has a place already.
        } else if last.length == 0 {
            *last = run;
        } else if last.step == run.step && last.is_followed_by(&run) {
            last.length += run.length;
        } else if is_full && last.kind != Kind::Gap && run.kind != Kind::Gap {
            *last = last.joined(&run);
        } else {
            self.0.push(run);
        }
    }

    /// The runs in `range` of the text, cut to it. An empty range gives one empty run.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = Run> {
        let started = self.0.partition_point(|run| run.index as usize <= range.start);
        let from_first = &self.0[started.saturating_sub(1)..];
        // Most ranges have one or two runs, so a second search would cost more than the walk.
        let is_inside =
            move |&(place, run): &(usize, &Run)| place == 0 || (run.index as usize) < range.end;
        let inside = from_first.iter().enumerate().take_while(is_inside);
        inside.map(move |(_, run)| run.clipped(&range))
    }

    /// `range` of the text as one step.
    pub fn collapse(&self, range: Range<usize>) -> Option<Run> {
        self.within(range).reduce(|whole, next| whole.joined(&next))
    }
}
