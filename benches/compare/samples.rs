//! Real files, from the folder that `CONNLINT_SAMPLES` names.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// `None`, with a word in the output, if the variable is not set.
pub fn folder() -> Option<PathBuf> {
    let folder = std::env::var_os("CONNLINT_SAMPLES").map(PathBuf::from);
    if folder.is_none() {
        println!("CONNLINT_SAMPLES is not set, so the rows with real files are left out.\n");
    }
    folder
}

/// The files in its subfolders, in the order of their names.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder).min_depth(2).into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    let mut files: Vec<_> = files.map(|entry| entry.into_path()).collect();
    files.sort();
    files
}
