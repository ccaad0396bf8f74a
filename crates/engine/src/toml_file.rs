//! A TOML file whose errors point at their line.

use connlint_model::Named;
use connlint_source::{Lines, Offset};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use crate::located::Located;

/// Shown as `file:line:column: problem`. It never quotes the line, which may hold a secret.
#[derive(Debug, thiserror::Error)]
#[error("{file}:{line}:{column}: {problem}")]
pub struct FileError {
    /// As the user would name it.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    /// What is wrong there.
    pub problem: String,
}

/// A rule file or a configuration.
#[derive(Clone, Copy)]
pub struct TomlFile<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// With `\n` for every line end.
    pub text: &'a str,
}

impl<'a> TomlFile<'a> {
    /// Parses it into the type that describes its keys.
    pub fn read<T: Deserialize<'a>>(self) -> Result<T, FileError> {
        self.convert(self.table()?)
    }

    pub(crate) fn table(self) -> Result<Spanned<DeTable<'a>>, FileError> {
        DeTable::parse(self.text).map_err(|error| self.located(&error))
    }

    pub(crate) fn convert<T: Deserialize<'a>>(
        self,
        table: Spanned<DeTable<'a>>,
    ) -> Result<T, FileError> {
        T::deserialize(Deserializer::from(table)).map_err(|error| self.located(&error))
    }

    /// Parses a string value as one of a fixed set of names. `what` is what an error calls it.
    pub fn named<T: Named>(self, what: &str, written: &Located<String>) -> Result<T, FileError> {
        self.parsed(what, written, T::from_name)
    }

    /// Like [`named`](Self::named), with a parser whose error says what was expected.
    pub fn parsed<T>(
        self,
        what: &str,
        written: &Located<String>,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<T, FileError> {
        let name = &written.value;
        parse(name)
            .map_err(|expected| self.error(written, format!("unknown {what} `{name}`; {expected}")))
    }

    /// An error at the place of one of its values.
    pub fn error<T>(self, at: &Located<T>, problem: impl Into<String>) -> FileError {
        self.error_at(at.start, problem.into())
    }

    pub(crate) fn error_at(self, offset: usize, problem: String) -> FileError {
        let position = Lines::new(self.text).position(offset.min(self.text.len()) as Offset);
        FileError {
            file: self.name.to_owned(),
            line: position.line,
            column: position.column,
            problem,
        }
    }

    fn located(self, error: &toml::de::Error) -> FileError {
        let offset = error.span().map_or(0, |span| span.start);
        self.error_at(offset, error.message().trim().replace('\n', "; "))
    }
}

/// A text that was wrapped to fit its file.
pub(crate) fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
