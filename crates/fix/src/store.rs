//! The only code that writes to a scanned file.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;
use connlint_model::{Limits, Skip};
use connlint_scan::check_not_held;

use crate::refusals::refuse;

const CHANGED: &str = "the file has changed since it was read";

/// Why a file was not written.
pub(crate) enum NotStored {
    Refused(Skip),
    Failed(io::Error),
}

impl From<Skip> for NotStored {
    fn from(reason: Skip) -> Self {
        Self::Refused(reason)
    }
}

impl From<io::Error> for NotStored {
    fn from(error: io::Error) -> Self {
        Self::Failed(error)
    }
}

/// The whole file, if it is no larger than a part may be.
pub(crate) fn read(path: &Path, limits: Limits) -> Result<Vec<u8>, Skip> {
    let file = File::open(path)?;
    limits.check_part_size(file.metadata()?.len())?;
    let mut bytes = Vec::new();
    file.take(limits.part_size + 1).read_to_end(&mut bytes)?;
    limits.check_part_size(bytes.len() as u64)?;
    Ok(bytes)
}

/// Another name of a replaced file would keep the secret, and a link would turn into a file.
pub(crate) fn check_replaceable(path: &Path) -> Result<(), Skip> {
    let metadata = path.symlink_metadata()?;
    if !metadata.is_file() || has_other_names(&metadata) {
        return refuse("the file is a link");
    }
    // The flag also holds for an administrator, and the system knows what else keeps a user out.
    let is_denied = |error: io::Error| error.kind() == ErrorKind::PermissionDenied;
    if metadata.permissions().readonly()
        || File::options().write(true).open(path).is_err_and(is_denied)
    {
        return refuse("the file is read-only");
    }
    check_not_held(path)
        .or_else(|_| refuse("the file cannot be replaced; it may be open in another program"))
}

/// At any moment the file is the old one or the whole new one.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<(), NotStored> {
    let draft = draft(path, path, new)?;
    check_replaceable(path)?;
    if !has_bytes(path, old)? {
        return Err(Skip::opaque(CHANGED).into());
    }
    Ok(draft.commit()?)
}

/// Writes `bytes` at `path`, with the permissions of `original`. No other file is written over.
pub(crate) fn copy(original: &Path, path: &Path, bytes: &[u8]) -> Result<(), NotStored> {
    if path.symlink_metadata().is_ok() {
        if path.is_file() && has_bytes(path, bytes)? {
            return Ok(());
        }
        return Err(Skip::opaque("another file is in the place of its copy").into());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    Ok(draft(path, original, bytes)?.commit()?)
}

/// On Linux it has no name until it is committed, so that no crash leaves it behind. It may hold
/// secrets that were not repaired, so it gets its permissions before its content.
fn draft(path: &Path, original: &Path, bytes: &[u8]) -> io::Result<AtomicWriteFile> {
    let mut draft = AtomicWriteFile::open(path)?;
    copy_attributes(original, draft.as_file())?;
    draft.set_permissions(original.metadata()?.permissions())?;
    draft.write_all(bytes)?;
    draft.sync_all()?;
    Ok(draft)
}

fn has_bytes(path: &Path, bytes: &[u8]) -> io::Result<bool> {
    Ok(path.metadata()?.len() == bytes.len() as u64 && fs::read(path)? == bytes)
}

#[cfg(unix)]
fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

/// Rust's standard library does not count a file's names here.
#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Linux keeps a file's access list among its extended attributes.
#[cfg(unix)]
fn copy_attributes(original: &Path, draft: &File) -> io::Result<()> {
    use xattr::FileExt;

    // A file system that has none says so with an error.
    for name in xattr::list_deref(original).into_iter().flatten() {
        let Some(value) = xattr::get_deref(original, &name)? else { continue };
        if draft.get_xattr(&name)?.as_ref() != Some(&value) {
            draft.set_xattr(&name, &value)?;
        }
    }
    Ok(())
}

#[cfg(not(unix))]
fn copy_attributes(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

#[test]
fn a_file_that_has_changed_since_it_was_read_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("a.udl");
    fs::write(path, "saved meanwhile").unwrap();
    assert!(matches!(replace(path, b"as it was before", b"new"), Err(NotStored::Refused(_))));
    assert_eq!(fs::read(path).unwrap(), b"saved meanwhile");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
