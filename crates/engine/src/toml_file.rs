//! A TOML file whose errors point at their line.

use std::str::FromStr;

use connlint_model::{Lines, Offset};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

/// Shown as `file:line:column: problem`. It never quotes the line, which may hold a secret.
#[derive(Debug, thiserror::Error)]
#[error("{file}:{line}:{column}: {problem}")]
pub struct FileError {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub problem: String,
}

#[derive(Clone, Copy)]
pub struct TomlFile<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> TomlFile<'a> {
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

    /// Parses a string value as one of a fixed set of names.
    pub fn named<T: FromStr<Err = String>>(
        self,
        what: &str,
        value: &Spanned<String>,
    ) -> Result<T, FileError> {
        let name = value.get_ref();
        name.parse()
            .map_err(|expected| self.error(value, format!("unknown {what} `{name}`; {expected}")))
    }

    pub fn error<T>(self, at: &Spanned<T>, problem: impl Into<String>) -> FileError {
        self.error_at(at.span().start, problem.into())
    }

    pub(crate) fn error_at(self, at: usize, problem: String) -> FileError {
        let position = Lines::new(self.text).position(at.min(self.text.len()) as Offset);
        FileError {
            file: self.name.to_owned(),
            line: position.line,
            column: position.column,
            problem,
        }
    }

    fn located(self, error: &toml::de::Error) -> FileError {
        self.error_at(
            error.span().map_or(0, |span| span.start),
            error.message().trim().replace('\n', "; "),
        )
    }
}
