//! Path patterns that read like those of .gitignore, in any letter case.
//!
//! They are not quite those, which is why no gitignore crate reads them: a backslash separates
//! folders, `!` and `#` are ordinary characters, and a final slash also matches an archive.

use std::path::{Path, PathBuf};

use connlint_model::Location;
use globset::{Glob, GlobBuilder, GlobSet, GlobSetBuilder};

use crate::project::{Project, slashed};

#[derive(Clone, Default)]
pub(crate) struct Globs {
    set: GlobSet,
    /// The folders that a pattern with a slash starts from.
    bases: Vec<PathBuf>,
}

#[derive(Debug)]
pub(crate) struct BadPattern {
    /// Its place among the patterns that were given.
    pub index: usize,
    pub problem: String,
}

impl Globs {
    pub fn new<'a>(
        patterns: impl IntoIterator<Item = &'a str>,
        bases: &[PathBuf],
    ) -> Result<Self, BadPattern> {
        let mut set = GlobSetBuilder::new();
        for (index, written) in patterns.into_iter().enumerate() {
            let itself = as_glob(written, bases);
            let contents = format!("{itself}/**");
            for pattern in [itself, contents] {
                match compile(&pattern) {
                    Ok(glob) => set.add(glob),
                    Err(error) => {
                        return Err(BadPattern {
                            index,
                            problem: format!("bad pattern `{written}`: {}", error.kind()),
                        });
                    }
                };
            }
        }
        match set.build() {
            Ok(set) => Ok(Self { set, bases: bases.to_vec() }),
            Err(error) => {
                Err(BadPattern { index: 0, problem: format!("bad patterns: {}", error.kind()) })
            }
        }
    }

    pub fn bases(&self) -> &[PathBuf] {
        &self.bases
    }

    /// An archive counts as a folder, and a SharePoint URL as a path.
    pub fn matches(&self, project: &Project, location: &Location) -> bool {
        if self.set.is_empty() {
            return false;
        }
        let mut path = project.absolute(&location.path);
        for member in &location.inside[..location.file_depth] {
            path.push(member.trim_start_matches('/'));
        }
        self.matches_path(&path) || location.url().is_some_and(|url| self.matches_from_top(url))
    }

    fn matches_path(&self, absolute: &Path) -> bool {
        let mut relative =
            self.bases.iter().filter_map(|base| absolute.strip_prefix(base).ok()).peekable();
        if relative.peek().is_none() {
            return self.matches_from_top(&slashed(absolute));
        }
        relative.any(|path| !path.as_os_str().is_empty() && self.set.is_match(path))
    }

    fn matches_from_top(&self, path: &str) -> bool {
        self.set.is_match(path.trim_start_matches('/'))
    }
}

/// A pattern without a slash matches at any depth. An absolute one counts from its base.
fn as_glob(written: &str, bases: &[PathBuf]) -> String {
    let pattern = match bases.iter().find_map(|base| Path::new(written).strip_prefix(base).ok()) {
        Some(below_base) => format!("/{}", slashed(below_base)),
        None => written.replace('\\', "/"),
    };
    let pattern = pattern.trim_end_matches('/');
    let anywhere = if pattern.contains('/') { "" } else { "**/" };
    [anywhere, pattern.trim_start_matches("./").trim_start_matches('/')].concat()
}

fn compile(pattern: &str) -> Result<Glob, globset::Error> {
    GlobBuilder::new(pattern).literal_separator(true).case_insensitive(true).build()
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
