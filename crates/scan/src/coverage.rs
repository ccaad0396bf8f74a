//! What a scan has seen in full, which decides what it can say of a finding that it did not meet.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use connlint_model::{Location, SkipKind, Skipped, site};

use crate::export_names::is_of_export;
use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::project::slashed;

/// Why a scan may have missed a finding.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    NotScanned,
    Excluded,
    NotFollowed,
    Unreadable,
    Opaque,
    /// Some of an export was not read, and nothing says which documents that held.
    InExport,
}

pub(crate) struct Coverage<'a> {
    inspector: &'a Inspector,
    /// The deepest path that holds all that was named, as reports show it.
    pub root: String,
    /// The absolute paths below which everything was visited.
    visited: HashSet<PathBuf>,
    /// The members of each path that were not read in full. An empty list is the path itself.
    gaps: HashMap<PathBuf, HashMap<Vec<String>, Gap>>,
    /// The same for documents, by their URL in lower case.
    document_gaps: HashMap<String, Gap>,
    has_gap_in_export: bool,
    /// The SharePoint sites that the manifests speak of, in lower case.
    sites: HashSet<String>,
}

impl<'a> Coverage<'a> {
    /// The outcome's documents must have been named.
    pub fn new(
        inspector: &'a Inspector,
        root: String,
        covered: &[String],
        outcome: &Outcome,
    ) -> Self {
        let mut coverage = Self {
            inspector,
            root,
            visited: covered.iter().map(|path| inspector.project.absolute(path)).collect(),
            gaps: HashMap::new(),
            document_gaps: HashMap::new(),
            has_gap_in_export: false,
            sites: HashSet::new(),
        };
        for Skipped { location, kind, .. } in &outcome.skipped {
            let gap = if *kind == SkipKind::Opaque { Gap::Opaque } else { Gap::Unreadable };
            coverage.add(location, gap);
        }
        outcome.not_followed.iter().for_each(|location| coverage.add(location, Gap::NotFollowed));
        let entries = outcome.manifests.iter().flat_map(|found| found.manifest.entries());
        let sites: HashSet<_> = entries.map(|entry| site(entry.url)).collect();
        coverage.sites = sites.into_iter().map(str::to_lowercase).collect();
        coverage
    }

    fn add(&mut self, location: &Location, gap: Gap) {
        let members = location.members().map(str::to_owned).collect();
        let file = self.inspector.project.absolute(&location.path);
        self.gaps.entry(file).or_default().insert(members, gap);
        match location.url() {
            Some(url) => _ = self.document_gaps.insert(url.to_lowercase(), gap),
            None => self.has_gap_in_export |= is_of_export(location),
        }
    }

    /// Why the scan may have missed a finding in these members of an absolute path.
    pub fn gap(&self, file: &Path, members: &[String]) -> Option<Gap> {
        if !self.has_visited(file) {
            return Some(Gap::NotScanned);
        }
        let is_only_online = || !self.inspector.may_read(&Location::new(slashed(file)), file);
        let gap = self.exclusion(file, members).or_else(|| self.gap_around(file, members));
        gap.or_else(|| is_only_online().then_some(Gap::NotScanned))
    }

    /// The same for a document, which was last seen in the export at an absolute path.
    pub fn gap_at_document(&self, url: &str, export: &Path) -> Option<Gap> {
        let url = url.to_lowercase();
        let own = self.document_gaps.get(&url).copied();
        own.or_else(|| self.exclusion(export, &[]))
            .or_else(|| self.gap_around(export, &[]))
            .or(self.has_gap_in_export.then_some(Gap::InExport))
            .or((!self.sites.contains(site(&url))).then_some(Gap::NotScanned))
    }

    /// Whether everything below an absolute path was visited.
    pub fn has_visited(&self, path: &Path) -> bool {
        path.ancestors().any(|folder| self.visited.contains(folder))
    }

    /// Whether the scan has come across a file at this displayed path.
    pub fn has_file(&self, path: &str) -> bool {
        self.has_visited(&self.inspector.project.absolute(path)) && self.exists(path)
    }

    /// Whether there is a file at this displayed path, scanned or not.
    pub fn exists(&self, path: &str) -> bool {
        self.inspector.project.absolute(path).is_file()
    }

    fn exclusion(&self, file: &Path, members: &[String]) -> Option<Gap> {
        let location = Location {
            inside: members.to_vec(),
            file_depth: members.len(),
            ..Location::new(slashed(file))
        };
        self.inspector.excludes(&location).then_some(Gap::Excluded)
    }

    fn gap_around(&self, file: &Path, members: &[String]) -> Option<Gap> {
        let mut around = file.ancestors().filter_map(|path| self.gaps.get(path));
        around
            .find_map(|gaps| (0..=members.len()).find_map(|depth| gaps.get(&members[..depth])))
            .copied()
    }
}
