//! The findings that a team has accepted for now: JSON with one sorted entry a line, so that
//! git can merge it.

use std::collections::HashMap;
use std::path::Path;

use connlint_engine::FileError;
use serde::Deserialize;

use crate::Error;
use crate::error::read_text;
use crate::identity::Identity;

const VERSION: u32 = 1;

/// How many more findings of each identity are accepted.
#[derive(Clone, Default)]
pub(crate) struct Baseline(HashMap<Identity, usize>);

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
        // The parser's own message may quote the file, which could be any file.
        let invalid = |error: serde_json::Error| FileError {
            file: path.display().to_string(),
            line: error.line() as u32,
            column: error.column() as u32,
            problem: if text.contains("\n<<<<<<<") {
                "the baseline has a merge conflict"
            } else {
                "this is not a baseline that `connlint baseline` wrote"
            }
            .into(),
        };
        let Header { version } = serde_json::from_str(&text).map_err(invalid)?;
        if version != VERSION {
            return Err(Error::Other(format!(
                "{}: the baseline has version {version}, and this connlint reads version {VERSION}; upgrade connlint",
                path.display()
            )));
        }
        let mut baseline = Self::default();
        for identity in serde_json::from_str::<Body>(&text).map_err(invalid)?.accepted {
            *baseline.0.entry(identity).or_default() += 1;
        }
        Ok(baseline)
    }

    pub fn text(mut accepted: Vec<Identity>) -> String {
        accepted.sort_unstable();
        let lines: Vec<_> = accepted
            .iter()
            .flat_map(serde_json::to_string)
            .map(|entry| format!("\n    {entry}"))
            .collect();
        format!("{{\n  \"version\": {VERSION},\n  \"accepted\": [{}\n  ]\n}}\n", lines.join(","))
    }

    /// Uses up one entry, so that a second finding like it is new.
    pub fn accepts(&mut self, identity: &Identity) -> bool {
        self.0.get_mut(identity).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    }

    /// The entries that no finding has used, in order.
    pub fn unused(&self) -> Vec<&Identity> {
        let mut unused: Vec<_> = self
            .0
            .iter()
            .flat_map(|(identity, &left)| std::iter::repeat_n(identity, left))
            .collect();
        unused.sort_unstable();
        unused
    }
}
