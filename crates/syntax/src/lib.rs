//! Tolerant grammars for the languages inside connection files. They take text apart and keep
//! the place of every piece. What a key means is for the analysis to say.
//!
//! This crate is internal to connlint and promises no stable API.

pub mod code;
pub mod command_line;
pub mod conflict;
pub mod connection_string;
mod directive;
pub mod graphql;
pub mod json;
pub mod m;
pub mod multipart;
pub mod prose;
mod quote;
pub mod sql;
pub mod tmdl;
pub mod url;
pub mod xml;

#[cfg(test)]
mod testing {
    use connlint_source::{Pair, PartId, Text};

    pub fn text(string: &str) -> Text {
        Text::of_part(string, PartId(0))
    }

    pub fn shown(pairs: &[Pair]) -> Vec<String> {
        pairs.iter().map(|pair| format!("{}→{}", &*pair.key, &*pair.value)).collect()
    }
}
