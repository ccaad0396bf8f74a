//! Applies a query's functions to the rows of a table or the items of a list, as `each` does.

use std::rc::Rc;

use super::evaluate::{Evaluator, Pending};
use super::tree::{Expr, ExprId};
use super::value::{SlotId, Value};

/// The memory that a cell takes, with its slot.
const CELL_SIZE: usize = 128;

impl Evaluator<'_> {
    /// Whether so many cells may be built or looked at, for use with `?`.
    pub fn pay_for_cells(&mut self, cells: usize) -> Option<()> {
        let left = self.row_fuel.checked_sub(cells);
        self.row_fuel = left.unwrap_or_default();
        self.is_out_of_row_fuel |= left.is_none();
        left.map(|_| (self.before_building)(cells * CELL_SIZE))
    }

    /// A slot with the value of `slot`, which notes the literals that are read through it.
    pub fn cell(&mut self, slot: SlotId) -> SlotId {
        if self.slots[slot].is_unread_cell() { slot } else { self.lazy_slot(Pending::Cell(slot)) }
    }

    pub fn read_cell(&mut self, slot: SlotId) -> Value {
        let value = self.force(slot);
        self.as_cells(&value)
    }

    pub fn as_cells(&mut self, value: &Value) -> Value {
        self.has_read_cell = true;
        match value {
            Value::Either(all) => Value::either(all.iter().map(|single| self.as_cell(single))),
            single => self.as_cell(single),
        }
    }

    fn as_cell(&mut self, value: &Value) -> Value {
        match value {
            Value::Record(fields) if self.pay_for_cells(fields.len()).is_some() => {
                let cells = fields.iter().map(|(name, slot)| (Rc::clone(name), self.cell(*slot)));
                return Value::Record(Rc::new(cells.collect()));
            }
            Value::List(items) if self.pay_for_cells(items.len()).is_some() => {
                return Value::List(Rc::new(items.iter().map(|&item| self.cell(item)).collect()));
            }
            _ => {}
        }
        if let Some(text) =
            value.text().filter(|text| self.pay_for_cells(text.stretches()).is_some())
        {
            text.as_slice().spans().into_iter().for_each(|span| self.tabulated.insert(span));
        }
        value.clone()
    }

    /// Any of the items or fields, where the query picks one by what is only known at refresh.
    pub fn any_cell(&mut self, slots: &[SlotId]) -> Option<Value> {
        self.pay_for_cells(slots.len())?;
        Some(Value::either(slots.iter().map(|&slot| self.read_cell(slot)).chain([Value::Unknown])))
    }

    pub fn apply_to_row(&mut self, function: &Value, row: Value) -> Value {
        let (&Value::Function(function, closure), Some(())) = (function, self.pay_for_cells(1))
        else {
            return Value::Unknown;
        };
        let outer = self.frame;
        self.frame.is_for_row = true;
        let result = self.apply(function, closure, vec![row]);
        self.frame = outer;
        self.as_cells(&result)
    }

    /// Whether the function calls a data source, or another of the file's functions that might.
    /// Any other is only applied to a row when something needs its result.
    pub fn may_fetch(&mut self, function: &Value) -> bool {
        let &Value::Function(end, _) = function else { return false };
        let Expr::Function { first, .. } = self.tree[end] else { return false };
        self.pay_for_cells(end - first).is_some()
            && self.tree[first..end].iter().any(|expr| match expr {
                Expr::Call(callee, _) => self.may_be_source(*callee),
                _ => false,
            })
    }

    /// The library's functions have a dot or a `#` in their names.
    fn may_be_source(&self, callee: ExprId) -> bool {
        let Expr::Name { name, .. } = &self.tree[callee] else { return true };
        !name.contains(['.', '#']) || (self.is_reported)(name)
    }
}
