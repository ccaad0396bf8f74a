//! Finds the repository that the named paths lie in.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::process;
use crate::error::Error;
use crate::project::{DOT_GIT, Project};

/// With these, git runs no program of the repository's choosing and fetches nothing.
const SAFE_OPTIONS: [&str; 5] =
    ["--literal-pathspecs", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never"];
const SAFE_VARIABLES: [(&str, &str); 2] = [("GIT_NO_LAZY_FETCH", "1"), ("GIT_OPTIONAL_LOCKS", "0")];
/// Each path that is not in the work tree costs two processes to look up.
const MOST_LOOKED_UP: usize = 8;

pub(super) struct Repository {
    /// Where git runs.
    folder: PathBuf,
    /// That folder as it is displayed.
    displayed: String,
    /// That folder as it reads from the top of the work tree.
    prefix: String,
    pub git_folder: PathBuf,
    pub pathspecs: Vec<PathBuf>,
    pub is_shallow: bool,
}

impl Repository {
    /// The repository around the working folder, unless the only path is in another.
    pub fn find(project: &Project, paths: &[PathBuf]) -> Result<Self, Error> {
        let repository = match paths {
            [only] if is_in_other_repository(project, only) => {
                Self::open(project, only, vec![".".into()])?
            }
            _ => Self::open(project, Path::new("."), paths.to_vec())?,
        };
        // A path that is gone may still be in the history, but a mistyped one must not pass.
        let gone = paths.iter().zip(&repository.pathspecs).filter(|(path, _)| !path.exists());
        for (path, pathspec) in gone.take(MOST_LOOKED_UP) {
            if !repository.has_had(pathspec)? {
                return Err(Error::at(path, "no such path in the work tree or in git"));
            }
        }
        Ok(repository)
    }

    fn open(project: &Project, folder: &Path, pathspecs: Vec<PathBuf>) -> Result<Self, Error> {
        let question =
            ["rev-parse", "--is-shallow-repository", "--git-common-dir", "--show-prefix"];
        let answer = process::answer(git_in(folder, question))?;
        let mut lines = answer.lines();
        let is_shallow = lines.next() == Some("true");
        let git_folder = folder.join(lines.next().unwrap_or_default());
        let prefix = lines.next().unwrap_or_default().to_owned();
        Ok(Self {
            folder: folder.to_owned(),
            displayed: project.display(folder),
            prefix,
            git_folder,
            pathspecs,
            is_shallow,
        })
    }

    /// Whether the index or any commit has the path.
    fn has_had(&self, pathspec: &Path) -> Result<bool, Error> {
        for mut command in
            [self.git(["ls-files", "--"]), self.git(["rev-list", "-1", "--all", "--"])]
        {
            command.arg(pathspec);
            if !process::answer(command)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn git<const N: usize>(&self, arguments: [&str; N]) -> Command {
        git_in(&self.folder, arguments)
    }

    /// A path from the top of the work tree, as it reads from the working folder.
    pub fn display(&self, path: &str) -> String {
        let folders: Vec<_> = self.prefix.split_terminator('/').collect();
        let names: Vec<_> = path.split('/').collect();
        let shared = folders.iter().zip(&names).take_while(|(folder, name)| folder == name).count();
        let mut steps = Vec::new();
        steps.extend(Some(self.displayed.trim_end_matches('/')).filter(|start| !start.is_empty()));
        steps.extend(std::iter::repeat_n("..", folders.len() - shared));
        steps.extend(&names[shared..]);
        steps.join("/")
    }
}

fn git_in<const N: usize>(folder: &Path, arguments: [&str; N]) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).envs(SAFE_VARIABLES).stdin(Stdio::null());
    command.args(SAFE_OPTIONS).args(arguments);
    command
}

fn is_in_other_repository(project: &Project, path: &Path) -> bool {
    let folder = project.absolute(path);
    let is_in_ours = project.root.join(DOT_GIT).exists() && folder.starts_with(&project.root);
    let is_elsewhere = !is_in_ours || folder.join(DOT_GIT).exists();
    folder.is_dir() && folder != project.root && is_elsewhere
}
