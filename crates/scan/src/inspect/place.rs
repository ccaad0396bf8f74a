//! Where in an input a file lies.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::Budget;
use connlint_model::Location;
use rayon::iter::IntoParallelRefIterator;

use crate::exports::NamedPayloads;
use crate::inspector::Inspector;
use crate::outcome::Outcome;

/// One file at some depth of one input.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub inspector: &'a Inspector,
    /// Its counts are shared by everything in the input.
    pub budget: &'a Budget,
    pub location: &'a Location,
    /// How many containers lie around it.
    pub depth: u64,
    /// The repository's git folder, where the input is a blob.
    pub git_folder: Option<&'a Path>,
    /// In a second pass, all that is still to be read.
    pub payloads: Option<&'a NamedPayloads>,
    /// Whether it is a file that a connector's code loads.
    pub is_resource: bool,
}

/// One pass over inputs of one kind.
#[derive(Clone, Copy)]
pub(crate) struct Inspection<'a> {
    pub inspector: &'a Inspector,
    /// The repository's git folder, where the inputs are blobs.
    pub git_folder: Option<&'a Path>,
    /// In a second pass, all that is still to be read.
    pub payloads: Option<&'a NamedPayloads>,
}

impl<'a> Inspection<'a> {
    /// The first pass over files.
    pub fn new(inspector: &'a Inspector) -> Self {
        Self { inspector, git_folder: None, payloads: None }
    }

    /// Where an input itself lies.
    pub(super) fn place(self, location: &'a Location, budget: &'a Budget) -> Place<'a> {
        let Self { inspector, git_folder, payloads } = self;
        Place { inspector, budget, location, depth: 0, git_folder, payloads, is_resource: false }
    }
}

impl Place<'_> {
    /// Runs `visit` on each of the members, on as many threads as are free. A file that has the
    /// turn at the scan's memory keeps to its own thread, because the others may be waiting for it.
    pub fn gather<T: Sync>(
        self,
        members: &[T],
        visit: impl Fn(&T, &mut Outcome) + Sync,
    ) -> Outcome {
        if !self.budget.memory.has_turn() {
            return Outcome::gather(members.par_iter(), visit);
        }
        let mut outcome = Outcome::default();
        members.iter().for_each(|member| visit(member, &mut outcome));
        outcome
    }

    /// Tells the progress bar of members that are still to come.
    pub fn expect_members(self, count: usize) {
        self.inspector.progress.members.fetch_add(count as u64, Relaxed);
    }

    /// Tells it that one file is finished.
    pub fn count_done(self) {
        self.inspector.progress.done.fetch_add(1, Relaxed);
    }
}
