//! Tolerant parsers for the languages inside connection files. Every value keeps the place in
//! the file that it came from.
//!
//! This crate is internal to connlint and promises no stable API.

pub mod connection_string;
pub mod encoding;
pub mod json;
pub mod m;
pub mod prose;
pub mod sql;
mod text;
pub mod url;
pub mod xml;

pub use text::{Pair, Text, UNKNOWN, contains_ignore_case, strip_prefix_ignore_case};
