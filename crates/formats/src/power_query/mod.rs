//! Turns analysed M into the same facts as any other format. Also reads .pq and .m files.

mod calls;
pub(crate) mod links;

use connlint_model::{Format, Offset, Origin, Skip, label};
use connlint_syntax::m::{self, Query};
use connlint_syntax::prose::Genre;

use crate::facts::{ItemBuilder, known};
use crate::{Head, Input, Reading};

pub(crate) fn detect(head: &Head<'_>) -> bool {
    // `a.pq.bak` may be M, but `a.pq.json` is something about it.
    let may_be = head.is_named(&["m", "pq", "pqm"]) && head.extension() != "json";
    !head.text().is_empty()
        && (matches!(head.extension(), "pq" | "pqm") || m::is_m(head.text(), may_be))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let part = reading.part(input.inside, Format::PowerQuery, Some(&text));
    add_queries(reading, part, [m::Source { name: input.stem().to_owned(), text }]);
}

/// Analyses sources that share one scope, and adds what they say to `part`.
pub(crate) fn add_queries(
    reading: &mut Reading<'_>,
    part: usize,
    sources: impl IntoIterator<Item = m::Source>,
) {
    let sources: Vec<_> =
        sources.into_iter().map_while(|source| reading.ration_query(part, source)).collect();
    if sources.is_empty() {
        return;
    }
    let analysis = m::analyse(&sources, calls::is_reported);
    let holders = Holders::new(&analysis.queries);
    let first_node = reading.queries.add(&analysis.queries);
    let start = |query: usize, at: Offset| {
        let mut builder = ItemBuilder::new("query", at);
        builder.about().name = known(&analysis.queries[query].name);
        builder
    };

    for (call, outcome) in analysis
        .calls
        .iter()
        .flat_map(|call| (0..calls::outcomes(call)).map(move |outcome| (call, outcome)))
    {
        let mut builder = start(call.context.query, call.function.start());
        if call.context.commented {
            builder.in_comment(|aside| calls::read(aside, call, outcome));
        } else {
            calls::read(&mut builder, call, outcome);
        }
        holders.attribute(&mut builder);
        let is_connection = builder.item.is_connection;
        if let Some(item) = reading.add(part, builder).filter(|_| is_connection) {
            reading.queries.add_source(first_node + call.context.query, item);
        }
    }

    // What no known function receives is still in the file.
    let mut rest: Vec<_> = analysis
        .queries
        .iter()
        .enumerate()
        .map(|(index, query)| start(index, query.range.start))
        .collect();
    for (context, text) in &analysis.loose {
        rest[context.query].commented = context.commented;
        rest[context.query].literal(text);
    }
    for (context, name, value) in &analysis.variables {
        rest[context.query].commented = context.commented;
        rest[context.query].setting(name, value, Origin::Variable);
    }
    for comment in &analysis.comments {
        rest[comment.query].directives(&comment.text, comment.covers.clone());
        // Quoted text in a comment has been read as code.
        let prose = comment.text.split('"').step_by(2).map(|piece| comment.text.piece(piece));
        prose.for_each(|piece| {
            rest[comment.query].in_comment(|aside| aside.prose(&piece, Genre::Code))
        });
    }
    for (mut builder, query) in rest.into_iter().zip(&analysis.queries) {
        builder.commented = false;
        query.unparsed.iter().for_each(|text| builder.prose(text, Genre::Code));
        holders.attribute(&mut builder);
        reading.add(part, builder);
    }

    let mut problems = analysis.queries.iter().filter_map(|query| Some((query, query.problem?)));
    let part = &reading.document.parts[part];
    if let Some((query, problem)) = problems.next().filter(|_| !part.is_cache) {
        // In a broken section, what reads as a name may be the inside of a literal.
        let line = part.lines.as_ref().map_or(1, |lines| lines.position(query.range.start).line);
        let subject = if query.unparsed.is_some() {
            format!("the query at line {line}")
        } else {
            format!("query \"{}\"", label(&query.name))
        };
        let more = match problems.count() {
            0 => String::new(),
            more => format!(", as were {more} more"),
        };
        let inside = part.inside.clone();
        reading.skip(
            &inside,
            Skip::unreadable(format!("{subject} {problem}, so it was read in part{more}")),
        );
    }
}

/// Finds the query that a literal stands in.
struct Holders<'a>(Vec<&'a Query>);

impl<'a> Holders<'a> {
    fn new(queries: &'a [Query]) -> Self {
        let mut sorted: Vec<_> = queries.iter().collect();
        sorted.sort_by_key(|query| query.range.start);
        Self(sorted)
    }

    /// Points each setting at the literal that holds its value, and names that literal's query.
    fn attribute(&self, builder: &mut ItemBuilder) {
        let own = builder.item.connection.name.clone();
        for (at, fact) in &mut builder.item.facts {
            let connlint_model::Fact::Setting(setting) = fact else { continue };
            let Some(value) = setting.sources.first().filter(|value| !value.is_empty()) else {
                continue;
            };
            *at = value.start;
            let holder =
                self.0[..self.0.partition_point(|query| query.range.start <= value.start)].last();
            setting.holder = holder
                .filter(|query| query.range.contains(at))
                .and_then(|query| known(&query.name))
                .filter(|name| Some(name) != own.as_ref());
        }
    }
}
