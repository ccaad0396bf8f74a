//! Compares a model's findings with what each of its files gives by itself. That is what stored
//! fingerprints, baselines and ignore comments were made for.

use std::collections::{HashMap, HashSet};

use connlint_formats::Claim;
use connlint_model::{Finding, Formerly, Location};

use super::place::Place;
use crate::outcome::Outcome;

/// A file that has been read with its siblings, and may have to be read without.
pub(super) struct FileCopy {
    pub location: Location,
    pub claim: Claim,
    pub bytes: Vec<u8>,
}

impl Place<'_> {
    pub(super) fn compare_with_alone(self, copies: Vec<FileCopy>, found: &mut Outcome) {
        let mut by_file = HashMap::<_, Vec<_>>::new();
        for finding in &mut found.findings {
            by_file.entry(finding.location.whole_file()).or_default().push(finding);
        }
        for FileCopy { location, claim, bytes } in copies {
            let Some(findings) = by_file.remove(&location).filter(|own| may_differ(own)) else {
                continue;
            };
            let mut alone = Outcome::default();
            Place { location: &location, ..self }.lone_file(claim, bytes.into(), &mut alone);
            compare(findings, &alone.findings);
            // A comment that is of use to the file by itself goes on to hide what it did.
            found.idle_comments.retain(|comment| {
                comment.location.whole_file() != location || alone.idle_comments.contains(comment)
            });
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
    let found_alone: HashMap<_, _> = alone.iter().map(|own| (key(own), own)).collect();
    let kept: HashSet<_> = findings.iter().map(|finding| key(finding)).collect();
    let replaced = alone.iter().filter(|own| own.is_secret && !kept.contains(&key(own)));
    let mut replaced: HashMap<_, _> = replaced.map(|own| (&own.location, own)).collect();
    for finding in findings {
        let same = found_alone.get(&key(finding)).copied();
        let of_other_rule = || finding.is_secret.then(|| replaced.remove(&finding.location))?;
        match same.or_else(of_other_rule) {
            Some(own) => finding.succeed(own),
            None => finding.formerly = Formerly::Absent,
        }
    }
}
