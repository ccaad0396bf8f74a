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
    /// Its keys without the examples, in MessagePack, which is quicker to read than the TOML. Only a
    /// file that passes `rules check` has them, so its patterns need not be compiled until used.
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

    /// Whether its patterns are compiled at once, so that an error can point at its line.
    pub(crate) fn checks_patterns(&self) -> bool {
        self.packed.is_none()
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
