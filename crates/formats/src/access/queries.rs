//! `MSysQueries`, which keeps each saved query as a row for each of its clauses.

use connlint_containers::access::{Database, Row};
use connlint_model::{Dialect, Fragment, RawItem, Skip};
use connlint_source::{PartId, Text};

use super::catalog::{Catalog, span};
use crate::reader::Output;

/// The row that gives the kind of query. A pass-through query has its string and its SQL there.
const KIND_ROW: i32 = 1;
/// The row that names another database for the whole query.
const SOURCE_ROW: i32 = 4;

pub(super) fn read(
    database: &mut Database,
    catalog: &Catalog,
    part: PartId,
    output: &mut Output,
) -> Result<(), Skip> {
    let Some(&page) = catalog.system_tables.get("MSysQueries") else { return Ok(()) };
    database.read(page, &["ObjectId", "Attribute", "Name1", "Expression"], |row| {
        let name = row.number("ObjectId").and_then(|id| catalog.query_names.get(&id));
        let name = Text::derived(name.map_or("", String::as_str), span(part, &row, 0));
        if let Some(item) = item(part, &row, name) {
            output.add(item);
        }
    })
}

fn item(part: PartId, row: &Row<'_>, name: Text) -> Option<RawItem> {
    let text =
        |index, column| row.text(column).map(|text| Text::derived(text, span(part, row, index)));
    let (first, expression) = (text(1, "Name1"), text(2, "Expression"));
    let attribute = row.number("Attribute")?;
    let (string, sql) = match attribute {
        KIND_ROW if first.as_ref().is_some_and(|first| first.contains(';')) => (first, expression),
        SOURCE_ROW if expression.is_some() => (expression, None),
        // Any clause may have a string of its own, as in `FROM [ODBC;DSN=a].Orders`.
        _ => (None, [first, expression].into_iter().flatten().find(|clause| clause.contains(';'))),
    };
    let place = name.span();
    let is_connection = string.is_some();
    let mut fragments = vec![Fragment::Name(name)];
    fragments.extend(string.map(|string| Fragment::ConnectionString(string, Some(Dialect::Odbc))));
    // Changing data is as much a saved query's job as reading it.
    fragments.extend(sql.map(Fragment::JobSql));
    (fragments.len() > 1)
        .then_some(RawItem { is_connection, ..RawItem::new("query", place, fragments) })
}
