//! Lists a unit's connections, each once.

use connlint_model::{InventoryEntry, Item};
use foldhash::{HashMap, HashSet};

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

/// A link stands for the source of its query, so that source gets no row of its own.
pub(super) fn rows(unit: &Unit<'_>) -> Vec<Row> {
    let items = unit.items;
    let identity = |index| identity(items, index);
    let connections =
        || (0..items.len()).filter(|&index| items[index].is_connection && !items[index].is_cache);
    let with_secret: HashSet<_> =
        connections().filter(|&index| unit.secrets.of(index).any()).map(identity).collect();
    let mut listed: HashSet<_> =
        connections().filter_map(|index| items[index].source).map(identity).collect();
    let mut rows = Vec::new();
    let described_in: HashMap<_, _> = connections()
        .map(|index| &items[index])
        .filter(|item| !is_blank(item))
        .filter_map(|item| Some((item.connection.name.as_ref()?, item.span.part)))
        .collect();
    // A workbook has a blank connection for each source that only its model describes.
    let is_stand_in = |item: &Item| {
        let described = item.connection.name.as_ref().and_then(|name| described_in.get(name));
        is_blank(item) && described.is_some_and(|part| *part != item.span.part)
    };
    let wanted = connections()
        .filter(|&index| !unit.is_context(items[index].span) && !is_stand_in(&items[index]));
    for item in wanted.filter(|&index| listed.insert(identity(index))) {
        let mut own_and_source = [item].into_iter().chain(items[item].source);
        rows.push(Row {
            item,
            has_secret: own_and_source.any(|index| with_secret.contains(&identity(index))),
        });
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
