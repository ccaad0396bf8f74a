//! The files below the named paths. They are inspected while the walk goes on, so no list of
//! them is ever held.

use std::fs::File;
use std::iter;
use std::path::{Path, PathBuf};

use connlint_containers::Content;
use connlint_model::{Location, Skip};
use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use super::pass::Pass;
use super::roots::{Root, roots};
use super::siblings;
use crate::error::Error;
use crate::exports::NamedPayloads;
use crate::inspect::Inspection;
use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::project::{DOT_GIT, slashed};
use crate::windows::cloud::{Access, Attributes, NOT_FETCHED};
use crate::windows::locks::is_held_owner_file;

/// Only one thread can walk at a time, so each takes many files.
const BATCH: usize = 2048;
/// The others have nothing to do until the first batch is listed.
const FIRST_BATCH: usize = 256;

/// Enough of a name's end to tell most extensions apart.
const ENDING_LENGTH: usize = 4;

/// What a walk comes across.
enum Entry<'a> {
    File(&'a Root<'a>, PathBuf, Attributes),
    ExcludedFolder,
    NotFollowed(Location),
    Unreadable(Location, Skip),
}

impl Entry<'_> {
    /// Files that end alike run the same code, which is quicker while it is in the processor's cache.
    fn ending(&self) -> Option<[u8; ENDING_LENGTH]> {
        let Self::File(_, path, _) = self else { return None };
        path.as_os_str().as_encoded_bytes().last_chunk().copied()
    }
}

pub(super) fn inspect(inspector: &Inspector, named: &[PathBuf]) -> Result<Pass, Error> {
    let (roots, mut missing) = roots(&inspector.project, named);
    if roots.is_empty() && !missing.is_empty() {
        return Err(missing.swap_remove(0));
    }
    let mut entries = roots.iter().flat_map(|root| Walk::new(root, inspector)).fuse();
    let sizes = iter::once(FIRST_BATCH).chain(iter::repeat(BATCH));
    let batches = sizes.map_while(move |size| {
        let mut batch: Vec<_> = entries.by_ref().take(size).collect();
        batch.sort_by_cached_key(Entry::ending);
        (!batch.is_empty()).then_some(batch)
    });
    // Sorting puts the slow files together, so the threads take those of a batch one by one.
    let shared_out = batches.par_bridge().flat_map(|batch| batch.into_iter().par_bridge());
    let mut outcome = Outcome::gather(shared_out, |entry, out| visit(inspector, entry, out));
    let model_files = std::mem::take(&mut outcome.model_files);
    outcome.absorb(siblings::inspect(inspector, model_files));
    if let Some(payloads) = &NamedPayloads::take_from(&mut outcome) {
        let again = Inspection { payloads: Some(payloads), ..Inspection::new(inspector) };
        outcome.absorb(Outcome::gather(payloads.inputs().par_iter(), |input, out| {
            open(again, input, input.path.as_ref(), out)
        }));
    }
    let covered = roots.into_iter().map(|root| root.displayed).collect();
    Ok(Pass { outcome, covered, missing, ..Pass::default() })
}

fn visit(inspector: &Inspector, entry: Entry<'_>, out: &mut Outcome) {
    match entry {
        Entry::File(root, path, attributes) => {
            visit_file(inspector, &root.locate(&path), &path, attributes, out)
        }
        Entry::ExcludedFolder => out.summary.excluded += 1,
        Entry::NotFollowed(location) if inspector.excludes(&location) => out.summary.excluded += 1,
        Entry::NotFollowed(location) => out.not_followed.push(location),
        Entry::Unreadable(location, skip) => out.skip(&location, &skip),
    }
}

fn visit_file(
    inspector: &Inspector,
    location: &Location,
    path: &Path,
    attributes: Attributes,
    out: &mut Outcome,
) {
    if inspector.excludes(location) {
        out.summary.excluded += 1;
        return;
    }
    out.summary.files += 1;
    let access = inspector.config.cloud_files.access(attributes, location);
    match access {
        Access::Local => {}
        Access::Fetch => out.summary.cloud_fetched += 1,
        Access::PassOver => out.summary.cloud_passed_over += 1,
        Access::ListAsOpaque => out.skip(location, &Skip::opaque(NOT_FETCHED)),
    }
    if !access.reads() {
        return out.pass_over(location);
    }
    if siblings::is_model_file(inspector, path) {
        out.model_files.push((location.clone(), path.to_owned()));
    } else {
        open(Inspection::new(inspector), location, path, out);
    }
}

fn open(inspection: Inspection<'_>, location: &Location, path: &Path, out: &mut Outcome) {
    match File::open(path) {
        Ok(file) => inspection.input(location, Content::File(file), out),
        Err(error) if cfg!(windows) && is_held_owner_file(&location.path, error.raw_os_error()) => {
            out.pass_over(location)
        }
        Err(error) => out.skip(location, &error.into()),
    }
}

/// One item for each file that [`inspect`] would open, near enough for a progress bar.
pub(super) fn count<'a>(
    inspector: &'a Inspector,
    named: &'a [PathBuf],
) -> impl Iterator<Item = ()> + 'a {
    let walk = move |path| {
        WalkDir::new(path).into_iter().filter_entry(move |entry| is_counted(inspector, entry))
    };
    named.iter().flat_map(walk).flatten().filter(|entry| entry.file_type().is_file()).map(drop)
}

fn is_counted(inspector: &Inspector, entry: &DirEntry) -> bool {
    let is_excluded = || inspector.excludes(&Location::new(slashed(entry.path())));
    entry.depth() == 0 || (entry.file_name() != DOT_GIT && !is_excluded())
}

struct Walk<'a> {
    root: &'a Root<'a>,
    inspector: &'a Inspector,
    entries: walkdir::IntoIter,
}

impl<'a> Walk<'a> {
    fn new(root: &'a Root<'a>, inspector: &'a Inspector) -> Self {
        Self { root, inspector, entries: WalkDir::new(root.path).into_iter() }
    }

    /// `None` for a folder, which is entered unless it is left out. Only a named link is followed.
    fn classify(&mut self, entry: DirEntry) -> Option<Entry<'a>> {
        let root = self.root;
        let is_named = entry.depth() == 0;
        if entry.file_type().is_dir() || (is_named && root.path.is_dir()) {
            self.enter_or_leave_out(&entry)
        } else if entry.file_type().is_file() || (is_named && root.path.is_file()) {
            let attributes = Attributes::of_entry(&entry);
            Some(Entry::File(root, entry.into_path(), attributes))
        } else if is_named {
            // Opening a pipe would wait for a writer that may never come.
            let skip = Skip::unreadable("a pipe, socket or device, not a regular file");
            Some(Entry::Unreadable(root.locate(root.path), skip))
        } else {
            Some(Entry::NotFollowed(root.locate(entry.path())))
        }
    }

    fn enter_or_leave_out(&mut self, folder: &DirEntry) -> Option<Entry<'a>> {
        if folder.depth() > 0 && folder.file_name() == DOT_GIT {
            self.entries.skip_current_dir();
        } else if self.inspector.excludes(&self.root.locate(folder.path())) {
            self.entries.skip_current_dir();
            return Some(Entry::ExcludedFolder);
        }
        None
    }

    fn unreadable(&self, error: walkdir::Error) -> Entry<'a> {
        let location = self.root.locate(error.path().unwrap_or(self.root.path));
        let skip = error
            .into_io_error()
            .map_or(Skip::unreadable("a link leads back to its own folder"), Skip::from);
        Entry::Unreadable(location, skip)
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Entry<'a>;

    fn next(&mut self) -> Option<Entry<'a>> {
        loop {
            let entry = match self.entries.next()? {
                Ok(entry) => self.classify(entry),
                Err(error) => Some(self.unreadable(error)),
            };
            if entry.is_some() {
                return entry;
            }
        }
    }
}

#[test]
fn a_file_that_vanishes_after_the_walk_met_it_is_unreadable() {
    let inspector = Inspector::new(Vec::new(), &crate::options::Options::default(), &[]).unwrap();
    let root = Root { path: "gone".as_ref(), displayed: "gone".into() };
    let mut out = Outcome::default();
    visit(&inspector, Entry::File(&root, "gone/a.odc".into(), Attributes::default()), &mut out);
    let [skipped] = &out.skipped[..] else { panic!("{:?}", out.skipped) };
    assert_eq!(skipped.location.path, "gone/a.odc");
    assert_eq!(skipped.kind, connlint_model::SkipKind::Unreadable);
}

#[test]
fn a_file_that_is_only_online_is_counted_and_never_opened_unless_it_is_fetched() {
    use crate::options::Options;
    use crate::windows::cloud::CloudFiles;

    const ONLINE_ONLY: Attributes = Attributes(0x40_0000);
    let root = Root { path: "".as_ref(), displayed: String::new() };
    // The files do not exist, so each one that is opened is unreadable.
    let visited = |choice| {
        let options = Options { cloud_files: Some(choice), ..Options::default() };
        let inspector = Inspector::new(Vec::new(), &options, &[]).unwrap();
        let mut out = Outcome::default();
        for name in ["gone.odc", "gone.mp4"] {
            visit(&inspector, Entry::File(&root, name.into(), ONLINE_ONLY), &mut out);
        }
        let kinds: Vec<_> = out.skipped.iter().map(|skipped| skipped.kind.to_string()).collect();
        format!(
            "{} {} {}",
            out.summary.cloud_fetched,
            out.summary.cloud_passed_over,
            kinds.join(" ")
        )
    };
    assert_eq!(
        [CloudFiles::Known, CloudFiles::All, CloudFiles::None].map(visited),
        ["1 1 unreadable", "2 0 unreadable unreadable", "0 1 opaque"]
    );
}
