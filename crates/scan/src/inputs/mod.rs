//! Where the files of a scan come from.

mod git;
mod pass;
mod path_list;
mod roots;
mod siblings;
mod stdin;
mod substitute;
mod walk;

use std::path::PathBuf;

use crate::error::Error;
use crate::inspector::Inspector;
use crate::project::common_path;
pub(crate) use pass::{Commits, Pass, Renames};
pub use path_list::parse_path_list;
pub(crate) use substitute::inspect_as;

/// What to scan.
pub enum Inputs {
    /// Files, and everything below folders.
    Paths(Vec<PathBuf>),
    /// The same, and standard input.
    WithStdin {
        /// There may be none.
        paths: Vec<PathBuf>,
        /// The path that standard input goes by.
        name: PathBuf,
    },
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
            Self::Paths(paths)
            | Self::WithStdin { paths, .. }
            | Self::Staged(paths)
            | Self::History { paths, .. } => paths,
        }
    }

    pub(crate) fn inspect(&self, inspector: &Inspector) -> Result<Pass, Error> {
        let mut pass = match self {
            Self::Paths(paths) | Self::WithStdin { paths, .. } => walk::inspect(inspector, paths)?,
            Self::Staged(paths) => git::staged(inspector, paths)?,
            Self::History { paths, range } => git::history(inspector, paths, range.as_deref())?,
        };
        let mut named: Vec<_> = self.paths().iter().collect();
        if let Self::WithStdin { name, .. } = self {
            stdin::inspect(inspector, name, &mut pass);
            named.push(name);
        }
        let displayed: Vec<_> = named.iter().map(|path| inspector.project.display(path)).collect();
        pass.root = common_path(displayed.iter().map(String::as_str));
        Ok(pass)
    }

    /// One item for each file on disk that the scan reads. Git's blobs count as members.
    pub(crate) fn files<'a>(&'a self, inspector: &'a Inspector) -> impl Iterator<Item = ()> + 'a {
        let paths = match self {
            Self::Paths(paths) | Self::WithStdin { paths, .. } => &paths[..],
            Self::Staged(_) | Self::History { .. } => &[],
        };
        walk::count(inspector, paths)
    }
}
