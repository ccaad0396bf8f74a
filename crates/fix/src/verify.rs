//! Holds the scan of a file's new bytes against that of its old ones.

use std::collections::{HashMap, HashSet};

use connlint_model::{Finding, InventoryEntry, MASK, Report, Secret, Severity, Shown, Skip};

use crate::refusals::refuse;

/// What a finding is, wherever an edit has moved it to.
pub(crate) type FindingKey<'a> = (&'a str, &'a Secret, &'a Secret);

pub(crate) fn key(finding: &Finding) -> FindingKey<'_> {
    (&finding.rule.id, &finding.identity_item, &finding.problem)
}

/// That nothing else has changed for the worse.
pub(crate) fn check_nothing_else_changed(before: &Report, after: &Report) -> Result<(), Skip> {
    if !after.skipped.is_empty() {
        return refuse("the edited file could not be read in full");
    }
    if has_new_finding(before, after) {
        return refuse("the edit would bring a new finding");
    }
    if has_same_connections(before, after) {
        Ok(())
    } else {
        refuse("the edit would change more of a connection than its secret")
    }
}

/// A name that held a secret is shown once that is gone, so findings are counted by their rule.
fn has_new_finding(before: &Report, after: &Report) -> bool {
    let mut counts = HashMap::<_, usize>::new();
    before.findings.iter().for_each(|finding| *counts.entry(&finding.rule.id).or_default() += 1);
    let secrets: HashSet<_> = before.findings.iter().filter_map(Finding::secret).collect();
    let mut serious =
        after.findings.iter().filter(|finding| finding.rule.severity >= Severity::Medium);
    serious.any(|finding| {
        let left = counts.entry(&finding.rule.id).or_default();
        let is_one_more = *left == 0;
        *left = left.saturating_sub(1);
        is_one_more || finding.secret().is_some_and(|secret| !secrets.contains(secret))
    })
}

fn has_same_connections(before: &Report, after: &Report) -> bool {
    let mut pairs = before.inventory.iter().zip(&after.inventory);
    before.inventory.len() == after.inventory.len() && pairs.all(|(old, new)| is_same(old, new))
}

fn is_same(old: &InventoryEntry, new: &InventoryEntry) -> bool {
    let mut pairs = names(old).into_iter().zip(names(new));
    old.format == new.format && pairs.all(|(old, new)| old == new || old.as_deref() == Some(MASK))
}

fn names(entry: &InventoryEntry) -> [&Option<Shown>; 6] {
    [&entry.name, &entry.provider, &entry.server, &entry.database, &entry.user, &entry.sso_app_id]
}
