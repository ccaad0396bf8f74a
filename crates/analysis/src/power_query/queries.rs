//! The items of a set of queries: one for each call of a data source, and one for whatever else
//! each query holds.

use connlint_model::{Connection, Fact, Item, Origin, known_name};
use connlint_source::{Span, Text};
use connlint_syntax::m::{Call, Comment, Folded, Query};
use connlint_syntax::prose::Genre;
use connlint_vocabulary::Vocabulary;

use super::calls;
use crate::draft::{Draft, ForUnit, Nesting};
use crate::fragments::{Concluded, conclude};
use crate::{free_text, ignores, literal, value};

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
    for call in &folded.calls {
        let query = call.context.query;
        for outcome in 0..calls::outcomes(call) {
            let concluded = call_item(draft_for(vocabulary, &folded.queries[query]), call, outcome);
            one_for_each_database(concluded, call).into_iter().for_each(|item| finish(query, item));
        }
    }
    for (query, draft) in remainders(vocabulary, folded).into_iter().enumerate() {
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
fn remainders<'a>(vocabulary: &'a Vocabulary, folded: &Folded) -> Vec<Draft<'a>> {
    let mut drafts: Vec<_> =
        folded.queries.iter().map(|query| draft_for(vocabulary, query)).collect();
    for (context, text) in &folded.loose {
        let draft = &mut drafts[context.query];
        draft.nesting.is_commented = context.commented;
        literal::read(draft, text.as_slice());
    }
    for variable in &folded.variables {
        let draft = &mut drafts[variable.context.query];
        draft.nesting.is_commented = variable.context.commented;
        value::read(draft, variable.name.as_slice(), variable.value.as_slice(), Origin::Variable);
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

fn read_comment(draft: &mut Draft<'_>, comment: &Comment) {
    if let Some(covers) = comment.covers {
        draft.for_unit.ignores.extend(ignores::in_comment(&comment.text, covers));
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
