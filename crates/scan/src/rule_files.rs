//! Finds the rule files below a path.

use std::path::Path;

use connlint_engine::RuleFile;
use walkdir::WalkDir;

use crate::config::FILE_NAME;
use crate::error::read_text;
use crate::{Error, project};

pub(crate) fn read(path: &Path) -> Result<Vec<RuleFile>, Error> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let entry =
            entry.map_err(|error| {
                let at = error.path().unwrap_or(path).to_owned();
                Error::io(&at)(error.into_io_error().unwrap_or_else(|| {
                    std::io::Error::other("a link leads back to its own folder")
                }))
            })?;
        let is_rule = entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
            && !entry.file_name().eq_ignore_ascii_case(FILE_NAME);
        if !entry.file_type().is_dir() && (is_rule || entry.depth() == 0) {
            files.push(RuleFile {
                name: project::slashed(entry.path()).into(),
                text: read_text(entry.path())?.into(),
                is_checked: false,
            });
        }
    }
    if files.is_empty() {
        return Err(Error::Other(format!(
            "{}: the folder holds no .toml rule file",
            path.display()
        )));
    }
    Ok(files)
}
