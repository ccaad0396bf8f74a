//! Keeps the fingerprints of release 0.1.0 where its rules and today's disagree about a unit.

use connlint_model::{Finding, Formerly, Item, Parts};
use connlint_source::{Offset, PartId};
use foldhash::HashMap;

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

/// What the release ran in the place of the `active` rules.
pub(super) fn rules_in_place_of<'a>(rules: &'a RuleSet, active: &[&'a Rule]) -> Vec<&'a Rule> {
    let former = |rule: &'a Rule| {
        let mut finders = rules.released_secret_finders();
        finders
            .find(|former| former.info.id == rule.info.id && former.layer == rule.layer)
            .unwrap_or(rule)
    };
    active.iter().copied().map(former).collect()
}

/// Each finding takes the place of the `former` one at the same characters, or is new. The former
/// ones that are left are added as withdrawn.
pub(super) fn reconcile(findings: &mut Vec<Finding>, former: Vec<Finding>) {
    let mut by_place = HashMap::<_, Vec<_>>::default();
    for (index, finding) in former.iter().enumerate() {
        places(finding).for_each(|place| by_place.entry(place).or_default().push(index));
    }
    let mut unclaimed: Vec<_> = former.into_iter().map(Some).collect();
    let mut unmatched: Vec<_> = findings.iter_mut().collect();
    for is_same in [has_same_rule, are_secrets] {
        unmatched.retain_mut(|finding| {
            let candidates = places(finding).filter_map(|place| by_place.get(&place)).flatten();
            let former = candidates
                .copied()
                .find_map(|index| unclaimed[index].take_if(|former| is_same(finding, former)));
            former.map(|former| take_the_place(finding, former)).is_none()
        });
    }
    unmatched.into_iter().for_each(|finding| finding.formerly = Formerly::Absent);
    let withdrawn = unclaimed.into_iter().flatten();
    findings.extend(withdrawn.map(|former| Finding { is_withdrawn: true, ..former }));
}

fn has_same_rule(finding: &Finding, former: &Finding) -> bool {
    finding.rule.id == former.rule.id
}

/// A secret's rule depends on its use, which may be known better now.
fn are_secrets(finding: &Finding, former: &Finding) -> bool {
    finding.is_secret && former.is_secret
}

fn take_the_place(finding: &mut Finding, former: Finding) {
    finding.succeed(&former);
    finding.identity_item = former.identity_item;
    finding.former_secret = former.is_secret.then_some(former.problem);
}

/// Where each of its occurrences starts.
fn places(finding: &Finding) -> impl Iterator<Item = (PartId, Offset)> {
    let starts = finding.occurrences.iter().filter_map(|occurrence| occurrence.spans.first());
    starts.map(|span| (span.part, span.start))
}
