//! A file with a rule or with lists, and its keys.

use std::borrow::Cow;

use serde::Deserialize;

use crate::lists::{ListKeys, SeveralLists};
use crate::rule::RuleKeys;
use crate::toml_file::{FileError, TomlFile};

/// A rule, or lists that rules use.
pub struct RuleFile {
    /// What errors call it.
    pub name: Cow<'static, str>,
    /// Its TOML.
    pub text: Cow<'static, str>,
    /// Of a file that has passed `rules check`, its keys but the examples, in MessagePack. Parsing
    /// the TOML would be a third of a short scan. Its patterns are only compiled when they are needed.
    pub packed: Option<&'static [u8]>,
}

/// What a file holds. A packed one says which of these it is.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FileKeys {
    Rule(RuleKeys),
    List(ListKeys),
    Lists(SeveralLists),
}

/// The keys that tell a file of lists from a rule.
const ONE_LIST: &str = "list";
const SEVERAL_LISTS: &str = "lists";

impl RuleFile {
    pub(crate) fn toml(&self) -> TomlFile<'_> {
        TomlFile { name: &self.name, text: &self.text }
    }

    pub(crate) fn keys(&self) -> Result<FileKeys, FileError> {
        let file = self.toml();
        if let Some(packed) = self.packed {
            return rmp_serde::from_slice(packed)
                .map_err(|error| file.error_at(0, error.to_string()));
        }
        let table = file.table()?;
        let has = |key| table.get_ref().contains_key(key);
        match (has(ONE_LIST), has(SEVERAL_LISTS)) {
            (true, _) => file.convert(table).map(FileKeys::List),
            (_, true) => file.convert(table).map(FileKeys::Lists),
            _ => file.convert(table).map(FileKeys::Rule),
        }
    }
}
