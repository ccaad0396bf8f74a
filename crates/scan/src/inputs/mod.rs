//! Where the files of a scan come from.

mod git;
mod walk;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use connlint_syntax::encoding;

use crate::Error;
use crate::inspect::Inspector;
use crate::outcome::Outcome;

pub enum Inputs {
    Paths(Vec<PathBuf>),
    /// What git's index changes, limited to the paths if there are any.
    Staged(Vec<PathBuf>),
    History {
        paths: Vec<PathBuf>,
        range: Option<String>,
    },
}

/// What a pass over the inputs gave, and what it covered.
#[derive(Default)]
pub(crate) struct Pass {
    pub outcome: Outcome,
    /// The displayed paths below which everything was scanned.
    pub covered: Vec<String>,
    /// The named paths that do not exist.
    pub missing: Vec<Error>,
    /// Each commit's place in history, oldest first.
    pub commits: HashMap<Arc<str>, usize>,
    pub notices: Vec<String>,
}

impl Inputs {
    pub fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Paths(paths) | Self::Staged(paths) | Self::History { paths, .. } => paths,
        }
    }

    pub(crate) fn inspect(&self, inspector: &Inspector) -> Result<Pass, Error> {
        match self {
            Self::Paths(paths) => walk::inspect(inspector, paths),
            Self::Staged(paths) => git::staged(inspector, paths),
            Self::History { paths, range } => git::history(inspector, paths, range.as_deref()),
        }
    }

    /// One item for each file on disk that the scan reads. Git's blobs count as members.
    pub(crate) fn files<'a>(&'a self, inspector: &'a Inspector) -> impl Iterator<Item = ()> + 'a {
        let paths = if let Self::Paths(paths) = self { &paths[..] } else { &[] };
        walk::count(inspector, paths)
    }
}

/// Paths separated by NUL bytes, or one a line. PowerShell writes such a list in UTF-16.
pub fn parse_path_list(bytes: &[u8]) -> Vec<PathBuf> {
    let is_wide = matches!(
        bytes,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [_, 0, _, 0, _, 0, ..] | [0, _, 0, ..]
    );
    let decoded = is_wide.then(|| encoding::decode(bytes));
    let bytes = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    bytes
        .split(|byte| separators.contains(byte))
        .filter(|name| !name.trim_ascii().is_empty())
        .map(listed)
        .collect()
}

/// Spaces around a name are padding, unless there is a file with them in its name.
fn listed(name: &[u8]) -> PathBuf {
    let (exact, trimmed) = (path_from(name), name.trim_ascii());
    if trimmed == name || exact.exists() { exact } else { path_from(trimmed) }
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    let path: PathBuf = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    // A name that is not UTF-8 is either the file's own, or written in a Windows code page.
    if str::from_utf8(bytes).is_ok() || path.exists() {
        path
    } else {
        encoding::decode(bytes).into_owned().into()
    }
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    encoding::decode(bytes).into_owned().into()
}
