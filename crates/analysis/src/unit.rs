//! Gathers the facts of one unit, part by part.

use connlint_model::{
    Allowance, Content, Fact, Facts, Formula, Limits, Location, Memory, Module, NamedRange,
    Outline, Outlines, Parts, RawItem, Scope, Skip, heap_for_code, heap_for_part,
};
use connlint_source::{Span, Text};
use connlint_syntax::m::{self, Cells, Query};
use connlint_vocabulary::Vocabulary;

use crate::code::{self, Owner};
use crate::conclusion::{Concluded, conclude};
use crate::draft::{CUT_SHORT, Draft, ForUnit, Nesting, TOO_DEEP};
use crate::fragments;
use crate::power_query::{self, QueryGraph, QueryItem, cells};
use crate::restated;

/// Even the shortest query costs as much memory as this many tokens.
const PIECES_PER_QUERY: usize = 4;
/// What a fact costs, and what a connection costs beside its facts.
const PIECES_PER_FACT: usize = 2;
const PIECES_PER_CONNECTION: usize = 2 * PIECES_PER_FACT;
/// The most that analysis makes in small values, of a short connection.
const HEAP_PER_ITEM: u64 = 1024;
/// How many times a payload is followed to the payloads in it.
const DEEPEST_PAYLOAD: usize = 2;

const LEFTOVER_NOUN: &str = "deleted text";

/// The analysis of one unit. Its parts may come from any number of files.
pub struct Analysis<'a> {
    vocabulary: &'a Vocabulary,
    facts: Facts,
    graph: QueryGraph,
    outlines: Vec<Outline>,
    /// The formulas of [`Scope::Unit`], which wait for each other.
    shared_formulas: Vec<Formula>,
    /// The sets of formulas that may send a cell where a secret goes, and the cells that were read.
    sending_cells: Vec<Vec<Formula>>,
    ranges: Vec<NamedRange>,
    payloads: Vec<Text>,
    payload_depth: usize,
    shortfalls: Vec<(Span, Shortfall)>,
    tokens_left: Allowance,
    facts_left: Allowance,
    memory: Memory,
}

/// Why something was only analysed in part.
enum Shortfall {
    Skip(Skip),
    /// In a broken section, what reads as a name may be the inside of a literal. So the query
    /// goes by its line, which these words follow.
    AtLine(String),
}

impl<'a> Analysis<'a> {
    /// An analysis that has seen nothing.
    pub fn new(vocabulary: &'a Vocabulary, limits: Limits, memory: &Memory) -> Self {
        Self {
            vocabulary,
            facts: Facts::default(),
            graph: QueryGraph::default(),
            outlines: Vec::new(),
            shared_formulas: Vec::new(),
            sending_cells: Vec::new(),
            ranges: Vec::new(),
            payloads: Vec::new(),
            payload_depth: 0,
            shortfalls: Vec::new(),
            tokens_left: Allowance::new(limits, memory),
            facts_left: Allowance::new(limits, memory),
            memory: memory.clone(),
        }
    }

    /// Takes what a reader found in one part.
    pub fn add(&mut self, content: Content) {
        self.with_heap(heap_for_items(&content), |analysis| {
            content.items.into_iter().for_each(|item| analysis.add_item(item));
        });
        self.ranges.extend(content.ranges);
        for module in content.modules {
            let heap = heap_for_code(&module.code.text);
            self.with_heap(heap, |analysis| analysis.add_module(module));
        }
        for queries in content.queries {
            let formulas = self.within_allowance(queries.formulas);
            match queries.scope {
                Scope::Unit => self.shared_formulas.extend(formulas),
                scope => self.add_queries(formulas, scope),
            }
        }
    }

    /// Once every part has been added: the base64 that was met in them, and holds parts of its own.
    /// The caller adds those too, and asks again until there is none.
    pub fn take_payloads(&mut self) -> Vec<Text> {
        self.add_shared_queries();
        let payloads = std::mem::take(&mut self.payloads);
        self.payload_depth += 1;
        match payloads.first() {
            Some(first) if self.payload_depth > DEEPEST_PAYLOAD => {
                self.skip(
                    first.span(),
                    Skip::unreadable(
                        "query packages are nested in connection strings more than two deep",
                    ),
                );
                Vec::new()
            }
            _ => payloads,
        }
    }

    /// Once a workbook's parts have been added: the tables and defined names of which its queries
    /// send a cell where a secret goes. The caller adds those too.
    pub fn wanted_ranges(&mut self) -> Vec<String> {
        self.add_shared_queries();
        let sets = self.sending_cells.iter();
        sets.flat_map(|formulas| cells::wanted_ranges(self.vocabulary, formulas)).collect()
    }

    /// The facts, and what could not be analysed in full.
    pub fn finish(mut self, parts: &Parts) -> (Facts, Vec<(Location, Skip)>) {
        self.add_shared_queries();
        let ranges = std::mem::take(&mut self.ranges);
        for formulas in
            std::mem::take(&mut self.sending_cells).iter().filter(|_| !ranges.is_empty())
        {
            cells::cell_items(self.vocabulary, formulas, &ranges, |concluded| {
                _ = self.keep(concluded)
            });
        }
        restated::mark(self.vocabulary, &mut self.facts.items);
        self.graph.resolve(&mut self.facts.items);
        self.facts.outlines = Outlines::new(self.outlines);
        let skips = self.shortfalls.into_iter().map(|(span, shortfall)| {
            (parts[span.part].route.location.clone(), shortfall.into_skip(span, parts))
        });
        (self.facts, skips.collect())
    }

    /// Runs a step that may make so many bytes of small values.
    fn with_heap(&mut self, bytes: u64, step: impl FnOnce(&mut Self) + Send) {
        self.memory.clone().with_heap(bytes, || step(self));
    }

    fn add_module(&mut self, module: Module) {
        let mut draft = Draft::new(self.vocabulary, Nesting::default());
        draft.connection.name = module.name;
        code::items(Owner { noun: module.noun, draft }, &module.code, |concluded| {
            _ = self.keep(concluded)
        });
    }

    fn add_item(&mut self, raw: RawItem) {
        let mut draft = Draft::new(self.vocabulary, Nesting::default());
        fragments::read_all(&mut draft, raw.fragments);
        let mut concluded = conclude(draft, raw.noun, raw.span);
        concluded.item.is_connection = raw.is_connection;
        concluded.item.is_cache = raw.is_cache;
        self.keep(concluded);
    }

    /// Returns the item's index, if it says anything and the unit may still have it.
    fn keep(&mut self, Concluded { item, mut for_unit }: Concluded) -> Option<usize> {
        let pieces = PIECES_PER_FACT * item.facts.len()
            + PIECES_PER_CONNECTION * usize::from(item.is_connection);
        if let Err(skip) = self.facts_left.take(pieces) {
            self.skip(item.span, skip);
            return None;
        }
        if for_unit.is_cut_short {
            self.skip(item.span, Skip::unreadable(CUT_SHORT));
        }
        if for_unit.is_too_deep {
            self.skip(item.span, Skip::unreadable(TOO_DEEP));
        }
        self.payloads.append(&mut for_unit.payloads);
        for_unit.ignores.iter_mut().for_each(|ignore| ignore.is_cached = item.is_cache);
        self.facts.ignores.append(&mut for_unit.ignores);
        if pieces == 0 {
            return None;
        }
        self.facts.items.push(item);
        Some(self.facts.items.len() - 1)
    }

    /// Only the first reason for a part is reported, so a run of them need not be kept.
    fn skip(&mut self, span: Span, skip: Skip) {
        if self.shortfalls.last().is_none_or(|(last, _)| last.part != span.part) {
            self.shortfalls.push((span, Shortfall::Skip(skip)));
        }
    }

    /// As much of the formulas as the unit has tokens left for.
    fn within_allowance(&mut self, formulas: Vec<Formula>) -> Vec<Formula> {
        let mut kept = Vec::new();
        for mut formula in formulas {
            let for_query = self.tokens_left.take(PIECES_PER_QUERY).map_err(|skip| (0, skip));
            if let Err((covered, skip)) =
                for_query.and_then(|()| self.tokens_left.take_tokens(&formula.text))
            {
                self.skip(formula.text.span(), skip);
                formula.text = formula.text.slice(0..covered).to_text();
                kept.push(formula);
                break;
            }
            kept.push(formula);
        }
        kept
    }

    fn add_shared_queries(&mut self) {
        let formulas = std::mem::take(&mut self.shared_formulas);
        self.add_queries(formulas, Scope::Unit);
    }

    fn add_queries(&mut self, formulas: Vec<Formula>, scope: Scope) {
        if !formulas.is_empty() {
            let heap = formulas.iter().map(|formula| heap_for_code(&formula.text)).sum();
            self.with_heap(heap, |analysis| analysis.fold(formulas, scope));
        }
    }

    fn fold(&mut self, formulas: Vec<Formula>, scope: Scope) {
        let before_building = &|bytes| self.memory.expect(bytes as u64);
        let folded = m::fold(&formulas, power_query::is_reported, Cells::Unknown, before_building);
        let is_copy = matches!(scope, Scope::Cache | Scope::Leftover);
        let may_send_cells = !is_copy && cells::may_send_cells(&formulas, &folded);
        let mut sends_cells = false;
        let first_node = self.graph.add(&folded.queries);
        power_query::items(self.vocabulary, &folded, |QueryItem { query, mut concluded }| {
            concluded.item.is_cache = is_copy;
            sends_cells |=
                may_send_cells && cells::has_place_for_secret(self.vocabulary, &concluded.item);
            if scope == Scope::Leftover {
                as_leftover(&mut concluded);
            }
            let is_connection = concluded.item.is_connection && scope != Scope::Leftover;
            if let Some(index) = self.keep(concluded).filter(|_| is_connection) {
                self.graph.add_source(first_node + query, index);
            }
        });
        if sends_cells {
            self.sending_cells.push(formulas);
        }
        if !is_copy {
            let by_part = folded.queries.chunk_by(|query, next| query.span.part == next.span.part);
            self.shortfalls.extend(by_part.filter_map(first_problem));
        }
        if scope != Scope::Leftover {
            self.outlines.extend(folded.queries.into_iter().map(|query| query.outline));
        }
    }
}

/// A part may have many items, or a few long ones.
fn heap_for_items(content: &Content) -> u64 {
    let by_count = content.items.len() as u64 * HEAP_PER_ITEM;
    let by_size = if content.items.is_empty() { 0 } else { heap_for_part(content.size) };
    by_count.max(by_size)
}

/// Deleted text has no name that can be trusted, no comment that anyone can edit, and no limit
/// that is worth a word.
fn as_leftover(Concluded { item, for_unit }: &mut Concluded) {
    *for_unit = ForUnit::default();
    item.noun = LEFTOVER_NOUN;
    item.connection.name = None;
    item.connection.leftover = true;
    for stated in &mut item.facts {
        if let Fact::Setting(setting) = &mut stated.fact {
            setting.holder = None;
        }
    }
}

/// The first of one part's queries that was read in part, with a count of the others.
fn first_problem(queries: &[Query]) -> Option<(Span, Shortfall)> {
    let mut problems = queries.iter().filter_map(|query| Some((query, query.problem?)));
    let (query, problem) = problems.next()?;
    let words = match problems.count() {
        0 => format!("{problem}, so it was read in part"),
        more => format!("{problem}, so it was read in part, as were {more} more"),
    };
    let shortfall = match query.unparsed {
        Some(_) => Shortfall::AtLine(words),
        None => Shortfall::Skip(Skip::unreadable(words).about("query", &query.name)),
    };
    Some((query.span, shortfall))
}

impl Shortfall {
    fn into_skip(self, span: Span, parts: &Parts) -> Skip {
        match self {
            Self::Skip(skip) => skip,
            Self::AtLine(words) => {
                let line = parts.position(span).map_or(1, |position| position.line);
                Skip::unreadable(format!("the query at line {line} {words}"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use connlint_model::{Fact, Format, MemoryPool, Part, Queries, Route};
    use connlint_source::Lines;

    use super::*;
    use crate::testing::vocabulary;

    /// Each formula is a file of its own, named after it.
    fn analyse(scope: Scope, files: &[(&str, &str)]) -> (Parts, Facts, Vec<(Location, Skip)>) {
        let mut parts = Parts::default();
        let limits = Limits::default();
        let memory = Memory::new(&MemoryPool::new(limits.memory));
        let mut analysis = Analysis::new(vocabulary(), limits, &memory);
        for &(name, code) in files {
            let formulas =
                vec![Formula { name: name.into(), text: Text::of_part(code, parts.next_id()) }];
            analysis
                .add(Content { queries: vec![Queries { scope, formulas }], ..Content::default() });
            let route =
                Arc::new(Route { location: Location::new(name.into()), layers: Vec::new() });
            let lines = Some(Lines::new(code));
            parts.push(Part { route, format: Format::Tmdl, lines, is_context: false });
        }
        let (facts, skips) = analysis.finish(&parts);
        (parts, facts, skips)
    }

    const PROJECT: [(&str, &str); 2] =
        [("Sales", r#"Odbc.DataSource("Server=db7;PWD=" & Key)"#), ("Key", "\n\"Tq7vB2\"")];

    fn password(scope: Scope) -> (String, Option<String>, Location) {
        let (parts, facts, _) = analyse(scope, &PROJECT);
        let stated = facts.items[0].facts.last().unwrap();
        let Fact::Setting(setting) = &stated.fact else { panic!("{stated:?}") };
        (setting.value.expose().into(), setting.holder.clone(), parts.locate(stated.span))
    }

    #[test]
    fn a_value_is_folded_across_the_files_of_a_unit_and_keeps_its_own_place() {
        let (value, holder, location) = password(Scope::Unit);
        assert_eq!((value.as_str(), holder.as_deref()), ("Tq7vB2", Some("Key")));
        assert_eq!((location.path.as_str(), location.position.unwrap().line), ("Key", 2));
    }

    #[test]
    fn formulas_with_a_scope_of_their_own_do_not_see_each_other() {
        assert_eq!(password(Scope::Own).0, "");
    }

    #[test]
    fn a_broken_query_is_listed_in_its_own_file() {
        let (.., skips) = analyse(Scope::Unit, &[("Good", "1"), ("Bad", "\nlet a = (")]);
        let [(location, skip)] = &skips[..] else { panic!("{skips:?}") };
        assert_eq!(location.path, "Bad");
        assert_eq!(
            skip.to_string(),
            "the query at line 2 has a syntax error, so it was read in part"
        );
    }

    #[test]
    fn one_long_item_needs_a_heap_as_many_short_ones_do() {
        let heap = |count, size| {
            let items =
                (0..count).map(|_| RawItem::connection(Span::default(), Vec::new())).collect();
            heap_for_items(&Content { items, size, ..Content::default() })
        };
        assert_eq!([heap(8192, 0), heap(1, 1 << 20), heap(0, 1 << 20)], [8 << 20, 8 << 20, 0]);
    }
}
