//! Git LFS pointers, and the objects behind them where they have been fetched.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::project::{DOT_GIT, git_root};

pub(super) const ABSENT: &str =
    "a Git LFS pointer whose object is not here; run `git lfs fetch` and scan again";

const FIRST_LINE: &[u8] = b"version https://git-lfs.github.com/spec/v1";
/// The specification's limit.
const LARGEST_POINTER: usize = 1024;
/// The hexadecimal digits of a SHA-256.
const OID_LENGTH: usize = 64;
/// An object lies two folders deep, each named by so many of its digits.
const FOLDER_DIGITS: usize = 2;
/// A file that leads to a git folder holds one path.
const LARGEST_LINK: u64 = 4096;

pub(super) struct Pointer {
    oid: String,
    size: u64,
}

impl Pointer {
    pub fn parse(head: &[u8]) -> Option<Self> {
        let lines = head.strip_prefix(FIRST_LINE).filter(|_| head.len() <= LARGEST_POINTER)?;
        let lines = str::from_utf8(lines).ok()?;
        let value = |key: &str| lines.lines().find_map(|line| line.strip_prefix(key));
        let oid = value("oid sha256:")?;
        let size = value("size ")?.parse().ok()?;
        let is_digest = oid.len() == OID_LENGTH && oid.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_digest.then(|| Self { oid: oid.to_owned(), size })
    }

    pub fn open(&self, git_folder: &Path) -> Option<File> {
        let (outer, rest) = self.oid.split_at(FOLDER_DIGITS);
        let path =
            git_folder.join("lfs/objects").join(outer).join(&rest[..FOLDER_DIGITS]).join(&self.oid);
        let object = path.metadata().ok()?;
        let is_whole = object.is_file() && object.len() == self.size;
        is_whole.then(|| File::open(path).ok())?
    }
}

/// The folder that the repository around `file` keeps its objects in. A linked work tree or a
/// submodule only has a file that leads there.
pub(super) fn git_folder(file: &Path) -> Option<PathBuf> {
    let root = git_root(file)?;
    let Some(link) = read_link_file(&root.join(DOT_GIT)) else { return Some(root.join(DOT_GIT)) };
    let folder = root.join(link.strip_prefix("gitdir:")?.trim());
    let common = read_link_file(&folder.join("commondir")).unwrap_or_default();
    Some(folder.join(common.trim()))
}

fn read_link_file(path: &Path) -> Option<String> {
    let link = path.metadata().ok()?;
    (link.is_file() && link.len() < LARGEST_LINK).then(|| fs::read_to_string(path).ok())?
}
