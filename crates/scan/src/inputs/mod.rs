//! Where the files of a scan come from.

mod git;
mod pass;
mod path_list;
mod roots;
mod siblings;
mod walk;

use std::path::PathBuf;

use crate::error::Error;
use crate::inspector::Inspector;
pub(crate) use pass::{Commits, Pass};
pub use path_list::parse_path_list;

/// What to scan.
pub enum Inputs {
    /// Files, and everything below folders.
    Paths(Vec<PathBuf>),
    /// What git's index changes, limited to the paths if there are any.
    Staged(Vec<PathBuf>),
    /// Every version of every file in git's history.
    History {
        /// If there are any, only the files at and below these.
        paths: Vec<PathBuf>,
        /// Only these commits, as `git rev-list` reads a range.
        range: Option<String>,
    },
}

impl Inputs {
    /// The paths that were named.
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
