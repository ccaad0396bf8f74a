//! Compares a model's findings with what each of its files gives by itself. That is what stored
//! fingerprints, baselines and ignore comments were made for.

use std::collections::{HashMap, HashSet};

use connlint_formats::Claim;
use connlint_model::{Alone, Finding, Location};

use super::place::Place;
use crate::outcome::Outcome;

/// A file that has been read with its siblings, and may have to be read without.
pub(super) struct FileCopy {
    pub location: Location,
    pub claim: Claim,
    pub bytes: Vec<u8>,
}

impl Place<'_> {
    pub(super) fn compare_with_alone(self, copies: Vec<FileCopy>, findings: &mut [Finding]) {
        let mut by_file = HashMap::<_, Vec<_>>::new();
        for finding in findings {
            by_file.entry(finding.location.whole_file()).or_default().push(finding);
        }
        for FileCopy { location, claim, bytes } in copies {
            let Some(findings) = by_file.remove(&location).filter(|own| may_differ(own)) else {
                continue;
            };
            let mut alone = Outcome::default();
            Place { location: &location, ..self }.lone_file(claim, bytes.into(), &mut alone);
            compare(findings, &alone.findings);
        }
    }
}

/// Whether siblings may have changed a fingerprint: a secret's rule depends on its use, and
/// findings with one rule and item are numbered.
fn may_differ(findings: &[&mut Finding]) -> bool {
    let mut identities = HashSet::new();
    findings.iter().any(|finding| {
        finding.is_secret || !identities.insert((&finding.rule.id, &finding.identity_item))
    })
}

fn compare(findings: Vec<&mut Finding>, alone: &[Finding]) {
    let key = |finding: &Finding| (finding.rule.id.clone(), finding.location.clone());
    let found_alone: HashSet<_> = alone.iter().map(key).collect();
    let (same, changed): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|finding| found_alone.contains(&key(finding)));
    let same: HashSet<_> = same.iter().map(|finding| key(finding)).collect();
    let replaced = alone.iter().filter(|own| own.is_secret && !same.contains(&key(own)));
    let mut replaced: HashMap<_, _> = replaced.map(|own| (&own.location, own)).collect();
    for finding in changed {
        let own = finding.is_secret.then(|| replaced.remove(&finding.location)).flatten();
        match own {
            Some(own) => take_the_place(finding, own),
            None => finding.alone = Alone::Absent,
        }
    }
}

fn take_the_place(finding: &mut Finding, replaced: &Finding) {
    finding.alone = Alone::UnderRule(replaced.rule.id.clone());
    if replaced.first_not_ignored().is_none() {
        finding.occurrences.iter_mut().for_each(|occurrence| occurrence.is_ignored = true);
    }
}
