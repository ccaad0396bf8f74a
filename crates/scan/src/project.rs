//! The working folder and the repository around it, and how paths are shown relative to them.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::Error;

pub(crate) struct Project {
    pub working: PathBuf,
    /// The git root, or else the working folder.
    pub root: PathBuf,
}

impl Project {
    pub fn current() -> Result<Self, Error> {
        let working =
            std::env::current_dir().map_err(Error::io(Path::new("the working folder")))?;
        Ok(Self { root: git_root(&working).unwrap_or(&working).to_owned(), working })
    }

    /// Without `.` and `..`. Links are left alone.
    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        let mut absolute = PathBuf::new();
        for component in self.working.join(path).components() {
            if component == Component::ParentDir {
                _ = absolute.pop()
            } else {
                absolute.push(component)
            }
        }
        absolute
    }

    /// Relative to the working folder where it lies below it, else as it was given. Empty for
    /// the working folder itself.
    pub fn display(&self, path: &Path) -> String {
        let below = |absolute: PathBuf| absolute.strip_prefix(&self.working).ok().map(slashed);
        // The working folder is known without links, and the path may lead to it through one.
        let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        below(self.absolute(path)).or_else(|| below(resolved()?)).unwrap_or_else(|| {
            slashed(
                &path
                    .components()
                    .filter(|component| *component != Component::CurDir)
                    .collect::<PathBuf>(),
            )
        })
    }

    /// A displayed path as it reads from the root, which is the same from every subfolder.
    pub fn rooted(&self, displayed: &str) -> String {
        self.absolute(displayed)
            .strip_prefix(&self.root)
            .map_or_else(|_| displayed.to_owned(), slashed)
    }
}

pub(crate) fn git_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

pub(crate) fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if MAIN_SEPARATOR == '/' { text.into_owned() } else { text.replace(MAIN_SEPARATOR, "/") }
}

#[test]
fn paths_are_shown_from_the_working_folder_and_kept_from_the_root() {
    let root = std::path::absolute("/repo").unwrap();
    let project = Project { working: root.join("sub"), root: root.clone() };
    assert_eq!(project.display(Path::new("./a/../b/c.odc")), "b/c.odc");
    assert_eq!(project.display(&root.join("sub").join("c.odc")), "c.odc");
    assert_eq!(project.display(Path::new("./../c.odc")), "../c.odc");
    assert_eq!(
        (project.rooted("c.odc"), project.rooted("../c.odc")),
        ("sub/c.odc".into(), "c.odc".into())
    );
}
