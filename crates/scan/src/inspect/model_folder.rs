//! The files of a model that is saved as a folder, which are one unit.

use connlint_containers::Content;
use connlint_formats::{Sink, UnitReader};
use connlint_model::{Location, Skip};

use super::alone::FileCopy;
use super::place::{Inspection, Place};
use crate::outcome::Outcome;

/// One of them.
pub(crate) struct ModelFile<'a> {
    pub location: Location,
    pub content: Result<Content<'a>, Skip>,
    /// Whether it was not asked for, and is only read for what the others take from it.
    pub is_context: bool,
}

/// What comes of a model's files, apart from their unit.
#[derive(Default)]
struct OutsideUnit {
    copies: Vec<FileCopy>,
    /// A file that turns out to be something else is inspected by itself.
    others: Outcome,
}

impl Inspection<'_> {
    /// For files that are inputs themselves. They share the limits of one.
    pub fn model_folder<'a>(self, files: impl Iterator<Item = ModelFile<'a>>, out: &mut Outcome) {
        let mut files = files.peekable();
        let Some(first) = files.peek() else { return };
        let budget = &self.inspector.budget();
        self.place(&first.location.clone(), budget).model_files(files, out);
    }
}

impl Place<'_> {
    /// For members of the container at this place, each with its name.
    pub(super) fn model_members<'a>(
        self,
        members: impl Iterator<Item = (&'a str, Result<Content<'a>, Skip>)>,
        out: &mut Outcome,
    ) {
        if self.payloads.is_some() {
            return;
        }
        let mut excluded = 0;
        let files = members.map(|(name, content)| ModelFile {
            location: self.location.member(name),
            content,
            is_context: false,
        });
        let files = files.filter(|file| {
            let is_excluded = self.inspector.excludes(&file.location);
            excluded += usize::from(is_excluded);
            !is_excluded
        });
        let budget = &self.budget.for_member();
        Place { budget, depth: self.depth + 1, ..self }.model_files(files, out);
        out.summary.excluded += excluded;
    }

    fn model_files<'a>(self, files: impl Iterator<Item = ModelFile<'a>>, out: &mut Outcome) {
        let mut outside = OutsideUnit::default();
        let read_all = |reader: &mut UnitReader<'_>, sink: &mut dyn Sink| {
            files.for_each(|file| self.model_file(file, reader, sink, &mut outside));
        };
        let mut found = Outcome::default();
        self.guarded(&mut found, |found| {
            self.unit(found, read_all);
            Ok(())
        });
        self.guarded(&mut found, |found| {
            self.compare_with_alone(outside.copies, found);
            Ok(())
        });
        out.absorb(found);
        out.absorb(outside.others);
    }

    fn model_file(
        self,
        file: ModelFile<'_>,
        reader: &mut UnitReader<'_>,
        sink: &mut dyn Sink,
        OutsideUnit { copies, others }: &mut OutsideUnit,
    ) {
        let ModelFile { location, content, is_context } = file;
        let place = Place { location: &location, ..self };
        let mut opened = match content.and_then(|content| place.behind_pointer(content.open())) {
            Ok(opened) => opened,
            Err(_) if is_context => return,
            Err(skip) => return others.skip(&location, &skip),
        };
        let Some(claim) = place.claim(&mut opened) else {
            if !is_context {
                place.inspect(|| opened, others);
            }
            return;
        };
        opened.load(self.budget);
        if let Err(too_large) = self.budget.memory.keep(opened.head().len() as u64) {
            opened.give_up(too_large);
        }
        copies.push(FileCopy { location: location.clone(), claim, bytes: opened.head().to_vec() });
        if is_context {
            reader.read_context(&location, claim, opened, sink);
        } else {
            reader.read_file(&location, claim, opened, sink);
            self.count_done();
        }
    }
}
