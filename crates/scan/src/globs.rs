//! Path patterns that read like those of .gitignore, in any letter case.

use std::path::{Path, PathBuf};

use connlint_model::Location;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::project::{Project, slashed};

#[derive(Clone, Default)]
pub(crate) struct Globs {
    set: GlobSet,
    /// The folders that a pattern with a slash starts from.
    bases: Vec<PathBuf>,
}

impl Globs {
    /// An error comes with the index of its pattern.
    pub fn new<'a>(
        patterns: impl IntoIterator<Item = &'a str>,
        bases: &[PathBuf],
    ) -> Result<Self, (usize, String)> {
        let mut set = GlobSetBuilder::new();
        for (index, written) in patterns.into_iter().enumerate() {
            let below = bases.iter().find_map(|base| Path::new(written).strip_prefix(base).ok());
            let pattern = below
                .map_or_else(|| written.replace('\\', "/"), |rest| format!("/{}", slashed(rest)));
            let pattern = pattern.trim_end_matches('/');
            let anywhere = if pattern.contains('/') { "" } else { "**/" };
            let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
            for contents in ["", "/**"] {
                let glob = GlobBuilder::new(&format!("{anywhere}{pattern}{contents}"))
                    .literal_separator(true)
                    .case_insensitive(true)
                    .build();
                set.add(glob.map_err(|error| {
                    (index, format!("bad pattern `{written}`: {}", error.kind()))
                })?);
            }
        }
        let set = set.build().map_err(|error| (0, format!("bad patterns: {}", error.kind())))?;
        Ok(Self { set, bases: bases.to_vec() })
    }

    /// An archive counts as a folder, and a SharePoint URL as a path.
    pub fn matches(&self, project: &Project, location: &Location) -> bool {
        if self.set.is_empty() {
            return false;
        }
        let mut path = project.absolute(&location.path);
        path.extend(
            location.inside[..location.file_depth]
                .iter()
                .map(|member| member.trim_start_matches('/')),
        );
        let mut relative =
            self.bases.iter().filter_map(|base| path.strip_prefix(base).ok()).peekable();
        let from_top = |path: &str| self.set.is_match(path.trim_start_matches('/'));
        let by_path = match relative.peek() {
            Some(_) => relative.any(|path| !path.as_os_str().is_empty() && self.set.is_match(path)),
            None => from_top(&slashed(&path)),
        };
        by_path || location.url().is_some_and(from_top)
    }
}

#[test]
fn a_pattern_is_anchored_only_by_a_slash() {
    let root = std::path::absolute("/old/repo").unwrap();
    let project = Project { working: root.join("sub"), root: root.clone() };
    let globs = Globs::new(["old/", "*.BAK", "sub\\test", "/top.odc"], &[root]).unwrap();
    let matches = |path: &str| globs.matches(&project, &Location::new(path.into()));
    assert!(["a/old/b.odc", "a/b.bak", "test/c/d.odc", "../top.odc"].into_iter().all(matches));
    assert!(!["older/b.odc", "a/sub/test/d.odc", "top.odc"].into_iter().any(matches));
}
