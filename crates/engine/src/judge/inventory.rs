//! Lists a unit's connections, each once.

use connlint_model::{InventoryEntry, Item};
use foldhash::{HashMap, HashMapExt, HashSet};

use super::unit::Unit;

pub(super) struct Row {
    item: usize,
    has_secret: bool,
}

/// What makes two items one connection. An item without a name is only the same as itself.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    noun: &'static str,
    unnamed_item: Option<usize>,
    names: [&'a Option<String>; 5],
}

fn identity(items: &[Item], index: usize) -> Identity<'_> {
    let connection = &items[index].connection;
    Identity {
        noun: items[index].noun,
        unnamed_item: connection.name.is_none().then_some(index),
        names: [
            &connection.name,
            &connection.provider,
            &connection.server,
            &connection.database,
            &connection.user,
        ],
    }
}

fn is_blank(Item { connection, .. }: &Item) -> bool {
    [&connection.provider, &connection.server, &connection.database]
        .iter()
        .all(|name| name.is_none())
}

/// For each item, the index of the first that is the same connection.
fn first_alike(items: &[Item]) -> Vec<usize> {
    let mut first = HashMap::with_capacity(items.len());
    (0..items.len()).map(|index| *first.entry(identity(items, index)).or_insert(index)).collect()
}

/// A workbook has a blank connection for each source that only its model describes.
fn stand_ins(items: &[Item], connections: &[usize]) -> HashSet<usize> {
    let (blank, described): (Vec<usize>, Vec<usize>) =
        connections.iter().partition(|&&index| is_blank(&items[index]));
    if blank.is_empty() {
        return HashSet::default();
    }
    let name_and_part =
        |index: usize| Some((items[index].connection.name.as_ref()?, items[index].span.part));
    let described_in: HashMap<_, _> = described.into_iter().filter_map(name_and_part).collect();
    let is_described_elsewhere =
        |(name, own)| described_in.get(name).is_some_and(|&part| part != own);
    let is_stand_in = |&index: &usize| name_and_part(index).is_some_and(is_described_elsewhere);
    blank.into_iter().filter(is_stand_in).collect()
}

/// A link stands for the source of its query, so that source gets no row of its own.
pub(super) fn rows(unit: &Unit<'_>) -> Vec<Row> {
    let items = unit.items;
    let is_listable = |&index: &usize| items[index].is_connection && !items[index].is_cache;
    let connections: Vec<_> = (0..items.len()).filter(is_listable).collect();
    let first = first_alike(items);
    // Both go by the first of the items that are alike.
    let mut has_secret = vec![false; items.len()];
    let mut is_listed = vec![false; items.len()];
    for &item in &connections {
        has_secret[first[item]] |= unit.secrets.of(item).any();
        if let Some(source) = items[item].source {
            is_listed[first[source]] = true;
        }
    }
    let stand_ins = stand_ins(items, &connections);
    let is_wanted = |item: &usize| !stand_ins.contains(item) && !unit.is_context(items[*item].span);
    let mut rows = Vec::new();
    for item in connections.into_iter().filter(is_wanted) {
        if is_listed[first[item]] {
            continue;
        }
        is_listed[first[item]] = true;
        let mut own_and_source = [item].into_iter().chain(items[item].source);
        rows.push(Row { item, has_secret: own_and_source.any(|index| has_secret[first[index]]) });
    }
    rows
}

impl Row {
    pub fn entry(&self, unit: &Unit<'_>) -> InventoryEntry {
        let item = &unit.items[self.item];
        let connection = &item.connection;
        let shown = |name: &Option<String>| name.as_deref().map(|name| unit.gate.name(name));
        InventoryEntry {
            location: unit.parts.locate(item.span),
            item: unit.label(item.noun, connection.name.as_deref()),
            format: unit.parts[item.span.part].format,
            name: shown(&connection.name),
            provider: shown(&connection.provider),
            server: shown(&connection.server),
            database: shown(&connection.database),
            user: shown(&connection.user),
            authentication: connection.authentication,
            sso_app_id: shown(&connection.sso_app_id),
            has_secret: self.has_secret,
            is_computed: connection.is_computed,
        }
    }
}
