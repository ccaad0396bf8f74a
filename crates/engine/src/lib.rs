//! The rule language: TOML rules and facts in, findings out. It knows no file format.
//!
//! This crate is internal to connlint and promises no stable API.

mod condition;
mod field;
mod judge;
mod list;
mod loopback;
mod ranges;
mod redaction;
mod rule;
mod rule_set;
mod subject;
mod template;
mod toml_file;

pub use judge::{Judged, Verdict};
pub use rule::{Encoding, Example, Mashup, Rule};
pub use rule_set::{RuleFile, RuleSet};
pub use toml_file::{FileError, TomlFile};
