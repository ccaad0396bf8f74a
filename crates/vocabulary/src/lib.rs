//! The lists of keys, providers and values that analysis, rules and masking share. Their entries
//! stand once, as data under `rules/lists/`; this crate only matches against them.
//!
//! This crate is internal to connlint and promises no stable API.

mod key_shape;
mod list;
mod vocabulary;
mod words;

pub use key_shape::{could_be_key, looks_random};
pub use list::{List, Pattern};
pub use vocabulary::{Keys, Providers, Values, Vocabulary};
pub use words::keyword;
