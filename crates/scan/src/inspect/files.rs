//! Decides what one file is, and keeps whatever goes wrong in it from costing any other.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use connlint_containers::{Budget, Container, Content, FIRST_BLOCK, Opened};
use connlint_formats::{
    Claim, Detected, Services, claim_resource, is_media, is_named_as_media, is_named_as_zip,
};
use connlint_model::{Location, Skip};

use super::lfs::{self, Pointer};
use super::place::{Inspection, Place};
use crate::export_names::is_payload_name;
use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::project::slashed;

/// Longer than any signature of a package or a picture.
const SIGNATURE_BLOCK: usize = 16;
const CRASHED: &str = "connlint failed on this file; please report that as a bug";

impl Inspection<'_> {
    pub fn input(self, location: &Location, content: Content<'_>, out: &mut Outcome) {
        let budget = &self.inspector.budget();
        self.place(location, budget).inspect(|| open_input(&location.path, content), out);
    }
}

/// Most of a library is packages, PDFs and pictures, of whose start only the signature matters.
fn open_input<'a>(name: &str, content: Content<'a>) -> Opened<'a> {
    if !is_named_as_zip(name) && !is_named_as_media(name) {
        return content.open();
    }
    let mut file = content.open_with_head(SIGNATURE_BLOCK);
    if !is_media(file.head()) && Container::detect(file.head()) != Some(Container::Zip) {
        file.fill(FIRST_BLOCK);
    }
    file
}

/// Whether there is a file at `path` that a scan would read.
pub(crate) fn is_scanned_format(inspector: &Inspector, path: &Path) -> bool {
    // Opening a pipe would wait for a writer.
    let Some(Ok(file)) = path.is_file().then(|| File::open(path)) else { return false };
    let mut file = Content::File(file).open();
    let name = slashed(path);
    let budget = &inspector.budget();
    Container::detect(file.head()).is_some()
        || !matches!(detect(inspector, budget, &name, &mut file), Ok(Detected::Other))
}

fn detect(
    inspector: &Inspector,
    budget: &Budget,
    name: &str,
    file: &mut Opened<'_>,
) -> Result<Detected, Skip> {
    let is_connection_string = &|text: &str| inspector.is_connection_string(text);
    connlint_formats::detect(
        name,
        file,
        Services { budget, keys: &inspector.keys, is_connection_string },
    )
}

impl Place<'_> {
    /// Inspects a file that lies in the container at this place.
    pub(super) fn member(self, name: &str, content: Result<Content<'_>, Skip>, out: &mut Outcome) {
        let location = &self.location.member(name);
        match content {
            _ if self.payloads.is_some_and(|payloads| !payloads.leads_through(location)) => {}
            _ if self.inspector.excludes(location) => out.summary.excluded += 1,
            Ok(content) => {
                let budget = &self.budget.for_member();
                Place { location, budget, depth: self.depth + 1, ..self }
                    .inspect(|| content.open(), out)
            }
            Err(skip) => out.skip(location, &skip),
        }
    }

    /// `open` starts to read the file, which may already go wrong.
    pub(super) fn inspect<'a>(self, open: impl FnOnce() -> Opened<'a>, out: &mut Outcome) {
        self.guarded(out, |out| {
            let file = self.behind_pointer(open()).inspect_err(|_| out.pass_over(self.location))?;
            self.open(file, out)
        });
        self.count_done();
    }

    /// Whatever goes wrong in `read` is held against this place alone.
    pub(super) fn guarded(
        self,
        out: &mut Outcome,
        read: impl FnOnce(&mut Outcome) -> Result<(), Skip>,
    ) {
        let result = catch_unwind(AssertUnwindSafe(|| read(out)));
        if let Err(skip) = result.unwrap_or_else(|_| Err(Skip::unreadable(CRASHED))) {
            out.skip(self.location, &skip);
        }
    }

    /// The file itself or, if it is a Git LFS pointer, its object.
    pub(super) fn behind_pointer(self, file: Opened<'_>) -> Result<Opened<'_>, Skip> {
        match Pointer::parse(file.head()) {
            Some(pointer) => self.lfs_object(&pointer).ok_or(Skip::opaque(lfs::ABSENT)),
            None => Ok(file),
        }
    }

    /// The reader that takes the file as a single part, if one does.
    pub(super) fn claim(self, file: &mut Opened<'_>) -> Option<Claim> {
        match detect(self.inspector, self.budget, self.location.name(), file) {
            Ok(Detected::Claimed(claim)) if Container::detect(file.head()).is_none() => Some(claim),
            _ => None,
        }
    }

    fn open(self, mut file: Opened<'_>, out: &mut Outcome) -> Result<(), Skip> {
        if let Some(container) = Container::detect(file.head()) {
            self.budget.limits.check_depth(self.depth)?;
            return self.container(container, file, out);
        }

        let document_name = self.payloads.and_then(|payloads| payloads.name(self.location));
        let name = document_name.unwrap_or(self.location.name());
        let detected = detect(self.inspector, self.budget, name, &mut file);
        match detected.inspect_err(|_| out.pass_over(self.location))? {
            Detected::Claimed(claim) => {
                self.lone_file(claim, file, out);
                Ok(())
            }
            // A ZIP is read from its end, so a script may have put anything in front of it.
            Detected::Closed(skip) if is_named_as_zip(name) => self.disguised_zip(file, skip, out),
            Detected::Closed(skip) => {
                out.pass_over(self.location);
                Err(skip)
            }
            Detected::Other => {
                if let Some(claim) =
                    self.is_resource.then(|| claim_resource(name, file.head())).flatten()
                {
                    self.lone_file(claim, file, out);
                    return Ok(());
                }
                if is_payload_name(name) && !is_media(file.head()) {
                    out.unclaimed_payloads.push(self.location.clone());
                }
                out.pass_over(self.location);
                file.failure().map_or(Ok(()), Err)
            }
        }
    }

    /// A pointer in an archive is not this repository's.
    fn lfs_object(self, pointer: &Pointer) -> Option<Opened<'static>> {
        let file = match self.git_folder {
            _ if self.depth > 0 => return None,
            Some(folder) => pointer.open(folder)?,
            None => pointer
                .open(&lfs::git_folder(&self.inspector.project.absolute(&self.location.path))?)?,
        };
        let object = Content::File(file).open();
        Pointer::parse(object.head()).is_none().then_some(object)
    }
}

#[test]
fn a_panic_in_a_dependency_costs_one_file() {
    struct Panicking;
    impl std::io::Read for Panicking {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("a fault in a decompressor")
        }
    }
    let inspector = Inspector::new(Vec::new(), &crate::options::Options::default(), &[]).unwrap();
    let mut out = Outcome::default();
    let udl = Content::stream(&b"[oledb]\nData Source=db7"[..], 0);
    for (name, content) in [("a.zip", Content::stream(Panicking, 0)), ("b.udl", udl)] {
        Inspection::new(&inspector).input(&Location::new(name.into()), content, &mut out);
    }
    assert!(matches!(&out.skipped[..], [only] if only.location.path == "a.zip"));
    assert_eq!(out.summary.connections, 1);
}
