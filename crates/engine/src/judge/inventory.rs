//! Lists a file's connections, each once.

use std::collections::HashSet;

use connlint_model::{InventoryEntry, Item, ItemRef, Part};

use super::File;

pub(super) struct Row<'a> {
    part: &'a Part,
    item: &'a Item,
    has_secret: bool,
}

/// A link stands for the source of its query, so that source gets no row of its own.
pub(super) fn rows<'a>(file: &File<'a>) -> Vec<Row<'a>> {
    let connections = || {
        let parts = file.parts.iter().enumerate().filter(|(_, part)| !part.is_cache);
        let items = parts.flat_map(|(part, content)| {
            content
                .items
                .iter()
                .enumerate()
                .map(move |(item, found)| (ItemRef { part, item }, found))
        });
        items.filter(|(_, item)| item.is_connection)
    };
    let identity = |at: ItemRef| {
        let item = &file.parts[at.part].items[at.item];
        let about = &item.connection;
        (
            item.noun,
            about.name.is_none().then_some(at),
            [&about.name, &about.provider, &about.server, &about.database, &about.user],
        )
    };
    let mut with_secret = HashSet::new();
    for (at, _) in connections().filter(|(at, _)| file.secrets.of(at.part, at.item).any()) {
        with_secret.insert(identity(at));
    }
    let linked: HashSet<_> =
        connections().filter_map(|(_, item)| item.source.map(identity)).collect();
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    for (at, item) in connections().filter(|(at, _)| !linked.contains(&identity(*at))) {
        if seen.insert(identity(at)) {
            let has_secret =
                item.source.into_iter().chain([at]).any(|at| with_secret.contains(&identity(at)));
            rows.push(Row { part: &file.parts[at.part], item, has_secret });
        }
    }
    rows
}

impl Row<'_> {
    pub fn entry(self, file: &File<'_>) -> InventoryEntry {
        InventoryEntry {
            location: file.locate(self.part, self.item.at),
            item: file.label(self.item, None),
            format: self.part.format,
            connection: file.redaction.connection(&self.item.connection),
            has_secret: self.has_secret,
        }
    }
}
