//! The few cells of a workbook that its queries take a secret from.

use connlint_source::Text;

/// A table or a defined name, as `Excel.CurrentWorkbook()` gives it.
#[derive(Debug, Default)]
pub struct NamedRange {
    /// What the queries call it.
    pub name: String,
    /// Whether its first row names the columns.
    pub has_header: bool,
    /// Each as wide as the range, with `None` for an empty cell.
    pub rows: Vec<Vec<Option<Cell>>>,
}

/// A cell with a value.
#[derive(Clone, Debug)]
pub struct Cell {
    /// Such as `Settings!B2`.
    pub name: String,
    /// It stands for the cell's place in its sheet.
    pub text: Text,
}
