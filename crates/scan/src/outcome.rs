//! What one thread has found so far. Order is restored when all are merged.

use std::collections::HashSet;

use connlint_engine::Judged;
use connlint_formats::manifest::Manifest;
use connlint_model::{Binding, InventoryEntry, Location, Skip, Skipped, Summary};

#[derive(Default)]
pub(crate) struct Outcome {
    pub findings: Vec<Judged>,
    pub skipped: Vec<Skipped>,
    pub inventory: Vec<InventoryEntry>,
    pub sso_app_ids: Vec<(Location, String)>,
    /// They are judged when the scan knows which were reused.
    pub bindings: Vec<(Location, Binding)>,
    pub manifests: Vec<FoundManifest>,
    pub summary: Summary,
}

pub(crate) struct FoundManifest {
    pub location: Location,
    pub manifest: Manifest,
    /// The names of the members of its own cabinet, in lower case. Empty if it lies in none.
    pub beside: HashSet<String>,
}

impl Outcome {
    pub fn skip(&mut self, location: &Location, skip: Skip) {
        self.skipped.push(Skipped { location: location.clone(), skip });
    }

    pub fn absorb(&mut self, other: Self) {
        fn append<T>(own: &mut Vec<T>, mut other: Vec<T>) {
            if other.len() > own.len() {
                std::mem::swap(own, &mut other);
            }
            own.append(&mut other);
        }
        append(&mut self.findings, other.findings);
        append(&mut self.skipped, other.skipped);
        append(&mut self.inventory, other.inventory);
        append(&mut self.sso_app_ids, other.sso_app_ids);
        append(&mut self.bindings, other.bindings);
        append(&mut self.manifests, other.manifests);
        self.summary.files += other.summary.files;
        self.summary.inspected += other.summary.inspected;
        self.summary.connections += other.summary.connections;
        self.summary.excluded += other.summary.excluded;
        self.summary.not_followed += other.summary.not_followed;
    }

    /// Runs `visit` on each item, on as many threads as are free.
    pub fn gather<T: Send>(
        items: impl rayon::iter::ParallelIterator<Item = T>,
        visit: impl Fn(T, &mut Self) + Sync,
    ) -> Self {
        use rayon::iter::ParallelIterator;
        // Boxed, because a fold moves its state for every item.
        let folded = items.fold(Box::<Self>::default, |mut outcome, item| {
            visit(item, &mut outcome);
            outcome
        });
        *folded.reduce(Box::default, |mut outcome, other| {
            outcome.absorb(*other);
            outcome
        })
    }

    pub fn locations(&mut self) -> impl Iterator<Item = &mut Location> {
        let findings = self.findings.iter_mut().map(|judged| &mut judged.finding.location);
        findings
            .chain(self.skipped.iter_mut().map(|skipped| &mut skipped.location))
            .chain(self.inventory.iter_mut().map(|entry| &mut entry.location))
            .chain(self.sso_app_ids.iter_mut().map(|(location, _)| location))
    }
}
