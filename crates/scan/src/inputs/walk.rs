//! The files below the named paths. They are inspected while the walk goes on, so no list of
//! them is ever held.

use std::collections::HashSet;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use connlint_model::{Location, Skip};
use rayon::iter::{ParallelBridge, ParallelIterator};
use walkdir::WalkDir;

use super::Pass;
use crate::Error;
use crate::inspect::{Content, Inspector};
use crate::outcome::Outcome;
use crate::project::{Project, slashed};

/// Only one thread can walk at a time, so each takes many files. An idle thread can still take
/// some of them over.
const BATCH: usize = 64;

struct Root<'a> {
    path: &'a Path,
    displayed: String,
}

enum Met<'a> {
    File(&'a Root<'a>, PathBuf),
    Excluded,
    NotFollowed,
    Unreadable(Location, Skip),
}

pub(super) fn inspect(inspector: &Inspector, named: &[PathBuf]) -> Result<Pass, Error> {
    let (roots, mut missing) = roots(&inspector.project, named);
    if roots.is_empty() && !missing.is_empty() {
        return Err(missing.swap_remove(0));
    }
    let mut walk = roots.iter().flat_map(|root| root.walk(inspector)).fuse();
    let batches = std::iter::from_fn(move || {
        Some(walk.by_ref().take(BATCH).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
    });
    let outcome =
        Outcome::gather(batches.par_bridge().flatten(), |met, out| visit(inspector, met, out));
    Ok(Pass {
        outcome,
        covered: roots.into_iter().map(|root| root.displayed).collect(),
        missing,
        ..Pass::default()
    })
}

fn visit(inspector: &Inspector, met: Met<'_>, out: &mut Outcome) {
    match met {
        Met::File(root, path) => {
            let location = root.locate(&path);
            if inspector.excludes(&location) {
                return out.summary.excluded += 1;
            }
            out.summary.files += 1;
            match File::open(path) {
                Ok(file) => inspector.inspect(&location, Content::File(file), None, out),
                Err(error) => out.skip(&location, error.into()),
            }
        }
        Met::Excluded => out.summary.excluded += 1,
        Met::NotFollowed => out.summary.not_followed += 1,
        Met::Unreadable(location, skip) => out.skip(&location, skip),
    }
}

pub(super) fn count<'a>(
    inspector: &'a Inspector,
    named: &'a [PathBuf],
) -> impl Iterator<Item = ()> + 'a {
    named
        .iter()
        .flat_map(|path| {
            WalkDir::new(path).into_iter().filter_entry(|entry| {
                let is_left_out = || {
                    entry.file_name() == ".git"
                        || inspector.excludes(&Location::new(slashed(entry.path())))
                };
                entry.depth() == 0 || !is_left_out()
            })
        })
        .flatten()
        .filter(|entry| entry.file_type().is_file())
        .map(drop)
}

/// The named paths without those that another one leads to, and errors for the missing.
fn roots<'a>(project: &Project, named: &'a [PathBuf]) -> (Vec<Root<'a>>, Vec<Error>) {
    let (mut roots, mut missing, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut folders = HashSet::new();
    for path in named {
        match path.metadata() {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                missing.push(Error::io(path)(error))
            }
            found if seen.insert(project.absolute(path)) => {
                if found.is_ok_and(|metadata| metadata.is_dir()) {
                    folders.insert(project.absolute(path));
                }
                roots.push(Root { path, displayed: project.display(path) });
            }
            _ => {}
        }
    }
    let is_walked_to = |path: &Path| {
        path.ancestors().skip(1).filter(|folder| folders.contains(*folder)).any(|folder| {
            let below = path.strip_prefix(folder).unwrap_or(path);
            let real = folder.canonicalize().map(|folder| folder.join(below)).ok();
            !below.iter().any(|name| name == ".git")
                && real.is_some()
                && real == path.canonicalize().ok()
        })
    };
    roots.retain(|root| folders.is_empty() || !is_walked_to(&project.absolute(root.path)));
    (roots, missing)
}

impl Root<'_> {
    fn locate(&self, path: &Path) -> Location {
        let below = slashed(path.strip_prefix(self.path).unwrap_or(path));
        Location::new(match (self.displayed.as_str(), below.as_str()) {
            ("", "") => ".".into(),
            ("", _) => below,
            (displayed, "") => displayed.into(),
            (displayed, _) => format!("{}/{below}", displayed.trim_end_matches('/')),
        })
    }

    fn walk<'a>(&'a self, inspector: &'a Inspector) -> impl Iterator<Item = Met<'a>> + Send {
        let mut entries = WalkDir::new(self.path).into_iter();
        std::iter::from_fn(move || {
            loop {
                let entry = match entries.next()? {
                    Ok(entry) => entry,
                    Err(error) => {
                        let location = self.locate(error.path().unwrap_or(self.path));
                        let skip = error.into_io_error().map_or(
                            Skip::unreadable("a link leads back to its own folder"),
                            Skip::from,
                        );
                        return Some(Met::Unreadable(location, skip));
                    }
                };
                let (kind, is_named) = (entry.file_type(), entry.depth() == 0);
                if kind.is_dir() || (is_named && self.path.is_dir()) {
                    if !is_named && entry.file_name() == ".git" {
                        entries.skip_current_dir();
                    } else if inspector.excludes(&self.locate(entry.path())) {
                        entries.skip_current_dir();
                        return Some(Met::Excluded);
                    }
                } else if kind.is_file() || (is_named && self.path.is_file()) {
                    return Some(Met::File(self, entry.into_path()));
                } else if is_named {
                    // Opening a pipe would wait for a writer that may never come.
                    return Some(Met::Unreadable(
                        self.locate(self.path),
                        Skip::unreadable("a pipe, socket or device, not a regular file"),
                    ));
                } else {
                    return Some(Met::NotFollowed);
                }
            }
        })
    }
}

#[test]
fn a_file_that_vanishes_after_the_walk_met_it_is_unreadable() {
    let scanner = crate::Scanner::new(Vec::new(), &crate::Options::default(), &[]).unwrap();
    let (root, mut out) =
        (Root { path: Path::new("gone"), displayed: "gone".into() }, Outcome::default());
    visit(&scanner.inspector, Met::File(&root, "gone/a.odc".into()), &mut out);
    let [skipped] = &out.skipped[..] else { panic!("{:?}", out.skipped) };
    assert_eq!(
        (&*skipped.location.path, skipped.skip.kind),
        ("gone/a.odc", connlint_model::SkipKind::Unreadable)
    );
}
