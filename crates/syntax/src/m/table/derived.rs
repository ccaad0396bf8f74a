//! Makes a table or a list from another.

use std::rc::Rc;

use connlint_source::Text;

use super::lookup::{cells, find};
use crate::m::evaluate::{Evaluator, Pending};
use crate::m::value::{Fields, SlotId, Table, Value};

impl Evaluator<'_> {
    /// A table that is not known stands as one row, of which only the added cells are.
    pub(super) fn add_column(
        &mut self,
        table: &Value,
        column: &Rc<Text>,
        function: &Value,
    ) -> Option<Value> {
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
            let cell =
                self.lazy_slot(Pending::Application(Rc::new(function.clone()), Rc::clone(row)));
            if may_fetch && !row.is_empty() {
                self.force(cell);
            }
            Rc::make_mut(row).push((Rc::clone(column), cell));
        }
        Some(table.into())
    }

    pub(super) fn transform(&mut self, items: &[SlotId], function: &Value) -> Option<Value> {
        self.pay_for_cells(items.len())?;
        let may_fetch = self.may_fetch(function);
        let mut results = Vec::new();
        for &item in items {
            let result = self.lazy_slot(Pending::Transformation(Rc::new(function.clone()), item));
            if may_fetch {
                self.force(result);
            }
            results.push(result);
        }
        Some(Value::List(Rc::new(results)))
    }

    /// A row stays unless it is known to fail the condition.
    pub(super) fn select_rows(&mut self, table: &Table, condition: &Value) -> Option<Value> {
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
    pub(super) fn rename(&mut self, table: &Table, renames: &[SlotId]) -> Option<Value> {
        let mut renamed = table.clone();
        for pair in self.lists(renames).unwrap_or_else(|| vec![renames.to_vec()]) {
            let [old, new] = <[_; 2]>::try_from(self.names(&pair)?).ok()?;
            self.pay_for_cells(table.size())?;
            let cells = renamed.rows.iter_mut().flat_map(Rc::make_mut);
            for (column, _) in cells.filter(|(column, _)| column.as_str() == old.as_str()) {
                *column = Rc::clone(&new);
            }
        }
        Some(renamed.into())
    }

    pub(super) fn promote_headers(&mut self, table: &Table) -> Option<Value> {
        self.pay_for_cells(table.size())?;
        let (header, rows) = table.rows.split_first().filter(|_| table.is_in_order)?;
        let names = self.names(&cells(header).collect::<Vec<_>>())?;
        let named = |row: &Rc<Fields>| names.iter().cloned().zip(cells(row)).collect();
        Some(Table::of(rows.iter().map(named).collect()).into())
    }

    /// What any other of the library's functions leaves of a table: its cells, in some order.
    pub(super) fn shuffled(&mut self, table: &Table, arguments: &[Value]) -> Option<Value> {
        self.pay_for_cells(table.rows.len())?;
        let is_fetched = table.is_fetched || arguments.iter().any(Value::is_fetched);
        Some(Table { rows: table.rows.clone(), is_in_order: false, is_fetched }.into())
    }

    /// Hands a column's cells to its function. The cells stay as they are written.
    pub(super) fn transform_columns(&mut self, table: &Table, operations: &[SlotId]) -> Option<()> {
        for operation in self.lists(operations).unwrap_or_else(|| vec![operations.to_vec()]) {
            let &[column, function, ..] = operation.as_slice() else { continue };
            let column = self.force(column).text().cloned()?;
            self.pay_for_cells(table.size())?;
            let cells: Vec<_> = table.rows.iter().filter_map(|row| find(row, &column)).collect();
            let function = self.force(function);
            self.transform(&cells, &function)?;
        }
        Some(())
    }

    pub(super) fn combine_tables(&mut self, tables: &[SlotId]) -> Option<Value> {
        self.pay_for_cells(tables.len())?;
        let mut combined = Table::of(Vec::new());
        for &slot in tables {
            let value = self.force(slot);
            combined.is_fetched |= value.is_fetched();
            let Value::Table(table) = value else {
                combined.is_in_order = false;
                continue;
            };
            self.pay_for_cells(table.rows.len())?;
            combined.is_in_order &= table.is_in_order;
            combined.rows.extend(table.rows.iter().cloned());
        }
        Some(combined.into())
    }

    /// Like [`select_rows`](Self::select_rows).
    pub(super) fn select_items(&mut self, items: &[SlotId], condition: &Value) -> Option<Value> {
        self.pay_for_cells(items.len())?;
        let mut selected = Vec::new();
        for &item in items {
            let value = self.force(item);
            if !matches!(self.apply_to_row(condition, value), Value::Truth(false)) {
                selected.push(self.cell(item));
            }
        }
        self.pay_for_cells(1)?;
        Some(Value::List(Rc::new(selected)))
    }
}
