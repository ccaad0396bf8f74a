//! A model keeps a data source for each that its queries or its workbook have. Those are copies.

use connlint_model::{Connection, Item};
use connlint_vocabulary::Vocabulary;
use foldhash::HashSet;

/// Makes a cache of each item that only loads queries, or leads where another item does.
pub(crate) fn mark(vocabulary: &Vocabulary, items: &mut [Item]) {
    if !items.iter().any(|item| item.connection.may_restate) {
        return;
    }
    let originals = items
        .iter()
        .filter(|item| item.is_connection && !item.is_cache && !item.connection.may_restate);
    let destinations: HashSet<_> =
        originals.filter_map(|item| destination(&item.connection)).collect();
    for item in items.iter_mut().filter(|item| item.connection.may_restate) {
        let provider = item.connection.provider.as_deref();
        let is_link = provider.is_some_and(|name| vocabulary.providers.power_query.contains(name));
        item.is_cache |=
            is_link || destination(&item.connection).is_some_and(|own| destinations.contains(&own));
    }
}

/// The server and the database, in lower case.
fn destination(connection: &Connection) -> Option<[Option<String>; 2]> {
    let names = [&connection.server, &connection.database]
        .map(|name| name.as_deref().map(str::to_lowercase));
    names.iter().any(Option::is_some).then_some(names)
}
