//! Finds the folder that a baseline's paths count from. The file does not say: it is the git root
//! or the working folder of the run that wrote it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::identity::Identity;
use crate::project::{Project, git_root};

/// How many of the paths, and of the folders to scan, are tried.
const MOST_TRIED: usize = 64;

/// Of the folders around the baseline and those to scan, the first in which most of its files exist.
pub(super) fn find(
    project: &Project,
    baseline: &Path,
    entries: &[Identity],
    named: &[PathBuf],
) -> PathBuf {
    let baseline = project.absolute(baseline);
    let scanned: Vec<_> =
        named.iter().take(MOST_TRIED).map(|path| project.absolute(path)).collect();
    let mut candidates = vec![usual(project, &baseline)];
    candidates.extend(baseline.ancestors().skip(1));
    candidates.extend(scanned.iter().map(|path| git_root(path).unwrap_or(path)));
    candidates.push(&project.root);

    let paths: BTreeSet<_> = entries
        .iter()
        .map(|entry| Path::new(&entry.path))
        .filter(|path| path.is_relative())
        .collect();
    let sample: Vec<_> = paths.iter().step_by(1 + paths.len() / MOST_TRIED).collect();
    let mut best = (0, usual(project, &baseline));
    for folder in candidates {
        let existing = sample.iter().filter(|path| folder.join(path).exists()).count();
        if existing > best.0 {
            best = (existing, folder);
        }
        if existing == sample.len() {
            break;
        }
    }
    best.1.to_owned()
}

/// The root of the repository that the baseline lies in, or else the project's.
fn usual<'a>(project: &'a Project, baseline: &'a Path) -> &'a Path {
    git_root(baseline).unwrap_or(&project.root)
}
