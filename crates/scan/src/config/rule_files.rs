//! Finds the rule files below a path.

use std::io;
use std::path::Path;

use connlint_engine::RuleFile;
use walkdir::{DirEntry, WalkDir};

use crate::error::{Error, read_text};
use crate::project::{CONFIG_NAME, slashed};

pub(super) fn read(path: &Path) -> Result<Vec<RuleFile>, Error> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| walk_error(path, error))?;
        if is_rule_file(&entry) {
            let text = read_text(entry.path())?;
            files.push(RuleFile {
                name: slashed(entry.path()).into(),
                text: text.into(),
                packed: None,
            });
        }
    }
    if files.is_empty() {
        return Err(Error::at(path, "the folder holds no .toml rule file"));
    }
    Ok(files)
}

/// A file that was named is one, whatever it is called.
fn is_rule_file(entry: &DirEntry) -> bool {
    let is_named = entry.depth() == 0;
    let is_toml = entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    let is_rule = is_toml && !entry.file_name().eq_ignore_ascii_case(CONFIG_NAME);
    !entry.file_type().is_dir() && (is_named || is_rule)
}

fn walk_error(root: &Path, error: walkdir::Error) -> Error {
    let path = error.path().unwrap_or(root).to_owned();
    let cause = error
        .into_io_error()
        .unwrap_or_else(|| io::Error::other("a link leads back to its own folder"));
    Error::Io { path, cause }
}
