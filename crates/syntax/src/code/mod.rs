//! One reader for the literals of macros, scripts and expressions. It knows strings, comments,
//! assignments, calls and concatenation, and takes the rest of a language from a small table.
//! Nothing is executed: what is not a literal, or a name that was given one, is a gap.

mod expressions;
mod grammar;
mod lexer;
mod parser;
mod result;
mod statements;
mod strings;
mod values;

pub use lexer::literals_with_gaps;
pub use result::{Comment, Node, Procedure, Value};
pub use statements::read;

#[cfg(test)]
mod tests;
