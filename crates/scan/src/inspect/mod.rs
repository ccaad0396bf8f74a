//! Takes one input file apart, down to the parts that readers know, and has the rules judge them.

mod archives;
mod content;
mod documents;
mod lfs;

use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use connlint_containers::{Budget, Container};
use connlint_formats::{Detected, Head, MasterKeys, Reading};
use connlint_model::{Location, Severity, Skip};

use crate::config::Config;
use crate::outcome::Outcome;
use crate::project::Project;
pub(crate) use content::Content;
use content::Opened;

#[derive(Default)]
pub struct Progress {
    /// Input files and archive members that are finished.
    pub done: AtomicU64,
    /// Archive members that have been met.
    pub members: AtomicU64,
}

/// What all the files of a scan share.
pub(crate) struct Inspector {
    pub project: Project,
    pub config: Config,
    pub keys: MasterKeys,
    /// No rule below this can change the report or the exit code.
    pub lowest: Severity,
    pub with_inventory: bool,
    pub progress: Progress,
    /// The bytes of members that wait in memory for a free thread.
    pub waiting: AtomicU64,
}

/// One file at some depth of one input.
#[derive(Clone, Copy)]
struct Place<'a> {
    inspector: &'a Inspector,
    budget: &'a Budget,
    location: &'a Location,
    /// How many containers lie around it.
    depth: u64,
    /// The repository's git folder, where the input is a blob.
    git_folder: Option<&'a Path>,
}

impl Inspector {
    pub fn inspect(
        &self,
        location: &Location,
        content: Content<'_>,
        git_folder: Option<&Path>,
        out: &mut Outcome,
    ) {
        let budget = &Budget::new(self.config.limits);
        Place { inspector: self, budget, location, depth: 0, git_folder }.inspect(content, out);
    }

    pub fn excludes(&self, location: &Location) -> bool {
        self.config.exclude.iter().any(|globs| globs.matches(&self.project, location))
    }
}

impl Place<'_> {
    fn name(&self) -> &str {
        self.location.inside.last().unwrap_or(&self.location.path)
    }

    /// Whatever goes wrong here costs this file alone.
    fn inspect(self, content: Content<'_>, out: &mut Outcome) {
        let result = catch_unwind(AssertUnwindSafe(|| self.open(content.open(), out)));
        let crashed =
            |_| Err(Skip::unreadable("connlint failed on this file; please report that as a bug"));
        if let Err(skip) = result.unwrap_or_else(crashed) {
            out.skip(self.location, skip);
        }
        self.inspector.progress.done.fetch_add(1, Relaxed);
    }

    /// Inspects a file that lies in the container at this place.
    fn member(self, name: &str, content: Result<Content<'_>, Skip>, out: &mut Outcome) {
        let location = &self.location.member(name);
        match content {
            _ if self.inspector.excludes(location) => out.summary.excluded += 1,
            Ok(content) => Place { location, depth: self.depth + 1, ..self }.inspect(content, out),
            Err(skip) => out.skip(location, skip),
        }
    }

    fn open(self, mut file: Opened<'_>, out: &mut Outcome) -> Result<(), Skip> {
        if let Some(container) = Container::detect(&file.head) {
            self.budget.check_depth(self.depth)?;
            return self.container(container, file, out);
        } else if let Some(pointer) = lfs::Pointer::parse(&file.head) {
            let object = self.lfs_object(&pointer).ok_or(Skip::opaque(lfs::ABSENT))?;
            let object = Content::File(object).open();
            return if lfs::Pointer::parse(&object.head).is_some() {
                Err(Skip::opaque(lfs::ABSENT))
            } else {
                self.open(object, out)
            };
        }
        match file.detect(self.name(), self.budget)? {
            Detected::Other => file.finish(),
            Detected::Manifest => self.manifest(file, out),
            // A ZIP is read from its end, so a script may have put anything in front of it.
            Detected::Damaged(skip) if Head::new(self.name(), &[]).is_named_as_zip() => {
                self.disguised_zip(file, skip, out)
            }
            detected => {
                let mut reading = Reading::new(self.budget, &self.inspector.keys);
                self.part(&mut reading, self.name(), &[], detected, file, &|_| None);
                self.judge(reading, out);
                Ok(())
            }
        }
    }

    fn lfs_object(&self, pointer: &lfs::Pointer) -> Option<File> {
        match self.git_folder {
            _ if self.depth > 0 => None,
            Some(folder) => pointer.open(folder),
            None => pointer
                .open(&lfs::git_folder(&self.inspector.project.absolute(&self.location.path))?),
        }
    }
}

/// Whether there is a file at `path` that a scan would read, and that must not be written over.
pub fn is_scanned_format(path: &Path) -> bool {
    // A report on `Ledger.odc` may well be called `Ledger.odc.json`.
    let (name, mut head) =
        (format!("file.{}", path.extension().unwrap_or_default().display()), Vec::new());
    path.is_file()
        && File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut head)).is_ok()
        && (Container::detect(&head).is_some()
            || !matches!(Head::new(&name, &head).detect(), Detected::Other))
}

#[test]
fn a_panic_in_a_dependency_costs_one_file() {
    struct Panicking;
    impl Read for Panicking {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("a fault in a decompressor")
        }
    }
    let scanner = crate::Scanner::new(Vec::new(), &crate::Options::default(), &[]).unwrap();
    let (mut out, text) = (Outcome::default(), b"[oledb]\nData Source=db7");
    for (name, reader) in [("a.zip", &mut Panicking as &mut dyn Read), ("b.udl", &mut &text[..])] {
        scanner.inspector.inspect(
            &Location::new(name.into()),
            Content::stream(reader, 0),
            None,
            &mut out,
        );
    }
    assert!(matches!(&out.skipped[..], [only] if only.location.path == "a.zip"));
    assert_eq!(out.summary.connections, 1);
}
