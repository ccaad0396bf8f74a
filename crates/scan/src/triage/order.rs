//! An order that no thread count changes, and the fingerprints that rest on it.

use std::cmp::Reverse;

use connlint_model::{Finding, Formerly, InventoryEntry, Named, Occurrence, SkipKind, Skipped};
use connlint_source::Layer;
use foldhash::{HashMap, HashMapExt};
use rayon::prelude::*;

use crate::identity::Identity;
use crate::outcome::Outcome;
use crate::project::Project;

pub(super) fn sort(outcome: &mut Outcome) {
    sort_findings(&mut outcome.findings);
    outcome.inventory.par_sort_unstable_by(|a, b| entry_key(a).cmp(&entry_key(b)));
    outcome.skipped.par_sort_unstable_by(|a, b| skipped_key(a).cmp(&skipped_key(b)));
    outcome.skipped.dedup();
    outcome.inspected.par_sort_unstable();
    outcome.not_followed.sort_unstable();
    outcome.not_followed.dedup();
}

pub(super) fn sort_findings(findings: &mut [Finding]) {
    findings.par_sort_unstable_by(|a, b| finding_key(a).cmp(&finding_key(b)));
}

fn finding_key(finding: &Finding) -> impl Ord + '_ {
    let Finding { location, rule, item, message, excerpt, accounts, .. } = finding;
    let is_ignored = finding.first_not_ignored().is_none();
    (location, Reverse(rule.severity), &rule.id, item, message, excerpt, accounts, is_ignored)
}

fn entry_key(entry: &InventoryEntry) -> impl Ord + '_ {
    let names = [&entry.name, &entry.provider, &entry.server, &entry.database, &entry.user];
    let sign_on = (
        entry.authentication.map(Named::as_str),
        &entry.sso_app_id,
        entry.has_secret,
        entry.is_computed,
    );
    (&entry.location, &entry.item, entry.format.as_str(), names, sign_on)
}

fn skipped_key(skipped: &Skipped) -> impl Ord + '_ {
    (&skipped.location, skipped.kind == SkipKind::Opaque, &skipped.reason)
}

/// The findings must be sorted.
pub(super) fn fingerprint(findings: &mut [Finding], project: &Project) {
    let by_input = findings.par_chunk_by_mut(|a, b| a.location.path == b.location.path);
    by_input.for_each(|of_one_input| number(of_one_input, project));
}

/// Findings with one identity are told apart by their number. Stored fingerprints count without
/// twins, what release 0.1.0 did not find and what only a data model holds, so those come last.
fn number(findings: &mut [Finding], project: &Project) {
    let Some(first) = findings.first() else { return };
    let path = project.rooted(&first.location.path);
    let mut counts = HashMap::with_capacity(findings.len());
    for is_late in [false, true] {
        for finding in findings.iter_mut().filter(|finding| is_numbered_late(finding) == is_late) {
            let identity = Identity::new(finding, path.clone());
            // An identity goes by its first fingerprint, so that its strings need not be kept.
            let as_first = identity.fingerprint(0);
            let earlier = counts.entry(as_first).or_insert(0);
            let own = if *earlier == 0 { as_first } else { identity.fingerprint(*earlier) };
            finding.fingerprint = hex::encode(own);
            *earlier += 1;
        }
    }
}

/// A baseline's entries go to the other findings first, too.
pub(super) fn is_numbered_late(finding: &Finding) -> bool {
    let is_in_model =
        |occurrence: &Occurrence| occurrence.route.layers.contains(&Layer::ModelBackup);
    finding.is_twin
        || finding.formerly == Formerly::Absent
        || finding.occurrences.iter().all(is_in_model)
}
