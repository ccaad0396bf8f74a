//! Git LFS pointers, and the objects behind them where they have been fetched.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::project::git_root;

pub(super) const ABSENT: &str =
    "a Git LFS pointer whose object is not here; run `git lfs fetch` and scan again";

pub(super) struct Pointer {
    oid: String,
    size: u64,
}

impl Pointer {
    pub fn parse(head: &[u8]) -> Option<Self> {
        let text = head
            .strip_prefix(b"version https://git-lfs.github.com/spec/v1")
            .filter(|_| head.len() <= 1024)?;
        let value =
            |key: &str| str::from_utf8(text).ok()?.lines().find_map(|line| line.strip_prefix(key));
        let oid = value("oid sha256:")
            .filter(|oid| oid.len() == 64 && oid.bytes().all(|b| b.is_ascii_hexdigit()))?;
        Some(Self { oid: oid.to_owned(), size: value("size ")?.parse().ok()? })
    }

    pub fn open(&self, git_folder: &Path) -> Option<File> {
        let path: PathBuf =
            ["lfs", "objects", &self.oid[..2], &self.oid[2..4], &self.oid].iter().collect();
        let path = git_folder.join(path);
        path.metadata()
            .is_ok_and(|object| object.is_file() && object.len() == self.size)
            .then(|| File::open(path).ok())?
    }
}

/// The folder that the repository around `file` keeps its objects in. A linked work tree or a
/// submodule only has a file that leads there.
pub(super) fn git_folder(file: &Path) -> Option<PathBuf> {
    let root = git_root(file)?;
    let read = |path: PathBuf| {
        path.metadata()
            .is_ok_and(|link| link.is_file() && link.len() < 4096)
            .then(|| fs::read_to_string(path).ok())?
    };
    let Some(link) = read(root.join(".git")) else { return Some(root.join(".git")) };
    let folder = root.join(link.strip_prefix("gitdir:")?.trim());
    Some(folder.join(read(folder.join("commondir")).unwrap_or_default().trim()))
}
