//! The blobs in git's index or history. However many there are, only a few `git` processes run.

mod blobs;
mod changes;
mod process;
mod renames;
mod repository;
mod siblings;

use std::path::PathBuf;

use super::pass::Pass;
use crate::error::Error;
use crate::inspector::Inspector;
use changes::{COMMIT_HEADER, Changes, RAW_DIFF};
use repository::Repository;

const SHALLOW: &str = "this is a shallow clone, so older commits were not scanned and a finding \
                       may be older than its commit; run `git fetch --unshallow`";

pub(super) fn staged(inspector: &Inspector, paths: &[PathBuf]) -> Result<Pass, Error> {
    let mut pass = Pass::default();
    for repository in Repository::find_all(&inspector.project, paths)? {
        let mut diff = repository.git(["diff", "--cached", "--no-color"]);
        diff.args(RAW_DIFF).arg("--").args(&repository.pathspecs);
        let mut changes = Changes::new(&repository, inspector, &mut pass);
        process::read_output(diff, |output| changes.read(output))?;
        changes.inspect()?;
        if inspector.config.baseline.is_some() && pass.outcome.possible_findings() > 0 {
            pass.renames.extend(renames::staged(&repository)?);
        }
    }
    Ok(pass)
}

pub(super) fn history(
    inspector: &Inspector,
    paths: &[PathBuf],
    range: Option<&str>,
) -> Result<Pass, Error> {
    let mut pass = Pass::default();
    let repositories = Repository::find_all(&inspector.project, paths)?;
    for repository in &repositories {
        let mut changes = Changes::new(repository, inspector, &mut pass);
        read_history(repository, range, &mut changes)?;
        changes.inspect()?;
    }
    if repositories.iter().any(|repository| repository.is_shallow) {
        pass.notices.push(SHALLOW.into());
    }
    Ok(pass)
}

/// Every commit is listed, and only the diffs are narrowed to the paths. Git would otherwise leave
/// out a merged branch that ended without them.
fn read_history(
    repository: &Repository,
    range: Option<&str>,
    changes: &mut Changes<'_>,
) -> Result<(), Error> {
    let mut list = repository.git(["rev-list", "--reverse", "--topo-order"]);
    match range {
        Some(range) => list.args(["--end-of-options", range, "--"]),
        None => list.arg("--all"),
    };
    // With -c, a merge lists only what none of its parents had.
    let mut diff = repository.git(["diff-tree", "--stdin", "-r", "-c", "--root"]);
    diff.args(COMMIT_HEADER).args(RAW_DIFF).arg("--").args(&repository.pathspecs);
    process::run(list, |commits| {
        diff.stdin(commits);
        process::read_output(diff, |output| changes.read(output))
    })
}
