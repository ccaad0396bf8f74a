//! The staged files that git takes for renamed ones.

use super::process;
use super::repository::Repository;
use crate::error::Error;
use crate::inputs::pass::Renames;

/// Each entry has a status, the old path and the new one.
const FIELDS: usize = 3;

/// The whole index is compared, since the old path need not be among those that were named.
pub(super) fn staged(repository: &Repository) -> Result<Renames, Error> {
    let listed = process::answer(repository.git([
        "diff",
        "--cached",
        "--name-status",
        "-z",
        "--find-renames",
        "--diff-filter=R",
        "--no-color",
        "--no-ext-diff",
        "--no-relative",
    ]))?;
    let fields: Vec<_> = listed.split_terminator('\0').collect();
    let entries = fields.as_chunks::<FIELDS>().0.iter();
    Ok(entries.map(|[_, old, new]| (repository.display(new), repository.display(old))).collect())
}
