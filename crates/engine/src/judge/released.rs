//! Keeps the fingerprints of release 0.1.0 where its rules and today's disagree about a unit.

use std::collections::HashMap;

use connlint_model::{Finding, Formerly, Item, Parts};
use connlint_source::{Offset, PartId};

use super::secrets::{self, Found, Secrets};
use crate::rule::Rule;
use crate::rule_set::RuleSet;

/// The secrets that the release found, unless they are `found`, or no secret is left to number.
pub(super) fn other_secrets<'a>(
    rules: &'a RuleSet,
    parts: &Parts,
    items: &'a [Item],
    found: &[Found<'a>],
) -> Option<Secrets<'a>> {
    if found.is_empty() {
        return None;
    }
    let mut former =
        secrets::find(rules.released_secret_finders(), rules.vocabulary(), parts, items);
    former.retain(|found| !found.is_late());
    (former != found).then(|| Secrets::new(former))
}

/// What the release ran for each of the `active` rules that finds secrets.
pub(super) fn rules_in_place_of<'a>(rules: &'a RuleSet, active: &[&Rule]) -> Vec<&'a Rule> {
    let is_active = |former: &&Rule| {
        active.iter().any(|rule| rule.info.id == former.info.id && rule.layer == former.layer)
    };
    rules.released_secret_finders().filter(is_active).collect()
}

/// Each finding of a secret takes the place of the `former` one at the same characters, or is new.
/// The former ones that are left are added as withdrawn.
pub(super) fn reconcile(findings: &mut Vec<Finding>, former: Vec<Finding>) {
    let mut by_place = HashMap::<_, Vec<_>>::new();
    for (index, finding) in former.iter().enumerate() {
        places(finding).for_each(|place| by_place.entry(place).or_default().push(index));
    }
    let mut unclaimed: Vec<_> =
        former.into_iter().map(|former| former.is_secret.then_some(former)).collect();
    let mut secrets: Vec<_> = findings.iter_mut().filter(|finding| finding.is_secret).collect();
    for needs_same_rule in [true, false] {
        secrets.retain_mut(|finding| {
            let candidates = places(finding).filter_map(|place| by_place.get(&place)).flatten();
            let fits = |former: &mut Finding| !needs_same_rule || former.rule.id == finding.rule.id;
            let former = candidates.copied().find_map(|index| unclaimed[index].take_if(fits));
            former.map(|former| take_the_place(finding, former)).is_none()
        });
    }
    secrets.into_iter().for_each(|finding| finding.formerly = Formerly::Absent);
    let withdrawn = unclaimed.into_iter().flatten();
    findings.extend(withdrawn.map(|former| Finding { is_withdrawn: true, ..former }));
}

fn take_the_place(finding: &mut Finding, former: Finding) {
    finding.succeed(&former);
    finding.identity_item = former.identity_item;
    finding.former_secret = Some(former.problem);
}

/// Where each of its occurrences starts.
fn places(finding: &Finding) -> impl Iterator<Item = (PartId, Offset)> {
    let starts = finding.occurrences.iter().filter_map(|occurrence| occurrence.spans.first());
    starts.map(|span| (span.part, span.start))
}
