//! In a history scan, keeps each thing only from the commit that brought it in.

use std::collections::HashMap;
use std::hash::Hash;

use connlint_model::{InventoryEntry, Location};

use crate::identity::Identity;
use crate::inputs::Commits;
use crate::outcome::Outcome;

pub(super) fn keep_earliest(outcome: &mut Outcome, commits: &Commits) {
    if commits.is_empty() {
        return;
    }
    let age = |location: &Location| Some(commits.get(location.commit.as_ref()?)?.place);
    retain_oldest(
        &mut outcome.findings,
        |finding| age(&finding.location),
        |finding| (Identity::new(finding, finding.location.path.clone()), finding.problem.clone()),
    );
    retain_oldest(&mut outcome.inventory, |entry| age(&entry.location), without_place);
}

/// A connection is the same one on another line, in another part and in another commit.
fn without_place(entry: &InventoryEntry) -> InventoryEntry {
    InventoryEntry { location: Location::new(entry.location.file()), ..entry.clone() }
}

fn retain_oldest<T, K: Hash + Eq>(
    items: &mut Vec<T>,
    age: impl Fn(&T) -> Option<usize>,
    key: impl Fn(&T) -> K,
) {
    items.sort_by_cached_key(&age);
    let mut oldest = HashMap::new();
    items.retain(|item| *oldest.entry(key(item)).or_insert(age(item)) == age(item));
}
