//! connlint.toml as it is written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use connlint_engine::{FileError, Located, TomlFile};
use serde::Deserialize;
use toml::Value;

use crate::globs::Globs;

/// A string with its place, for errors.
type Written = Located<String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub(super) struct Keys {
    pub exclude: Vec<Written>,
    pub disable: Vec<Written>,
    pub rules: Vec<String>,
    pub min_severity: Option<Written>,
    pub fail_on: Option<Written>,
    pub baseline: Option<String>,
    pub strict: bool,
    pub cloud_files: Option<Written>,
    pub owners: Option<bool>,
    pub severity: BTreeMap<Written, Written>,
    pub limits: LimitKeys,
    pub ignore: Vec<IgnoreKeys>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LimitKeys {
    #[serde(rename = "max-depth")]
    pub depth: Option<u64>,
    #[serde(rename = "max-part-size")]
    pub part_size: Option<Located<Value>>,
    #[serde(rename = "max-members")]
    pub members: Option<u64>,
    #[serde(rename = "max-total-size")]
    pub total_size: Option<Located<Value>>,
    #[serde(rename = "max-memory")]
    pub memory: Option<Located<Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct IgnoreKeys {
    pub rule: Written,
    pub path: Written,
    pub reason: Written,
    pub expires: Option<Located<Value>>,
}

/// The file, and what its paths and patterns count from.
pub(super) struct ConfigFile<'a> {
    pub toml: TomlFile<'a>,
    pub folder: &'a Path,
    pub bases: Vec<PathBuf>,
}

impl ConfigFile<'_> {
    /// A path that the file names, with either kind of slash.
    pub fn beside(&self, path: &str) -> PathBuf {
        self.folder.join(path.replace('\\', "/"))
    }

    pub fn globs(&self, patterns: &[Written]) -> Result<Globs, FileError> {
        let texts = patterns.iter().map(|pattern| pattern.value.as_str());
        Globs::new(texts, &self.bases)
            .map_err(|bad| self.toml.error(&patterns[bad.index], bad.problem))
    }
}
