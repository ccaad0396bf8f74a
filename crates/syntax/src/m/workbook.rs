//! `Excel.CurrentWorkbook()`, through which queries read the cells of their own workbook.

use std::rc::Rc;

use connlint_model::{Cell, NamedRange};
use connlint_source::Text;

use super::evaluate::Evaluator;
use super::value::{Cells, Table, Value};

/// The function, as queries call it.
pub const WORKBOOK_FUNCTION: &str = "Excel.CurrentWorkbook";
/// The columns of its result.
const NAME_COLUMN: &str = "Name";
const CONTENT_COLUMN: &str = "Content";
/// What stands for any cell of a marked range. No grammar takes it apart.
const MARK: &str = "cell";

impl Evaluator<'_> {
    /// `Excel.CurrentWorkbook(){[Name = …]}`.
    pub fn workbook_row(&mut self, selector: &Value) -> Option<Value> {
        let name = self.field(selector, NAME_COLUMN).text().cloned()?;
        let content = match self.cells {
            Cells::Unknown => return None,
            Cells::Marked => {
                self.range_names.push(Rc::clone(&name));
                Value::Range(Rc::new(Text::derived(MARK, name.span())))
            }
            Cells::Known(ranges) => self.table_of_range(
                ranges.iter().find(|range| range.name.eq_ignore_ascii_case(&name))?,
            )?,
        };
        let column = Rc::new(Text::derived(CONTENT_COLUMN, name.span()));
        Some(Value::Record(Rc::new(vec![(column, self.known_slot(content))])))
    }

    fn table_of_range(&mut self, range: &NamedRange) -> Option<Value> {
        let first = range.rows.first()?;
        self.pay_for_cells(range.rows.len() * first.len())?;
        let column = |(index, cell): (usize, &Option<Cell>)| match cell
            .as_ref()
            .filter(|_| range.has_header)
        {
            Some(header) => Rc::new(header.text.clone()),
            None => Table::numbered_column(index),
        };
        let columns: Vec<_> = first.iter().enumerate().map(column).collect();
        let mut rows = Vec::new();
        for row in &range.rows[usize::from(range.has_header)..] {
            let values = row.iter().map(|cell| {
                cell.as_ref().map_or(Value::Null, |cell| Value::Scalar(Rc::new(cell.text.clone())))
            });
            rows.push(
                columns.iter().cloned().zip(values.map(|value| self.known_slot(value))).collect(),
            );
        }
        Some(Table::of(rows).into())
    }
}
