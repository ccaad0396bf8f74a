//! `metadata.sqlitedb`, in which a tabular model keeps its objects. Columns come and go between
//! versions, so each is optional.

use std::collections::HashMap;

use connlint_containers::sqlite::{Database, Row};
use connlint_model::{Flag, Fragment, RawItem, Skip};
use connlint_source::{PartId, Span, Text};

use super::sealed::Key;
use super::{leftovers, query};
use crate::power_bi::{data_source, dax, json_properties, partition};
use crate::reader::Output;

/// A partition's types that have a source. The oldest files have another name for the column.
const NATIVE_QUERY: i64 = 1;
const M_QUERY: i64 = 4;
const TYPE_COLUMNS: [&str; 2] = ["Type", "BindingType"];

/// Of a data source. The last three hold JSON.
const SOURCE_COLUMNS: [&str; 8] = [
    "ConnectionString",
    "Provider",
    "Description",
    "Account",
    "Password",
    "ConnectionDetails",
    "Credential",
    "Options",
];
const POLICY_COLUMNS: [&str; 2] = ["SourceExpression", "PollingExpression"];

/// What was read before an error is kept.
pub(super) fn read(
    bytes: Vec<u8>,
    part: PartId,
    key: &Key,
    output: &mut Output,
) -> Result<(), Skip> {
    let mut database = Database::open(&bytes)?;
    let mut model = Model { part, key, output, table_names: HashMap::new() };
    let results = [
        database.read("Table", |row| model.table(row)),
        database.read("Expression", |row| model.query(row, name(row), "Expression")),
        database.read("Partition", |row| model.partition(row)),
        database.read("RefreshPolicy", |row| model.refresh_policy(row)),
        database.read("Measure", |row| model.dax(row, "Expression")),
        database.read("Column", |row| model.dax(row, "Expression")),
        database.read("DataSource", |row| model.data_source(row)),
    ];
    results.into_iter().collect::<Result<(), Skip>>()?;
    let whole = Span::derived(part, 0..bytes.len());
    let free_space = database.into_free_space()?.text_of(bytes);
    output.children.extend(leftovers::child(&free_space, key, whole));
    Ok(())
}

struct Model<'a> {
    part: PartId,
    key: &'a Key,
    output: &'a mut Output,
    table_names: HashMap<i64, String>,
}

fn name(row: &Row<'_>) -> String {
    row.text("Name").unwrap_or_default().to_owned()
}

impl Model<'_> {
    fn span(&self, row: &Row<'_>) -> Span {
        Span::derived(self.part, row.place.clone())
    }

    fn table(&mut self, row: &Row<'_>) {
        if self.output.take(1) {
            self.table_names.insert(row.id, name(row));
        }
    }

    /// Users know a partition by its table.
    fn table_name(&self, row: &Row<'_>) -> String {
        let table = row.number("TableID").and_then(|id| self.table_names.get(&id));
        table.cloned().unwrap_or_else(|| name(row))
    }

    fn query(&mut self, row: &Row<'_>, name: String, column: &str) {
        if let Some(formula) = row.text(column)
            && self.output.take(query::PIECES + name.len())
        {
            self.output.children.push(query::child(&name, formula, self.span(row)));
        }
    }

    fn partition(&mut self, row: &Row<'_>) {
        let span = self.span(row);
        match (
            TYPE_COLUMNS.iter().find_map(|column| row.number(column)),
            row.text("QueryDefinition"),
        ) {
            (Some(M_QUERY), Some(_)) => self.query(row, self.table_name(row), "QueryDefinition"),
            (Some(NATIVE_QUERY), Some(sql)) => {
                self.output.add(partition(&self.table_name(row), Text::derived(sql, span)))
            }
            _ => self.dax(row, "QueryDefinition"),
        }
        // The last refresh's error may quote an address.
        if let Some(message) = row.text("ErrorMessage") {
            let fragments = vec![
                Fragment::Label(Text::derived(self.table_name(row), span)),
                Fragment::Literal(Text::derived(message, span)),
            ];
            self.output.add(RawItem { is_cache: true, ..RawItem::new("table", span, fragments) });
        }
    }

    fn dax(&mut self, row: &Row<'_>, column: &str) {
        let formula = row.text(column).map(|formula| Text::derived(formula, self.span(row)));
        if let Some(item) =
            formula.and_then(|formula| dax::addresses(&self.table_name(row), formula))
        {
            self.output.add(item);
        }
    }

    fn refresh_policy(&mut self, row: &Row<'_>) {
        for column in POLICY_COLUMNS {
            self.query(row, self.table_name(row), column);
        }
    }

    fn data_source(&mut self, row: &Row<'_>) {
        let span = self.span(row);
        let mut properties = Vec::new();
        for column in SOURCE_COLUMNS {
            match self.key.property(column, row.text(column).unwrap_or_default(), span) {
                Ok(pair) => properties.extend(pair.into_iter().flat_map(json_properties)),
                Err(skip) => self.output.skip(skip),
            }
        }
        let mut source = data_source(span, Text::derived(name(row), span), properties);
        source.fragments.push(Fragment::Flag(Flag::MayRestate));
        self.output.add(source);
        self.query(row, name(row), "ContextExpression");
    }
}

#[test]
fn each_kind_of_row_gives_its_fragments_and_an_empty_password_gives_none() {
    use connlint_fixtures::data_model::Model;
    let model = Model {
        queries: vec![("Key", "1")],
        tables: vec![("Sales", "2")],
        native_queries: vec![("Old", "SELECT 1")],
        sources: vec![("S", "Server=h", "")],
        ..Model::default()
    };
    let output = crate::testing::read(&super::ModelBackup, "DataModel", model.xpress9());
    assert_eq!(
        output.described(),
        [
            "Label(Old)",
            "Sql(SELECT 1)",
            "Name(S)",
            "ConnectionString(Server=h)",
            "Flag(MayRestate)"
        ]
    );
    let titles: Vec<_> =
        output.children.iter().filter_map(|child| child.title.as_deref()).collect();
    assert_eq!(titles, ["Key", "Sales"]);
}
