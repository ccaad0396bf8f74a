//! Tables that a query spells out, and the functions that hand their cells to other code.
//!
//! This work has a budget of its own. Where that runs out, a table is unknown like any other, and
//! its literals are still checked by themselves.

mod derived;
mod lookup;
mod written;

use std::rc::Rc;

use super::evaluate::Evaluator;
use super::value::{Table, Value};
use lookup::cells;
use written::transposed;

/// They keep a table's rows, in their order.
const KEEP_ROWS: &[&str] = &[
    "Table.Buffer",
    "Table.TransformColumnTypes",
    "Table.SelectColumns",
    "Table.RemoveColumns",
    "Table.ReorderColumns",
    "Table.AddIndexColumn",
];

impl Evaluator<'_> {
    /// `None` for any other function, and where too little is known.
    pub fn table_function(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        match (name, arguments) {
            ("#table", [columns, Value::List(rows), ..]) => {
                self.table_of_lists(rows, Some(columns))
            }
            ("Table.FromRows", [Value::List(rows), rest @ ..]) => {
                self.table_of_lists(rows, rest.first())
            }
            ("Table.FromList", [Value::List(items), rest @ ..]) => {
                let rows: Vec<_> = items.iter().map(|&item| vec![item]).collect();
                self.table_of_cells(&rows, rest.get(1))
            }
            ("Table.FromColumns", [Value::List(columns), rest @ ..]) => {
                let rows = transposed(&self.lists(columns)?);
                self.table_of_cells(&rows, rest.first())
            }
            ("Table.FromRecords", [Value::List(records), ..]) => self.table_of_records(records),
            ("Record.ToTable", [Value::Record(fields)]) => self.table_of_fields(fields),
            ("Table.AddColumn" | "List.Transform", [range @ Value::Range(_), rest @ ..]) => {
                let function =
                    rest.iter().find(|argument| matches!(argument, Value::Function(..)))?;
                self.apply_to_row(function, range.clone());
                None
            }
            ("Table.AddColumn", [table, column, function, ..]) => {
                self.add_column(table, column.text()?, function)
            }
            ("List.Transform", [Value::List(items), function]) => self.transform(items, function),
            ("List.First" | "List.Single", [Value::List(items), ..]) => {
                Some(self.read_cell(*items.first()?))
            }
            ("List.Last", [Value::List(items), ..]) => Some(self.read_cell(*items.last()?)),
            ("List.Select", [Value::List(items), condition]) => self.select_items(items, condition),
            ("Record.FromList", [Value::List(items), Value::List(names)]) => {
                self.record_of_list(items, names)
            }
            ("Table.Combine", [Value::List(tables), ..]) => self.combine_tables(tables),
            (_, [Value::Table(table), rest @ ..]) => self.function_of_table(name, table, rest),
            _ => None,
        }
    }

    fn function_of_table(
        &mut self,
        name: &str,
        table: &Rc<Table>,
        rest: &[Value],
    ) -> Option<Value> {
        match (name, rest) {
            _ if KEEP_ROWS.contains(&name) => Some(Value::Table(Rc::clone(table))),
            ("Table.TransformColumns", [Value::List(operations), ..]) => {
                self.transform_columns(table, operations)?;
                Some(Value::Table(Rc::clone(table)))
            }
            ("Table.FirstValue", _) if table.is_in_order => {
                Some(self.force(cells(table.rows.first()?).next()?))
            }
            ("Table.SelectRows", [condition]) => self.select_rows(table, condition),
            ("Table.RenameColumns", [Value::List(renames), ..]) => self.rename(table, renames),
            ("Table.PromoteHeaders", _) => self.promote_headers(table),
            ("Table.First" | "Table.SingleRow", _) => Some(self.row_at(table, Some(0))),
            ("Table.Column", [column]) => self.column(table, column.text()?),
            ("Table.ToRecords", []) => Some(Value::List(Rc::new(self.row_slots(table)?))),
            ("Table.TransformRows", [function]) => {
                let rows = self.row_slots(table)?;
                self.transform(&rows, function)
            }
            ("Record.FromTable", []) => self.record_of_table(table),
            _ if name.starts_with("Table.") => self.shuffled(table, rest),
            _ => None,
        }
    }
}
