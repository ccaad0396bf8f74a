//! The working folder and the repository around it, and how paths are shown relative to them.

use std::borrow::Cow;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::error::Error;
use crate::windows::spelling::{as_on_disk, plain};

/// What a project's configuration is called.
pub const CONFIG_NAME: &str = "connlint.toml";
/// The folder that git keeps its objects in, or the file that leads to it.
pub(crate) const DOT_GIT: &str = ".git";

pub(crate) struct Project {
    pub working: PathBuf,
    /// The git root, or else the working folder.
    pub root: PathBuf,
}

impl Project {
    pub fn current() -> Result<Self, Error> {
        let working =
            std::env::current_dir().map_err(Error::io(Path::new("the working folder")))?;
        let working = plain(&as_on_disk(working)).into_owned();
        Ok(Self { root: git_root(&working).unwrap_or(&working).to_owned(), working })
    }

    /// The configuration in the working folder, or else in the root.
    pub fn config_file(&self) -> Option<PathBuf> {
        let candidates = [self.working.join(CONFIG_NAME), self.root.join(CONFIG_NAME)];
        candidates.into_iter().find(|path| path.exists())
    }

    /// Without `.` and `..`. Links are left alone.
    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        let joined = self.working.join(path);
        let mut absolute = PathBuf::with_capacity(joined.as_os_str().len());
        for component in plain(&joined).components() {
            match component {
                Component::ParentDir => _ = absolute.pop(),
                _ => absolute.push(component),
            }
        }
        absolute
    }

    /// Relative to the working folder where it lies below it, else as it was given. Empty for
    /// the working folder itself.
    pub fn display(&self, path: &Path) -> String {
        if let Ok(below) = self.absolute(path).strip_prefix(&self.working) {
            return slashed(below);
        }
        // The working folder's own path has no links, and this one may lead to it through one.
        if let Some(real) = with_real_folder(path)
            && let Ok(below) = plain(&real).strip_prefix(&self.working)
        {
            return slashed(below);
        }
        let as_given: PathBuf =
            plain(path).components().filter(|part| *part != Component::CurDir).collect();
        slashed(&as_given)
    }

    /// A displayed path as it reads from the root, which is the same from every subfolder.
    pub fn rooted(&self, displayed: &str) -> String {
        match self.absolute(displayed).strip_prefix(&self.root) {
            Ok(below) => slashed(below),
            Err(_) => displayed.to_owned(),
        }
    }
}

/// The path with every link resolved but its last name.
fn with_real_folder(path: &Path) -> Option<PathBuf> {
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// The top of the nearest work tree at or above an absolute path.
pub(crate) fn git_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(DOT_GIT).exists())
}

/// The deepest displayed path that is or holds each of them. Empty for the working folder.
pub(crate) fn common_path<'a>(paths: impl IntoIterator<Item = &'a str>) -> String {
    let mut paths = paths.into_iter();
    let mut common: Vec<_> = paths.next().unwrap_or_default().split('/').collect();
    for path in paths {
        let shared = common.iter().zip(path.split('/')).take_while(|(a, b)| *a == b).count();
        common.truncate(shared);
    }
    common.join("/")
}

/// The rest of a displayed path, if it is `folder` or lies in it.
pub(crate) fn path_below<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    if folder.is_empty() {
        let is_outside = path.starts_with("../") || Path::new(path).has_root();
        return (!is_outside).then_some(path);
    }
    let rest = path.strip_prefix(folder)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
}

/// With forward slashes on every system.
pub(crate) fn slashed(path: &Path) -> String {
    // The strict conversion is the quicker one.
    let text = path.to_str().map_or_else(|| path.to_string_lossy(), Cow::Borrowed);
    if MAIN_SEPARATOR == '/' { text.into_owned() } else { text.replace(MAIN_SEPARATOR, "/") }
}

#[test]
fn paths_are_shown_from_the_working_folder_and_kept_from_the_root() {
    let root = std::path::absolute("/repo").unwrap();
    let project = Project { working: root.join("sub"), root: root.clone() };
    assert_eq!(project.display(Path::new("./a/../b/c.odc")), "b/c.odc");
    assert_eq!(project.display(&root.join("sub").join("c.odc")), "c.odc");
    assert_eq!(project.display(Path::new("./../c.odc")), "../c.odc");
    assert_eq!(project.rooted("c.odc"), "sub/c.odc");
    assert_eq!(project.rooted("../c.odc"), "c.odc");
}
