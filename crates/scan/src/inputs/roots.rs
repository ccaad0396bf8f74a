//! The named paths, each of which is walked once.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf, is_separator};

use connlint_model::Location;

use crate::error::Error;
use crate::project::{DOT_GIT, Project, slashed};

pub(super) struct Root<'a> {
    pub path: &'a Path,
    pub displayed: String,
}

impl Root<'_> {
    /// Where a path that the walk from this root has met is, as reports show it.
    pub fn locate(&self, path: &Path) -> Location {
        let below = self.below(path);
        Location::new(match (self.displayed.as_str(), below.as_str()) {
            ("", "") => ".".into(),
            ("", _) => below,
            (displayed, "") => displayed.into(),
            (displayed, _) => [displayed.trim_end_matches('/'), &below].join("/"),
        })
    }

    /// A walk only appends to the root, so comparing text serves where both are text.
    fn below(&self, path: &Path) -> String {
        let as_text = path.to_str().zip(self.path.to_str());
        let rest = as_text.and_then(|(path, root)| path.strip_prefix(root));
        slashed(match rest {
            Some(rest) => rest.trim_start_matches(is_separator).as_ref(),
            None => path.strip_prefix(self.path).unwrap_or(path),
        })
    }
}

/// The named paths without those that another one leads to, and errors for the missing.
pub(super) fn roots<'a>(project: &Project, named: &'a [PathBuf]) -> (Vec<Root<'a>>, Vec<Error>) {
    let mut roots = Vec::new();
    let mut missing = Vec::new();
    let mut seen = HashSet::new();
    let mut folders = HashSet::new();
    for path in named {
        let is_folder = match path.metadata() {
            Err(error) if is_missing(error.kind()) => {
                missing.push(Error::io(path)(error));
                continue;
            }
            found => found.is_ok_and(|metadata| metadata.is_dir()),
        };
        let absolute = project.absolute(path);
        if is_folder {
            folders.insert(absolute.clone());
        }
        if seen.insert(absolute) {
            roots.push(Root { path, displayed: project.display(path) });
        }
    }
    if !folders.is_empty() {
        roots.retain(|root| !is_below_any(&project.absolute(root.path), &folders));
    }
    (roots, missing)
}

/// Windows takes a wildcard that has matched nothing for an invalid name.
fn is_missing(error: ErrorKind) -> bool {
    matches!(error, ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename)
}

fn is_below_any(path: &Path, folders: &HashSet<PathBuf>) -> bool {
    let mut named_ancestors = path.ancestors().skip(1).filter(|folder| folders.contains(*folder));
    named_ancestors.any(|folder| walk_reaches(folder, path))
}

/// A walk enters no `.git` folder, and follows no link.
fn walk_reaches(folder: &Path, path: &Path) -> bool {
    let below = path.strip_prefix(folder).unwrap_or(path);
    let (Ok(real_folder), Ok(real_path)) = (folder.canonicalize(), path.canonicalize()) else {
        return false;
    };
    !below.iter().any(|name| name == DOT_GIT) && real_folder.join(below) == real_path
}

#[test]
fn a_name_that_the_system_cannot_have_is_missing() {
    let named = ["x".repeat(300).into()];
    let (roots, missing) = roots(&Project::current().unwrap(), &named);
    assert_eq!((roots.len(), missing.len()), (0, 1));
}

#[test]
fn a_walked_path_is_shown_below_its_root_however_that_is_spelt() {
    for spelling in [".", "a", "a/", "a//", "a/.", "../a"] {
        let root = Root { path: spelling.as_ref(), displayed: "shown".into() };
        assert_eq!(root.locate(&root.path.join(".b").join("c")).path, "shown/.b/c", "{spelling}");
        assert_eq!(root.locate(root.path).path, "shown", "{spelling}");
    }
}
