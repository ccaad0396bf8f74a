//! Builds the tables that a query spells out.

use std::rc::Rc;

use connlint_source::Text;

use super::lookup::{NAME_COLUMN, VALUE_COLUMN};
use crate::m::evaluate::Evaluator;
use crate::m::value::{Fields, SlotId, Table, Value};

impl Evaluator<'_> {
    pub(super) fn lists(&mut self, slots: &[SlotId]) -> Option<Vec<Vec<SlotId>>> {
        let mut lists = Vec::new();
        for &slot in slots {
            let Value::List(items) = self.force(slot) else { return None };
            self.pay_for_cells(items.len() + 1)?;
            lists.push(items.to_vec());
        }
        Some(lists)
    }

    pub(super) fn table_of_lists(
        &mut self,
        rows: &[SlotId],
        columns: Option<&Value>,
    ) -> Option<Value> {
        let rows = self.lists(rows)?;
        self.table_of_cells(&rows, columns)
    }

    pub(super) fn table_of_cells(
        &mut self,
        rows: &[Vec<SlotId>],
        columns: Option<&Value>,
    ) -> Option<Value> {
        let mut names = match columns {
            Some(Value::List(names)) => self.names(names)?,
            Some(Value::Columns(names)) => names.to_vec(),
            _ => Vec::new(),
        };
        let width = rows.iter().map(Vec::len).max().unwrap_or_default();
        self.pay_for_cells(names.len() + rows.len())?;
        names.extend((names.len()..width).map(Table::numbered_column));
        let named = |row: &Vec<SlotId>| names.iter().cloned().zip(row.iter().copied()).collect();
        Some(self.written_table(rows.iter().map(named).collect()))
    }

    pub(super) fn table_of_records(&mut self, records: &[SlotId]) -> Option<Value> {
        let mut rows = Vec::new();
        for &slot in records {
            let Value::Record(fields) = self.force(slot) else { return None };
            self.pay_for_cells(fields.len() + 1)?;
            rows.push(fields.to_vec());
        }
        Some(self.written_table(rows))
    }

    pub(super) fn table_of_fields(&mut self, fields: &Fields) -> Option<Value> {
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

    pub(super) fn names(&mut self, slots: &[SlotId]) -> Option<Vec<Rc<Text>>> {
        self.pay_for_cells(slots.len())?;
        slots.iter().map(|&slot| self.force(slot).text().cloned()).collect()
    }

    pub(super) fn record_of_list(&mut self, items: &[SlotId], names: &[SlotId]) -> Option<Value> {
        let names = self.names(names)?;
        let fields = names.into_iter().zip(items).map(|(name, &item)| (name, self.cell(item)));
        Some(Value::Record(Rc::new(fields.collect())))
    }
}

/// As many rows as the shortest column has cells.
pub(super) fn transposed(columns: &[Vec<SlotId>]) -> Vec<Vec<SlotId>> {
    let height = columns.iter().map(Vec::len).min().unwrap_or_default();
    (0..height).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
}
