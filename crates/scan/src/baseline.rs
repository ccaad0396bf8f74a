//! The findings that a team has accepted for now: JSON with one sorted entry a line, so that
//! git can merge it.

use std::collections::HashMap;
use std::path::Path;

use connlint_engine::FileError;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, read_text};
use crate::identity::Identity;

const VERSION: u32 = 1;
const CONFLICT_MARK: &str = "\n<<<<<<<";

#[derive(Clone, Default)]
pub(crate) struct Baseline {
    /// How many more findings of each identity are accepted.
    left: HashMap<Identity, usize>,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Body {
    accepted: Vec<Identity>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = read_text(path)?;
        let Header { version } = parse(path, &text)?;
        if version != VERSION {
            return Err(Error::at(
                path,
                format!(
                    "the baseline has version {version}, and this connlint reads version {VERSION}; upgrade connlint"
                ),
            ));
        }
        let Body { accepted } = parse(path, &text)?;
        let mut baseline = Self::default();
        for identity in accepted {
            *baseline.left.entry(identity).or_default() += 1;
        }
        Ok(baseline)
    }

    pub fn text(mut accepted: Vec<Identity>) -> String {
        accepted.sort_unstable();
        let entries = accepted.iter().flat_map(serde_json::to_string);
        let lines: Vec<_> = entries.map(|entry| format!("\n    {entry}")).collect();
        format!("{{\n  \"version\": {VERSION},\n  \"accepted\": [{}\n  ]\n}}\n", lines.join(","))
    }

    /// Uses up one entry, so that a second finding like it is new. Returns whether there was one.
    pub fn take(&mut self, identity: &Identity) -> bool {
        let Some(left @ 1..) = self.left.get_mut(identity) else { return false };
        *left -= 1;
        true
    }

    /// Whether it was written with such an entry, used up or not.
    pub fn lists(&self, identity: &Identity) -> bool {
        self.left.contains_key(identity)
    }

    /// The entries that no finding has used, in order.
    pub fn unused(&self) -> Vec<&Identity> {
        let repeated =
            self.left.iter().flat_map(|(identity, &left)| std::iter::repeat_n(identity, left));
        let mut unused: Vec<_> = repeated.collect();
        unused.sort_unstable();
        unused
    }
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
