//! Where the files of an earlier report lie now: in the same place, or below another folder.

use std::cmp::Reverse;
use std::collections::HashSet;

use connlint_model::Finding;

use super::file::EarlierReport;
use crate::coverage::Coverage;
use crate::project::{common_path, path_below};

/// The paths below `from` are now below `to`. Both are as reports show them.
#[derive(Clone, Default)]
pub(super) struct Rebase {
    from: String,
    to: String,
}

impl Rebase {
    /// Of the ways in which the two scans may be related, the one that finds the most files again.
    pub fn choose(earlier: &EarlierReport, findings: &[Finding], coverage: &Coverage<'_>) -> Self {
        if earlier.root.as_ref() == Some(&coverage.root) {
            return Self::default();
        }
        let paths = paths_of(&earlier.findings);
        let current = paths_of(findings);
        let support = |rebase: &Self| -> usize {
            let moved = paths.iter().map(|path| rebase.apply(path));
            moved
                .map(|path| {
                    usize::from(coverage.has_file(&path)) + usize::from(current.contains(&*path))
                })
                .sum()
        };
        let mut candidates = moves(earlier, &paths, &coverage.root);
        let rank = if is_same_tree(earlier, &paths, coverage) { 0 } else { candidates.len() };
        candidates.insert(rank, Self::default());
        candidates.into_iter().min_by_key(|rebase| Reverse(support(rebase))).unwrap_or_default()
    }

    pub fn apply(&self, path: &str) -> String {
        match path_below(path, &self.from) {
            None => path.to_owned(),
            Some(below) if self.to.is_empty() || below.is_empty() => [&self.to, below].concat(),
            Some(below) => format!("{}/{below}", self.to),
        }
    }
}

fn paths_of(findings: &[Finding]) -> HashSet<&str> {
    findings.iter().map(|finding| finding.location.path.as_str()).collect()
}

/// From the earlier root or, where the report does not name it, from each folder that holds all
/// its files. One that lies as deep as today's root comes first.
fn moves(earlier: &EarlierReport, paths: &HashSet<&str>, root: &str) -> Vec<Rebase> {
    let to_root = |from: &str| Rebase { from: from.to_owned(), to: root.to_owned() };
    if let Some(from) = &earlier.root {
        return vec![to_root(from)];
    }
    let common = common_path(paths.iter().copied());
    let folders = common.match_indices('/').map(|(end, _)| &common[..end]);
    let mut moves: Vec<_> = folders.chain(["", common.as_str()]).map(to_root).collect();
    let depth = |path: &str| path.split_terminator('/').count();
    moves.sort_by_key(|rebase| depth(&rebase.from).abs_diff(depth(root)));
    moves
}

/// Whether this scan covers some of the earlier files, or a folder of the tree that still has them.
fn is_same_tree(earlier: &EarlierReport, paths: &HashSet<&str>, coverage: &Coverage<'_>) -> bool {
    let root = &coverage.root;
    let is_narrower = earlier.root.as_ref().is_some_and(|wider| path_below(root, wider).is_some());
    paths.iter().any(|path| path_below(path, root).is_some())
        || (is_narrower && paths.iter().any(|path| coverage.exists(path)))
}

#[test]
fn only_whole_names_are_replaced() {
    let apply =
        |from: &str, to: &str, path| Rebase { from: from.into(), to: to.into() }.apply(path);
    assert_eq!(apply("d/nov", "d/dec", "d/nov/a.odc"), "d/dec/a.odc");
    assert_eq!(apply("d/nov", "d/dec", "d/november/a.odc"), "d/november/a.odc");
    assert_eq!(apply("nov.zip", "dec.zip", "nov.zip"), "dec.zip");
    assert_eq!(apply("", "dec", "a.odc"), "dec/a.odc");
    assert_eq!(apply("/d/nov", "", "/d/nov/a.odc"), "a.odc");
}
