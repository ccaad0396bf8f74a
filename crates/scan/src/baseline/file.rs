//! A baseline's file: JSON with one sorted entry a line, so that git can merge it.

use std::path::Path;

use connlint_engine::FileError;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, read_text};
use crate::identity::Identity;

const VERSION: u32 = 1;
const CONFLICT_MARK: &str = "\n<<<<<<<";

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Body {
    accepted: Vec<Identity>,
}

pub(crate) fn read(path: &Path) -> Result<Vec<Identity>, Error> {
    let text = read_text(path)?;
    let Header { version } = parse(path, &text)?;
    check_version(path, version)?;
    let Body { accepted } = parse(path, &text)?;
    Ok(accepted)
}

/// The entries of a file that is about to be written again, if there is one. Writing is also how a
/// merge conflict is resolved, so both its sides are kept.
pub(crate) fn read_for_rewrite(path: &Path) -> Result<Vec<Identity>, Error> {
    if !path.is_file() {
        return Ok(Vec::new());
    }
    let text = read_text(path)?;
    if let Ok(Header { version }) = parse(path, &text) {
        check_version(path, version)?;
    }
    Ok(parse(path, &text)
        .map_or_else(|_| entry_lines(&text).collect(), |Body { accepted }| accepted))
}

/// Whether there is a baseline at `path`, whole or not.
pub(crate) fn is_one(path: &Path) -> bool {
    let Some(Ok(text)) = path.is_file().then(|| read_text(path)) else { return false };
    parse::<Body>(path, &text).is_ok() || entry_lines(&text).next().is_some()
}

pub(crate) fn text(mut accepted: Vec<Identity>) -> String {
    accepted.sort_unstable();
    let entries = accepted.iter().flat_map(serde_json::to_string);
    let lines: Vec<_> = entries.map(|entry| format!("\n    {entry}")).collect();
    format!("{{\n  \"version\": {VERSION},\n  \"accepted\": [{}\n  ]\n}}\n", lines.join(","))
}

fn entry_lines(text: &str) -> impl Iterator<Item = Identity> {
    let lines = text.lines().map(|line| line.trim().trim_end_matches(','));
    lines.filter(|line| line.ends_with('}')).flat_map(serde_json::from_str)
}

fn check_version(path: &Path, version: u32) -> Result<(), Error> {
    if version == VERSION {
        return Ok(());
    }
    Err(Error::at(
        path,
        format!(
            "the baseline has version {version}, and this connlint reads version {VERSION}; upgrade connlint"
        ),
    ))
}

/// The parser's own message may quote the file, which could be any file.
fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, FileError> {
    let error = match serde_json::from_str(text) {
        Ok(parsed) => return Ok(parsed),
        Err(error) => error,
    };
    let problem = if text.contains(CONFLICT_MARK) {
        "the baseline has a merge conflict"
    } else {
        "this is not a baseline that `connlint baseline` wrote"
    };
    Err(FileError {
        file: path.display().to_string(),
        line: error.line() as u32,
        column: error.column() as u32,
        problem: problem.into(),
    })
}
