//! What one thread has found so far. Order is restored when all are merged.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use connlint_engine::IdleComment;
use connlint_formats::Manifest;
use connlint_model::{
    Binding, Finding, Gate, InventoryEntry, Location, Shown, Skip, Skipped, Summary,
};
use rayon::iter::ParallelIterator;

use crate::export_names::is_payload_name;
use crate::extensions::Extensions;

#[derive(Default)]
pub(crate) struct Outcome {
    pub findings: Vec<Finding>,
    pub skipped: Vec<Skipped>,
    pub inventory: Vec<InventoryEntry>,
    pub sso_app_ids: Vec<(Location, Shown)>,
    /// They are judged when the scan knows which were reused.
    pub bindings: Vec<(Location, Binding)>,
    pub manifests: Vec<FoundManifest>,
    /// Files that no reader knew, and that a manifest may yet give a telling name.
    pub unclaimed_payloads: Vec<Location>,
    pub not_followed: Vec<Location>,
    /// Empty unless an output needs it.
    pub inspected: Vec<Location>,
    pub not_inspected: Extensions,
    /// They are counted when their documents' extensions are known.
    pub uninspected_payloads: Vec<Location>,
    /// Of the documents that may have a finding, the last editor as their own properties spell it.
    pub editors: Vec<(Location, String)>,
    pub idle_comments: Vec<IdleComment>,
    /// Files on disk that wait for the others of their model.
    pub model_files: Vec<(Location, PathBuf)>,
    /// Of the files that hold a secret.
    pub gates: Vec<(Location, Arc<Gate>)>,
    pub summary: Summary,
}

pub(crate) struct FoundManifest {
    pub location: Location,
    pub manifest: Manifest,
    /// The names of the members of its own cabinet, in lower case. Empty if it lies in none.
    pub beside: HashSet<String>,
}

impl Outcome {
    /// For a file of which no content was judged.
    pub fn skip(&mut self, location: &Location, skip: &Skip) {
        self.skipped.push(Skipped::new(location.clone(), skip, &Gate::default()));
    }

    /// For a file that is no archive, and in no format that holds connections.
    pub fn pass_over(&mut self, location: &Location) {
        if is_payload_name(location.name()) {
            self.uninspected_payloads.push(location.clone());
        } else {
            self.not_inspected.count(location.name());
        }
    }

    /// The findings, and the bindings that may yet give one.
    pub fn possible_findings(&self) -> usize {
        self.findings.len() + self.bindings.len()
    }

    pub fn absorb(&mut self, other: Self) {
        append(&mut self.findings, other.findings);
        append(&mut self.skipped, other.skipped);
        append(&mut self.inventory, other.inventory);
        append(&mut self.sso_app_ids, other.sso_app_ids);
        append(&mut self.bindings, other.bindings);
        append(&mut self.manifests, other.manifests);
        append(&mut self.unclaimed_payloads, other.unclaimed_payloads);
        append(&mut self.not_followed, other.not_followed);
        append(&mut self.inspected, other.inspected);
        self.not_inspected.absorb(other.not_inspected);
        append(&mut self.uninspected_payloads, other.uninspected_payloads);
        append(&mut self.editors, other.editors);
        append(&mut self.idle_comments, other.idle_comments);
        append(&mut self.model_files, other.model_files);
        append(&mut self.gates, other.gates);
        self.summary.files += other.summary.files;
        self.summary.inspected += other.summary.inspected;
        self.summary.connections += other.summary.connections;
        self.summary.excluded += other.summary.excluded;
        self.summary.cloud_fetched += other.summary.cloud_fetched;
        self.summary.cloud_passed_over += other.summary.cloud_passed_over;
    }

    /// Runs `visit` on each item, on as many threads as are free.
    pub fn gather<T: Send>(
        items: impl ParallelIterator<Item = T>,
        visit: impl Fn(T, &mut Self) + Sync,
    ) -> Self {
        // Boxed, because a fold moves its state for every item.
        let of_each_thread = items.fold(Box::<Self>::default, |mut outcome, item| {
            visit(item, &mut outcome);
            outcome
        });
        *of_each_thread.reduce(Box::default, |mut outcome, other| {
            outcome.absorb(*other);
            outcome
        })
    }

    /// Every location that a report will show.
    pub fn locations(&mut self) -> impl Iterator<Item = &mut Location> {
        let findings = self.findings.iter_mut().map(|finding| &mut finding.location);
        findings
            .chain(self.skipped.iter_mut().map(|skipped| &mut skipped.location))
            .chain(self.inventory.iter_mut().map(|entry| &mut entry.location))
            .chain(self.sso_app_ids.iter_mut().map(|(location, _)| location))
            .chain(&mut self.inspected)
            .chain(&mut self.uninspected_payloads)
    }
}

/// Moves the shorter list into the longer. Most are empty.
fn append<T>(own: &mut Vec<T>, mut other: Vec<T>) {
    if other.is_empty() {
        return;
    }
    if other.len() > own.len() {
        std::mem::swap(own, &mut other);
    }
    own.append(&mut other);
}
