//! Picks rows, columns and cells out of a table.

use std::rc::Rc;

use crate::m::evaluate::Evaluator;
use crate::m::value::{Fields, SlotId, Table, Value};

/// What `Record.ToTable` and `Record.FromTable` call the two columns.
pub(super) const NAME_COLUMN: &str = "Name";
pub(super) const VALUE_COLUMN: &str = "Value";

impl Evaluator<'_> {
    pub(super) fn record_of_table(&mut self, table: &Table) -> Option<Value> {
        self.pay_for_cells(table.size())?;
        let mut fields = Vec::new();
        for row in &table.rows {
            let name = self.force(find(row, NAME_COLUMN)?);
            fields.push((Rc::clone(name.text()?), find(row, VALUE_COLUMN)?));
        }
        Some(Value::Record(Rc::new(fields)))
    }

    pub(super) fn row_slots(&mut self, table: &Table) -> Option<Vec<SlotId>> {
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
    pub(super) fn row_at(&self, table: &Table, index: Option<usize>) -> Value {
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

pub(super) fn cells(row: &Fields) -> impl Iterator<Item = SlotId> {
    row.iter().map(|&(_, cell)| cell)
}

pub(super) fn find(row: &Fields, column: &str) -> Option<SlotId> {
    row.iter().rfind(|(name, _)| name.as_str() == column).map(|&(_, cell)| cell)
}
