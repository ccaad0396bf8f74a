//! Named lists of values and patterns that rules share, such as the keys that hold passwords.

use std::sync::OnceLock;

use regex::bytes::Regex;
use serde::Deserialize;
use toml::Spanned;

use crate::{FileError, TomlFile};

/// A regular expression that is compiled on first use, since most scans use few of them. It
/// matches bytes, so that one which starts with `(?-u)` needs no Unicode tables.
pub(crate) struct Pattern {
    source: String,
    compiled: OnceLock<Result<Regex, regex::Error>>,
}

impl Pattern {
    /// With `check`, the expression is compiled at once so that an error can point at its line.
    pub fn new(
        file: TomlFile<'_>,
        source: &Spanned<String>,
        check: bool,
    ) -> Result<Self, FileError> {
        let pattern = Self { source: source.get_ref().clone(), compiled: OnceLock::new() };
        if let Some(Err(error)) = check.then(|| pattern.regex()) {
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
            return Err(file.error(source, format!("bad regex: {cause}")));
        }
        Ok(pattern)
    }

    fn regex(&self) -> &Result<Regex, regex::Error> {
        self.compiled.get_or_init(|| Regex::new(&self.source))
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.regex().as_ref().is_ok_and(|regex| regex.is_match(text.as_bytes()))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ListFile {
    pub list: String,
    #[serde(default)]
    values: Vec<String>,
    #[serde(default)]
    prefixes: Vec<String>,
    #[serde(default)]
    suffixes: Vec<String>,
    #[serde(default)]
    patterns: Vec<Spanned<String>>,
}

#[derive(Default)]
pub(crate) struct List {
    values: Vec<String>,
    prefixes: Vec<String>,
    suffixes: Vec<String>,
    patterns: Vec<Pattern>,
}

impl List {
    pub fn extend(
        &mut self,
        file: TomlFile<'_>,
        more: ListFile,
        check: bool,
    ) -> Result<(), FileError> {
        self.values.extend(more.values);
        self.prefixes.extend(more.prefixes);
        self.suffixes.extend(more.suffixes);
        for source in &more.patterns {
            self.patterns.push(Pattern::new(file, source, check)?);
        }
        Ok(())
    }

    pub fn contains(&self, text: &str) -> bool {
        let bytes = text.as_bytes();
        let is = |piece: Option<&[u8]>, entry: &str| {
            piece.is_some_and(|piece| piece.eq_ignore_ascii_case(entry.as_bytes()))
        };
        self.values.iter().any(|value| is(Some(bytes), value))
            || self.prefixes.iter().any(|prefix| is(bytes.get(..prefix.len()), prefix))
            || self.suffixes.iter().any(|suffix| {
                is(bytes.len().checked_sub(suffix.len()).map(|start| &bytes[start..]), suffix)
            })
            || self.patterns.iter().any(|pattern| pattern.is_match(text))
    }
}
