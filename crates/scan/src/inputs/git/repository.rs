//! Finds the repositories that the named paths lie in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::process;
use crate::error::Error;
use crate::project::{DOT_GIT, Project, git_root};

/// With these, git runs no program of the repository's choosing and fetches nothing.
const SAFE_OPTIONS: [&str; 5] =
    ["--literal-pathspecs", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never"];
/// Replace refs and grafts hide commits here, and a clone still gets them.
const SAFE_VARIABLES: [(&str, &str); 4] = [
    ("GIT_NO_LAZY_FETCH", "1"),
    ("GIT_OPTIONAL_LOCKS", "0"),
    ("GIT_NO_REPLACE_OBJECTS", "1"),
    ("GIT_GRAFT_FILE", ""),
];
const HERE: &str = ".";
/// Of a regular file. Links and submodules have other modes.
pub(super) const FILE_MODE_START: &str = "100";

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
    /// Each repository that a path lies in, such as a submodule. Without paths, the one around the
    /// working folder.
    pub fn find_all(project: &Project, paths: &[PathBuf]) -> Result<Vec<Self>, Error> {
        let mut by_folder = BTreeMap::<_, Vec<_>>::new();
        for path in paths {
            by_folder.entry(other_repository(project, path)).or_default().push(path.as_path());
        }
        if paths.is_empty() {
            by_folder.insert(None, Vec::new());
        }
        by_folder
            .into_iter()
            .map(|(folder, paths)| Self::with_paths(project, folder, &paths))
            .collect()
    }

    fn with_paths(
        project: &Project,
        folder: Option<&Path>,
        paths: &[&Path],
    ) -> Result<Self, Error> {
        let mut repository = Self::open(project, folder.unwrap_or(Path::new(HERE)))?;
        for &path in paths {
            let below = folder.and_then(|folder| path.strip_prefix(folder).ok());
            let pathspec =
                below.map_or_else(|| path.to_owned(), |below| Path::new(HERE).join(below));
            // A path that is gone may still be in the history, but a mistyped one must not pass.
            if !path.exists() && !repository.has_had(&pathspec)? {
                return Err(Error::at(path, "no such path in the work tree or in git"));
            }
            repository.pathspecs.push(pathspec);
        }
        Ok(repository)
    }

    fn open(project: &Project, folder: &Path) -> Result<Self, Error> {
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
            pathspecs: Vec::new(),
            is_shallow,
        })
    }

    /// Whether the index or any commit has the path.
    fn has_had(&self, pathspec: &Path) -> Result<bool, Error> {
        for mut command in [
            self.git(["ls-files", "--"]),
            self.git(["rev-list", "-1", "--all", "--full-history", "--"]),
        ] {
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

    /// A path from the top of the work tree, as it reads from where git runs.
    pub fn pathspec(&self, path: &str) -> String {
        format!("./{}{path}", "../".repeat(self.prefix.matches('/').count()))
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

/// Where git must run for the path, if not in the working folder.
fn other_repository<'a>(project: &Project, path: &'a Path) -> Option<&'a Path> {
    let absolute = project.absolute(path);
    let is_bare = path.join("HEAD").is_file() && path.join("objects").is_dir();
    if is_bare {
        return Some(path);
    }
    let own_root = git_root(&project.working);
    if own_root.is_some() && git_root(&absolute) == own_root {
        return None;
    }
    let top = path.ancestors().find(|folder| folder.join(DOT_GIT).exists());
    let folder = top.or_else(|| path.ancestors().find(|folder| folder.is_dir()));
    folder.filter(|folder| !folder.as_os_str().is_empty())
}
