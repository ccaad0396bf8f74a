//! What names and values mean: the lists of keys, providers and values that analysis, rules and
//! masking share, and the reading of a name's words and of a value's shape. The entries stand
//! once, as data under `rules/lists/`.
//!
//! This crate is internal to connlint and promises no stable API.

mod endings;
mod key_form;
mod known_names;
mod letter_pairs;
mod list;
mod name;
mod placeholder;
mod randomness;
mod shape;
mod vocabulary;
mod words;

pub use key_form::{could_be_key, is_key_character, looks_like_key};
pub use list::{Entries, List, Pattern};
pub use name::Names;
pub use randomness::is_random;
pub use shape::{Shapes, is_mixed};
pub use vocabulary::{Keys, Providers, Values, Vocabulary};
pub use words::keyword;
