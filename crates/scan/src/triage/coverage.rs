//! What a scan has seen in full, which decides what it can say of a baseline's entry.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use connlint_model::Location;

use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::project::slashed;

pub(super) struct Coverage<'a> {
    inspector: &'a Inspector,
    /// The absolute paths below which everything was visited.
    roots: HashSet<PathBuf>,
    /// The members of each path that were not read in full. An empty list is the path itself.
    gaps: HashMap<PathBuf, HashSet<Vec<String>>>,
}

impl<'a> Coverage<'a> {
    pub fn new(inspector: &'a Inspector, covered: &[String], outcome: &Outcome) -> Self {
        let project = &inspector.project;
        let mut gaps = HashMap::<_, HashSet<_>>::new();
        for location in
            outcome.skipped.iter().map(|skipped| &skipped.location).chain(&outcome.not_followed)
        {
            let members = location.members().map(str::to_owned).collect();
            gaps.entry(project.absolute(&location.path)).or_default().insert(members);
        }
        Self { inspector, roots: covered.iter().map(|path| project.absolute(path)).collect(), gaps }
    }

    /// Whether the scan would have met any finding in these members of an absolute path.
    pub fn includes(&self, file: &Path, members: &[String]) -> bool {
        let location = Location {
            inside: members.to_vec(),
            file_depth: members.len(),
            ..Location::new(slashed(file))
        };
        let is_visited = file.ancestors().any(|folder| self.roots.contains(folder));
        is_visited && !self.has_gap_around(file, members) && !self.inspector.excludes(&location)
    }

    fn has_gap_around(&self, file: &Path, members: &[String]) -> bool {
        let mut around = file.ancestors().filter_map(|path| self.gaps.get(path));
        around.any(|gaps| (0..=members.len()).any(|depth| gaps.contains(&members[..depth])))
    }
}
