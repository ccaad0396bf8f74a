//! Tables that a query spells out, and the functions that hand their cells to other code.
//!
//! This work has a budget of its own. Where that runs out, a table is unknown like any other, and
//! its literals are still checked by themselves.

use std::rc::Rc;

use connlint_source::Text;

use super::evaluate::{Evaluator, Pending};
use super::value::{Fields, SlotId, Table, Value};

/// Their result has no row and no cell that their first argument lacks, or none that is known.
const KEEP_ROWS: &[&str] = &[
    "Table.Buffer",
    "Table.TransformColumnTypes",
    "Table.SelectColumns",
    "Table.RemoveColumns",
    "Table.ReorderColumns",
    "Table.AddIndexColumn",
    "Table.ExpandRecordColumn",
    "Table.ExpandListColumn",
    "Table.ExpandTableColumn",
];
/// The same, but which row comes first is no longer known.
const SHUFFLE_ROWS: &[&str] = &["Table.Sort", "Table.Distinct", "Table.Skip", "Table.ReverseRows"];
/// What `Record.ToTable` and `Record.FromTable` call the two columns.
const NAME_COLUMN: &str = "Name";
const VALUE_COLUMN: &str = "Value";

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
            ("Table.AddColumn", [table, column, function, ..]) => {
                self.add_column(table, column.text()?, function)
            }
            ("List.Transform", [Value::List(items), function]) => self.transform(items, function),
            ("List.First" | "List.Single", [Value::List(items), ..]) => {
                Some(self.read_cell(*items.first()?))
            }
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
            _ if SHUFFLE_ROWS.contains(&name) => {
                self.pay_for_cells(table.rows.len())?;
                Some(Table { is_in_order: false, ..Table::clone(table) }.into())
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
            _ => None,
        }
    }

    fn lists(&mut self, slots: &[SlotId]) -> Option<Vec<Vec<SlotId>>> {
        let mut lists = Vec::new();
        for &slot in slots {
            let Value::List(items) = self.force(slot) else { return None };
            self.pay_for_cells(items.len() + 1)?;
            lists.push(items.to_vec());
        }
        Some(lists)
    }

    fn table_of_lists(&mut self, rows: &[SlotId], columns: Option<&Value>) -> Option<Value> {
        let rows = self.lists(rows)?;
        self.table_of_cells(&rows, columns)
    }

    /// Columns without a name are `Column1` and so on.
    fn table_of_cells(&mut self, rows: &[Vec<SlotId>], columns: Option<&Value>) -> Option<Value> {
        let mut names = match columns {
            Some(Value::List(names)) => self.names(names)?,
            Some(Value::Columns(names)) => names.to_vec(),
            _ => Vec::new(),
        };
        let width = rows.iter().map(Vec::len).max().unwrap_or_default();
        self.pay_for_cells(names.len() + rows.len())?;
        let numbered =
            |index: usize| Text::derived(format!("Column{}", index + 1), Default::default());
        names.extend((names.len()..width).map(numbered).map(Rc::new));
        let named = |row: &Vec<SlotId>| names.iter().cloned().zip(row.iter().copied()).collect();
        Some(self.written_table(rows.iter().map(named).collect()))
    }

    fn table_of_records(&mut self, records: &[SlotId]) -> Option<Value> {
        let mut rows = Vec::new();
        for &slot in records {
            let Value::Record(fields) = self.force(slot) else { return None };
            self.pay_for_cells(fields.len() + 1)?;
            rows.push(fields.to_vec());
        }
        Some(self.written_table(rows))
    }

    fn table_of_fields(&mut self, fields: &Fields) -> Option<Value> {
        self.pay_for_cells(fields.len())?;
        let mut rows = Vec::new();
        for (name, value) in fields {
            let column = |column| Rc::new(Text::derived(column, name.span()));
            let name = self.known_slot(Value::Scalar(Rc::clone(name)));
            rows.push(vec![(column(NAME_COLUMN), name), (column(VALUE_COLUMN), self.cell(*value))]);
        }
        Some(Table::of(rows).into())
    }

    fn written_table(&mut self, rows: Vec<Fields>) -> Value {
        let rows = rows.into_iter().map(|row| {
            self.written_rows.push((self.frame.context, row.clone()));
            row.into_iter().map(|(column, slot)| (column, self.cell(slot))).collect()
        });
        Table::of(rows.collect()).into()
    }

    fn names(&mut self, slots: &[SlotId]) -> Option<Vec<Rc<Text>>> {
        self.pay_for_cells(slots.len())?;
        slots.iter().map(|&slot| self.force(slot).text().cloned()).collect()
    }

    /// A table that is not known stands as one row, of which only the added cells are.
    fn add_column(&mut self, table: &Value, column: &Rc<Text>, function: &Value) -> Option<Value> {
        let mut table = match table {
            Value::Table(table) => {
                self.pay_for_cells(table.size())?;
                Table::clone(table)
            }
            other => Table {
                is_in_order: false,
                is_fetched: other.is_fetched(),
                ..Table::of(vec![Fields::new()])
            },
        };
        let may_fetch = self.may_fetch(function);
        for row in &mut table.rows {
            let cell = self
                .lazy_slot(Pending::Application(function.clone(), Value::Record(Rc::clone(row))));
            if may_fetch && !row.is_empty() {
                self.force(cell);
            }
            Rc::make_mut(row).push((Rc::clone(column), cell));
        }
        Some(table.into())
    }

    fn transform(&mut self, items: &[SlotId], function: &Value) -> Option<Value> {
        self.pay_for_cells(items.len())?;
        let may_fetch = self.may_fetch(function);
        let mut results = Vec::new();
        for &item in items {
            let result = self.lazy_slot(Pending::Transformation(function.clone(), item));
            if may_fetch {
                self.force(result);
            }
            results.push(result);
        }
        Some(Value::List(Rc::new(results)))
    }

    /// A row stays unless it is known to fail the condition.
    fn select_rows(&mut self, table: &Table, condition: &Value) -> Option<Value> {
        self.pay_for_cells(table.rows.len())?;
        let mut selected = Table { rows: Vec::new(), ..*table };
        for row in &table.rows {
            match self.apply_to_row(condition, Value::Record(Rc::clone(row))) {
                Value::Truth(false) => continue,
                Value::Truth(true) => {}
                _ => selected.is_in_order = false,
            }
            selected.rows.push(Rc::clone(row));
        }
        // Where the budget ran out, rows have stayed only because they were not looked at.
        self.pay_for_cells(1)?;
        Some(selected.into())
    }

    /// `renames` is one pair of the old and the new name, or a list of such pairs.
    fn rename(&mut self, table: &Table, renames: &[SlotId]) -> Option<Value> {
        let mut renamed = table.clone();
        for pair in self.lists(renames).unwrap_or_else(|| vec![renames.to_vec()]) {
            let [old, new] = <[_; 2]>::try_from(self.names(&pair)?).ok()?;
            self.pay_for_cells(table.size())?;
            let cells = renamed.rows.iter_mut().flat_map(|row| Rc::make_mut(row));
            for (column, _) in cells.filter(|(column, _)| column.as_str() == old.as_str()) {
                *column = Rc::clone(&new);
            }
        }
        Some(renamed.into())
    }

    fn promote_headers(&mut self, table: &Table) -> Option<Value> {
        self.pay_for_cells(table.size())?;
        let (header, rows) = table.rows.split_first().filter(|_| table.is_in_order)?;
        let names = self.names(&cells(header).collect::<Vec<_>>())?;
        let named = |row: &Rc<Fields>| names.iter().cloned().zip(cells(row)).collect();
        Some(Table::of(rows.iter().map(named).collect()).into())
    }

    fn record_of_table(&mut self, table: &Table) -> Option<Value> {
        self.pay_for_cells(table.size())?;
        let mut fields = Vec::new();
        for row in &table.rows {
            let name = self.force(find(row, NAME_COLUMN)?);
            fields.push((Rc::clone(name.text()?), find(row, VALUE_COLUMN)?));
        }
        Some(Value::Record(Rc::new(fields)))
    }

    fn row_slots(&mut self, table: &Table) -> Option<Vec<SlotId>> {
        self.pay_for_cells(table.rows.len())?;
        let rows = table.rows.iter().map(|row| Value::Record(Rc::clone(row)));
        Some(rows.map(|row| self.known_slot(row)).collect())
    }

    /// `table[name]`. Of rows in an unknown order, each item may be any of the cells.
    pub fn column(&mut self, table: &Table, name: &str) -> Option<Value> {
        self.pay_for_cells(table.size())?;
        let mut cells = table.rows.iter().map(|row| find(row, name)).collect::<Option<Vec<_>>>()?;
        if !table.is_in_order {
            let any = Value::either(cells.iter().map(|&cell| self.force(cell)));
            cells.insert(0, self.known_slot(any));
        }
        Some(Value::List(Rc::new(cells)))
    }

    /// `table{index}`, where the index is a number or a record of the values to look for.
    pub fn row(&mut self, table: &Table, index: &Value) -> Value {
        let Value::Record(wanted) = index else {
            return self.row_at(table, index.text().and_then(|number| number.parse().ok()));
        };
        let mut matching = Table { rows: Vec::new(), ..*table };
        if self.pay_for_cells(table.size() * wanted.len()).is_some() {
            matching
                .rows
                .extend(table.rows.iter().filter(|row| self.may_match(row, wanted)).cloned());
        }
        self.row_at(&matching, None)
    }

    fn may_match(&mut self, row: &Fields, wanted: &Fields) -> bool {
        wanted.iter().all(|(column, value)| {
            let cell = find(row, column).map_or(Value::Unknown, |cell| self.force(cell));
            cell.equals(&self.force(*value)) != Some(false)
        })
    }

    /// Any of the rows, where the index or their order is not known.
    fn row_at(&self, table: &Table, index: Option<usize>) -> Value {
        let rows = match index.filter(|_| table.is_in_order) {
            Some(index) => table.rows.get(index).map(std::slice::from_ref).unwrap_or_default(),
            None => &table.rows,
        };
        let unknown = if table.is_fetched {
            Some(Value::Fetched)
        } else {
            rows.is_empty().then_some(Value::Unknown)
        };
        Value::either(rows.iter().cloned().map(Value::Record).chain(unknown))
    }
}

fn cells(row: &Fields) -> impl Iterator<Item = SlotId> {
    row.iter().map(|&(_, cell)| cell)
}

fn find(row: &Fields, column: &str) -> Option<SlotId> {
    row.iter().rfind(|(name, _)| name.as_str() == column).map(|&(_, cell)| cell)
}

/// As many rows as the shortest column has cells.
fn transposed(columns: &[Vec<SlotId>]) -> Vec<Vec<SlotId>> {
    let height = columns.iter().map(Vec::len).min().unwrap_or_default();
    (0..height).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
}
