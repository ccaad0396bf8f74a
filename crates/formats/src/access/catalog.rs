//! `MSysObjects`, which lists a database's objects and holds the source of each linked table.

use std::collections::HashMap;

use connlint_containers::access::{CATALOG_PAGE, Database, Row};
use connlint_model::{Dialect, Fragment, RawItem, Skip};
use connlint_source::{Offset, PartId, Span, Text};
use connlint_syntax::connection_string;

use crate::reader::Output;

/// Types of object.
const TABLE: i32 = 1;
const ODBC_LINK: i32 = 4;
const QUERY: i32 = 5;
const FILE_LINK: i32 = 6;
const MODULE: i32 = -32761;
/// The bits of a table's id that give the page of its definition.
const PAGE_BITS: u32 = 0x00FF_FFFF;
const SYSTEM_PREFIX: &str = "MSys";

/// What a link to another database says, or leaves unsaid, in front of its settings.
const OWN_DRIVER: &str = "MS Access";
/// In a link to a text file, this key names the import specification and no data source.
const SPECIFICATION_KEY: &str = "DSN";

#[derive(Default)]
pub(super) struct Catalog {
    /// The page that defines each system table.
    pub system_tables: HashMap<String, u32>,
    pub query_names: HashMap<i32, String>,
    pub has_modules: bool,
}

/// A row's values have no place of their own, so each column gets one byte of the row's page.
/// That keeps them apart.
pub(super) fn span(part: PartId, row: &Row<'_>, column: usize) -> Span {
    const COLUMNS: usize = 4;
    let page = row.page_offset.min(Offset::MAX as u64 / 2) as usize;
    let start = page + usize::from(row.number) * COLUMNS + column;
    Span::derived(part, start..start + 1)
}

/// Adds the linked tables. What was listed before an error is kept.
pub(super) fn read(
    database: &mut Database,
    part: PartId,
    output: &mut Output,
) -> (Catalog, Result<(), Skip>) {
    let mut catalog = Catalog::default();
    let result =
        database.read(CATALOG_PAGE, &["Id", "Name", "Type", "Connect", "Database"], |row| {
            let id = row.number("Id").unwrap_or_default();
            let name = row.text("Name").unwrap_or_default();
            match row.number("Type") {
                Some(TABLE) if name.starts_with(SYSTEM_PREFIX) => {
                    catalog.system_tables.insert(name.to_owned(), id.cast_unsigned() & PAGE_BITS);
                }
                Some(QUERY) => _ = catalog.query_names.insert(id, name.to_owned()),
                Some(MODULE) => catalog.has_modules = true,
                Some(kind @ (ODBC_LINK | FILE_LINK)) => output.add(link(part, &row, kind)),
                _ => {}
            }
        });
    (catalog, result)
}

fn link(part: PartId, row: &Row<'_>, kind: i32) -> RawItem {
    let text =
        |index, column| Text::derived(row.text(column).unwrap_or_default(), span(part, row, index));
    let [name, string, file] =
        [(0, "Name"), (1, "Connect"), (2, "Database")].map(|(index, column)| text(index, column));
    let place = name.span();
    let mut fragments = vec![Fragment::Name(name)];
    if kind == ODBC_LINK {
        fragments.push(Fragment::ConnectionString(string, Some(Dialect::Odbc)));
    } else {
        fragments.extend(file_link(&string));
        fragments.extend((!file.is_empty()).then_some(Fragment::File(file)));
    }
    RawItem { noun: "linked table", ..RawItem::connection(place, fragments) }
}

/// The string opens with its driver, such as `Excel 12.0`, or `ACEWSS` for a SharePoint list.
fn file_link(string: &Text) -> [Fragment; 2] {
    let first = string.as_slice().before(';');
    let driver = if first.contains('=') { first.take(0) } else { first };
    let mut pairs: Vec<_> =
        connection_string::parse(string.as_slice().following(driver), Dialect::Odbc).collect();
    pairs.retain(|pair| !pair.key.eq_ignore_ascii_case(SPECIFICATION_KEY));
    let provider = match driver.is_empty() {
        true => Fragment::DefaultProvider(OWN_DRIVER),
        false => Fragment::Provider(driver.to_text()),
    };
    [provider, Fragment::ConnectionPairs(pairs, Dialect::Odbc)]
}
