//! Power Query M: parsing with recovery, and constant folding. Nothing is executed.
//!
//! [`fold`] visits every expression and works out as much of each value as its literals allow.
//! It knows no data source; the caller says which functions it wants to hear of.

mod comments;
mod entered_data;
mod evaluate;
mod fold;
mod lexer;
mod library;
mod parser;
mod program;
mod recognise;
mod result;
mod rows;
mod table;
mod tree;
mod types;
mod value;
mod workbook;

pub use fold::fold;
pub use recognise::{is_code, is_code_in_named_file};
pub use result::{Argument, Call, Comment, Context, Folded, Query, Variable};
pub use value::Cells;
pub use workbook::WORKBOOK_FUNCTION;

#[cfg(test)]
mod tests;
