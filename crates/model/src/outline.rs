//! A query as its editor shows it: its lines and its steps.

use connlint_source::{Offset, Slice, Span};

/// Leads from a place in a part to the step and the line of the query that stands there.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The query, from where its editor starts to show it.
    pub span: Span,
    /// Where each line that is not blank starts in the part, and its number from 1.
    lines: Vec<(Offset, u32)>,
    steps: Vec<Step>,
}

/// One entry of a query's outermost `let`.
#[derive(Clone, Debug)]
pub struct Step {
    /// Without its quotes. It must pass the [`Gate`](crate::Gate) before it is shown.
    pub name: String,
    /// From its name to the end of its formula.
    pub span: Span,
}

impl Outline {
    /// `code` is unescaped, so its lines are the editor's also where the file keeps it on one.
    pub fn new(code: Slice<'_>, steps: Vec<Step>) -> Self {
        let lines = code.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
        let filled = lines.zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let lines = filled.map(|(line, number)| (line.span().start, number));
        Self { span: code.span(), lines: lines.collect(), steps }
    }

    /// The line of the query in which `span` starts.
    pub fn line(&self, span: Span) -> Option<u32> {
        let started = self.lines.partition_point(|(start, _)| *start <= span.start);
        self.lines[..started].last().map(|(_, number)| *number)
    }

    /// The name of the step in which `span` starts.
    pub fn step(&self, span: Span) -> Option<&str> {
        let started = self.steps.partition_point(|step| step.span.start <= span.start);
        let step = self.steps[..started].last()?;
        step.span.contains_start_of(span).then_some(&step.name)
    }
}

/// The queries of one unit.
#[derive(Debug, Default)]
pub struct Outlines(Vec<Outline>);

impl Outlines {
    /// They may come in any order.
    pub fn new(mut outlines: Vec<Outline>) -> Self {
        outlines.sort_by_key(|outline| (outline.span.part, outline.span.start));
        Self(outlines)
    }

    /// The query in which `span` starts.
    pub fn around(&self, span: Span) -> Option<&Outline> {
        let started = self.0.partition_point(|outline| {
            (outline.span.part, outline.span.start) <= (span.part, span.start)
        });
        self.0[..started].last().filter(|outline| outline.span.contains_start_of(span))
    }
}

#[test]
fn lines_count_in_the_unescaped_query_whatever_ends_them() {
    use connlint_source::{Escape, PartId, Text};

    let written = r"let\r\n\r\n a = 1,\r b = 2\nin b";
    let code = Text::of_part(written, PartId(0)).as_slice().decode(Escape::Json);
    let outline = Outline::new(code.as_slice(), Vec::new());
    let line = |sign| {
        let at = written.find(sign).unwrap();
        outline.line(Span::derived(PartId(0), at..at))
    };
    assert_eq!(["let", "1", "2", "in"].map(line), [1, 3, 4, 5].map(Some));
}
