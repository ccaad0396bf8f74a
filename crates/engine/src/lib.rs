//! The rule language: TOML rules and facts in, findings out. It knows no file format.
//!
//! This crate is internal to connlint and promises no stable API.

mod condition;
mod example;
mod field;
mod judge;
mod lazy_shape;
mod list_examples;
mod lists;
mod located;
mod loopback;
mod released_rules;
mod repair;
mod rule;
mod rule_file;
mod rule_set;
mod subject;
mod template;
mod toml_file;

pub use example::{Encoding, Example, Mashup};
pub use judge::{IdleComment, Verdict, judge};
pub use located::Located;
pub use rule::Rule;
pub use rule_file::RuleFile;
pub use rule_set::RuleSet;
pub use toml_file::{FileError, TomlFile};
