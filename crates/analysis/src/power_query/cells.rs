//! Secrets that a query takes from a cell of its workbook. Guides recommend that place for keys.

use std::collections::BTreeSet;

use connlint_model::{Connection, Fact, Formula, Item, NamedRange, Setting};
use connlint_source::SpanSet;
use connlint_syntax::m::{self, Cells, Folded};
use connlint_vocabulary::Vocabulary;
use foldhash::HashMap;

use super::queries::{QueryItem, items};
use super::signatures::is_reported;
use crate::conclusion::Concluded;
use crate::draft::ForUnit;

const NOUN: &str = "cell";
/// No workbook keeps its secrets in more.
const MOST_RANGES: usize = 32;
/// The memory for folding was waited for when the same formulas were first folded.
const PAID_FOR: &dyn Fn(usize) = &|_| {};

/// Whether it is worth asking which ranges they send.
pub(crate) fn may_send_cells(formulas: &[Formula], folded: &Folded) -> bool {
    !folded.calls.is_empty()
        && formulas.iter().any(|formula| formula.text.contains(m::WORKBOOK_FUNCTION))
}

/// Whether the item sends something, known or not, under a name that may mean a secret.
pub(crate) fn has_place_for_secret(vocabulary: &Vocabulary, item: &Item) -> bool {
    secret_places(vocabulary, item).next().is_some()
}

fn secret_places<'a>(vocabulary: &Vocabulary, item: &'a Item) -> impl Iterator<Item = &'a Setting> {
    let settings = item.facts.iter().filter_map(|stated| match &stated.fact {
        Fact::Setting(setting) => Some(setting),
        _ => None,
    });
    let sent = settings.filter(|setting| setting.used_as.is_some() && !setting.commented);
    sent.filter(|setting| vocabulary.names.meaning(&setting.key, &setting.keyword).is_some())
}

/// The tables and defined names of which a cell is sent where a secret goes.
pub(crate) fn wanted_ranges(vocabulary: &Vocabulary, formulas: &[Formula]) -> Vec<String> {
    let folded = m::fold(formulas, is_reported, Cells::Marked, PAID_FOR);
    let mut sent = SpanSet::default();
    items(vocabulary, &folded, |QueryItem { concluded, .. }| {
        let sources =
            secret_places(vocabulary, &concluded.item).flat_map(|setting| &setting.sources);
        sources.for_each(|&source| sent.insert(source));
    });
    let names = folded.range_names.iter().filter(|name| sent.overlaps(name.span()));
    names
        .map(|name| name.to_string())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .take(MOST_RANGES)
        .collect()
}

/// For each call, the settings that it takes from a cell. Each names that cell as its holder.
pub(crate) fn cell_items(
    vocabulary: &Vocabulary,
    formulas: &[Formula],
    ranges: &[NamedRange],
    mut add: impl FnMut(Concluded),
) {
    let cells = ranges.iter().flat_map(|range| range.rows.iter().flatten().flatten());
    let names: HashMap<_, _> = cells.map(|cell| (cell.text.span(), &cell.name)).collect();
    let folded = m::fold(formulas, is_reported, Cells::Known(ranges), PAID_FOR);
    items(vocabulary, &folded, |QueryItem { concluded, .. }| {
        let Item { span, connection, mut facts, .. } = concluded.item;
        facts.retain_mut(|stated| {
            let Fact::Setting(setting) = &mut stated.fact else { return false };
            let cell =
                setting.sources.iter().find_map(|source| Some((*source, *names.get(source)?)));
            let Some((place, name)) = cell.filter(|_| setting.used_as.is_some()) else {
                return false;
            };
            stated.span = place;
            setting.holder = Some(name.clone());
            setting.is_late = true;
            true
        });
        let connection = Connection {
            name: connection.name,
            server: connection.server,
            user: connection.user,
            ..Connection::default()
        };
        add(Concluded {
            item: Item { noun: NOUN, span, connection, facts, ..Item::default() },
            for_unit: ForUnit::default(),
        });
    });
}
