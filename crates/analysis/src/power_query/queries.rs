//! The items of a set of queries: one for each call of a data source, and one for whatever else
//! each query holds.

use connlint_model::{Connection, Fact, Item, Meaning, Origin, known_name};
use connlint_source::{Span, Text};
use connlint_syntax::m::{Call, Comment, Folded, Query, Variable};
use connlint_syntax::prose::Genre;
use connlint_vocabulary::{Vocabulary, is_random, keyword};

use super::uses::Uses;
use super::{calls, tabulated};
use crate::code::{self, Owner};
use crate::conclusion::{Concluded, conclude};
use crate::draft::{Draft, ForUnit, Nesting};
use crate::{free_text, ignores, literal, mention, setting, value};

const NOUN: &str = "query";

pub(crate) struct QueryItem {
    /// The index of the query that it belongs to.
    pub query: usize,
    pub concluded: Concluded,
}

/// Hands over the items one at a time, so that the caller's limits bound what is kept.
pub(crate) fn items(vocabulary: &Vocabulary, folded: &Folded, mut add: impl FnMut(QueryItem)) {
    let holders = Holders::new(&folded.queries);
    let mut finish = |query, mut concluded: Concluded| {
        holders.attribute(&mut concluded.item);
        add(QueryItem { query, concluded });
    };
    let mut uses = Uses::new();
    for call in &folded.calls {
        let query = call.context.query;
        for outcome in 0..calls::outcomes(call) {
            let mut concluded =
                call_item(draft_for(vocabulary, &folded.queries[query]), call, outcome);
            uses.add(&concluded);
            tabulated::mark(&mut concluded.item, call, &folded.tabulated);
            one_for_each_database(concluded, call).into_iter().for_each(|item| finish(query, item));
        }
        for script in calls::scripts(call) {
            let mut draft = draft_for(vocabulary, &folded.queries[query]);
            draft.nesting.is_commented = call.context.commented;
            code::items(Owner { noun: NOUN, draft }, &script, |concluded| finish(query, concluded));
        }
    }
    for (query, draft) in remainders(vocabulary, folded, &uses).into_iter().enumerate() {
        finish(query, conclude(draft, NOUN, folded.queries[query].span));
    }
}

fn name(query: &Query) -> Option<String> {
    known_name(Text::derived(&query.name, query.span).as_slice())
}

fn draft_for<'a>(vocabulary: &'a Vocabulary, query: &Query) -> Draft<'a> {
    let mut draft = Draft::new(vocabulary, Nesting::default());
    draft.connection.name = name(query);
    draft
}

fn call_item(mut draft: Draft<'_>, call: &Call, outcome: usize) -> Concluded {
    if call.context.commented {
        draft.read_commented(|commented| calls::read(commented, call, outcome));
    } else {
        calls::read(&mut draft, call, outcome);
    }
    let mut concluded = conclude(draft, NOUN, call.function.span());
    concluded.item.is_connection = !call.context.commented && calls::is_connection(call);
    concluded
}

/// The first has the call's facts. The others are only further rows of the inventory.
fn one_for_each_database(mut first: Concluded, call: &Call) -> Vec<Concluded> {
    if !first.item.is_connection {
        return vec![first];
    }
    let mut databases = calls::selected_databases(call).into_iter();
    if let Some(database) = databases.next() {
        first.item.connection.database = Some(database);
    }
    let mut all = vec![first];
    for database in databases {
        let first = &all[0].item;
        let connection = Connection { database: Some(database), ..first.connection.clone() };
        let item = Item {
            noun: NOUN,
            span: first.span,
            connection,
            is_connection: true,
            ..Item::default()
        };
        all.push(Concluded { item, for_unit: ForUnit::default() });
    }
    all
}

/// For each query, what no known function receives. It is still in the file.
fn remainders<'a>(vocabulary: &'a Vocabulary, folded: &Folded, uses: &Uses) -> Vec<Draft<'a>> {
    let mut drafts: Vec<_> =
        folded.queries.iter().map(|query| draft_for(vocabulary, query)).collect();
    for (context, text) in folded.loose.iter().filter(|(_, text)| literal::may_tell(text)) {
        let draft = &mut drafts[context.query];
        draft.nesting.is_commented = context.commented;
        // A cell of Enter Data has no place of its own.
        let span = text.span();
        draft.nesting.is_late = !span.is_exact() && folded.tabulated.overlaps(span);
        literal::read(draft, text.as_slice());
        draft.nesting.is_late = false;
    }
    for variable in &folded.variables {
        let draft = &mut drafts[variable.context.query];
        draft.nesting.is_commented = variable.context.commented;
        let first = draft.entries.len();
        value::read(draft, variable.name.as_slice(), variable.value.as_slice(), Origin::Variable);
        for setting in draft.settings_from(first) {
            setting.used_as = uses.of(&setting.sources);
            setting.is_late |=
                variable.has_read_cell && tabulated::holds(setting, &folded.tabulated);
        }
    }
    for cell in folded.cells.iter().filter(|cell| holds_key(vocabulary, cell)) {
        let draft = &mut drafts[cell.context.query];
        draft.nesting.is_commented = cell.context.commented;
        let [name, value] = [&cell.name, &cell.value].map(|text| text.as_slice());
        draft.read_late(|late| setting::state(late, name, value, Origin::Variable));
    }
    for (context, name) in &folded.names {
        let draft = &mut drafts[context.query];
        draft.nesting.is_commented = context.commented;
        draft.read_late(|late| literal::read(late, name.as_slice()));
    }
    for comment in &folded.comments {
        read_comment(&mut drafts[comment.query], comment);
    }
    for (draft, query) in drafts.iter_mut().zip(&folded.queries) {
        draft.nesting.is_commented = false;
        if let Some(code) = &query.unparsed {
            free_text::read_prose(draft, code.as_slice(), Genre::Code);
        }
    }
    drafts
}

/// Tables are mostly data, where `Password` heads a list of made-up users and `Key` one of ids. So
/// a cell that nothing uses counts only if both its name and its value are those of a key.
fn holds_key(vocabulary: &Vocabulary, cell: &Variable) -> bool {
    is_random(&cell.value)
        && vocabulary.names.meaning(&cell.name, &keyword(&cell.name)) == Some(Meaning::Token)
}

fn read_comment(draft: &mut Draft<'_>, comment: &Comment) {
    if let Some(covers) = comment.covers {
        draft.for_unit.ignores.extend(ignores::in_comment(comment.text.as_slice(), covers));
    }
    if comment.text.contains('"') {
        draft.read_commented(|commented| mention::read(commented, comment.text.as_slice()));
    }
    // What stands between quotes has been read as code.
    for outside_quotes in comment.text.as_slice().split('"').step_by(2) {
        draft.read_commented(|commented| {
            free_text::read_prose(commented, outside_quotes, Genre::Code)
        });
    }
}

/// Finds the query that a literal stands in.
struct Holders<'a>(Vec<&'a Query>);

impl<'a> Holders<'a> {
    fn new(queries: &'a [Query]) -> Self {
        let mut sorted: Vec<_> = queries.iter().collect();
        sorted.sort_by_key(|query| (query.span.part, query.span.start));
        Self(sorted)
    }

    fn of(&self, literal: Span) -> Option<&'a Query> {
        let started = self.0.partition_point(|query| {
            (query.span.part, query.span.start) <= (literal.part, literal.start)
        });
        self.0[..started].last().copied().filter(|query| query.span.contains_start_of(literal))
    }

    /// Points each setting at the literal that holds its value, and names that literal's query.
    fn attribute(&self, item: &mut Item) {
        for stated in &mut item.facts {
            let Fact::Setting(setting) = &mut stated.fact else { continue };
            let Some(&literal) = setting.sources.first() else { continue };
            stated.span = literal;
            setting.holder = self
                .of(literal)
                .and_then(name)
                .filter(|holder| Some(holder) != item.connection.name.as_ref());
        }
    }
}
