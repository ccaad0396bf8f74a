//! The blobs in git's index or history. However many there are, only a few `git` processes run.

mod blobs;
mod changes;
mod process;
mod repository;

use std::path::PathBuf;

use super::pass::Pass;
use crate::error::Error;
use crate::inspector::Inspector;
use changes::{Changes, RAW_DIFF};
use repository::Repository;

const SHALLOW: &str = "this is a shallow clone, so older commits were not scanned and a finding \
                       may be older than its commit; run `git fetch --unshallow`";

pub(super) fn staged(inspector: &Inspector, paths: &[PathBuf]) -> Result<Pass, Error> {
    let repository = Repository::find(&inspector.project, paths)?;
    let mut diff = repository.git(["diff", "--cached", "--no-color"]);
    diff.args(RAW_DIFF).arg("--").args(&repository.pathspecs);
    let mut changes = Changes::new(&repository, inspector);
    process::read_output(diff, |output| changes.read(output))?;
    changes.inspect()
}

pub(super) fn history(
    inspector: &Inspector,
    paths: &[PathBuf],
    range: Option<&str>,
) -> Result<Pass, Error> {
    let repository = Repository::find(&inspector.project, paths)?;
    let mut list = repository.git(["rev-list", "--reverse", "--topo-order"]);
    match range {
        Some(range) => list.args(["--end-of-options", range, "--"]),
        None => list.arg("--all"),
    };
    // With -c, a merge lists only what none of its parents had.
    let mut diff = repository.git(["diff-tree", "--stdin", "-r", "-c", "--root"]);
    diff.args(RAW_DIFF).arg("--").args(&repository.pathspecs);
    let mut changes = Changes::new(&repository, inspector);
    process::run(list, |commits| {
        diff.stdin(commits);
        process::read_output(diff, |output| changes.read(output))
    })?;
    let mut pass = changes.inspect()?;
    if repository.is_shallow {
        pass.notices.push(SHALLOW.into());
    }
    Ok(pass)
}
