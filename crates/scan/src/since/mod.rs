//! `--since`: which findings an earlier report had too, and what has become of its others.

mod depth;
mod file;
mod pairing;
mod rebase;
mod verdict;

use std::collections::HashSet;

use connlint_model::{Finding, FollowUp, Standing};

use crate::coverage::Coverage;
use crate::gates::Gates;
use crate::inspector::Inspector;
pub(crate) use file::EarlierReport;
use rebase::Rebase;

const HIDDEN: &str = "it is still there, and hidden by an ignore, the baseline or --min-severity";

/// An earlier report whose findings have been paired with those of a scan.
pub(crate) struct Comparison<'a> {
    earlier: &'a EarlierReport,
    rebase: Rebase,
    /// For each earlier finding.
    successors: Vec<Option<Successor>>,
}

/// The finding of this scan that an earlier one has become.
#[derive(Clone)]
struct Successor {
    fingerprint: String,
    is_withdrawn: bool,
}

impl<'a> Comparison<'a> {
    /// Gives each finding its standing. None may have been hidden yet, because a hidden one is
    /// not fixed.
    pub fn new(
        earlier: &'a EarlierReport,
        findings: &mut [Finding],
        coverage: &Coverage<'_>,
        gates: &Gates,
    ) -> Self {
        let rebase = Rebase::choose(earlier, findings, coverage);
        let pairs = pairing::pair(&earlier.findings, &rebase, findings, gates);
        let mut successors = vec![None; earlier.findings.len()];
        for (finding, predecessor) in findings.iter_mut().zip(pairs) {
            finding.standing = Some(predecessor.map_or(Standing::New, |_| Standing::Open));
            if let Some(index) = predecessor {
                let fingerprint = finding.fingerprint.clone();
                successors[index] =
                    Some(Successor { fingerprint, is_withdrawn: finding.is_withdrawn });
            }
        }
        Self { earlier, rebase, successors }
    }

    /// What there is to say of the earlier findings that were false.
    pub fn notice(&self) -> Option<String> {
        let withdrawn = self.successors.iter().flatten().filter(|found| found.is_withdrawn).count();
        (withdrawn > 0).then(|| {
            format!(
                "findings of {} that are no longer taken for any: {withdrawn}",
                self.earlier.name
            )
        })
    }

    /// `shown` is the findings that nothing hides.
    pub fn follow_up(
        self,
        shown: &[Finding],
        inspector: &Inspector,
        coverage: &Coverage<'_>,
    ) -> FollowUp {
        let shown: HashSet<_> = shown.iter().map(|finding| &finding.fingerprint).collect();
        let mut follow_up = FollowUp { since: self.earlier.name.clone(), ..FollowUp::default() };
        for (earlier, successor) in self.earlier.findings.iter().zip(&self.successors) {
            let doubt = match successor {
                Some(found) if found.is_withdrawn || shown.contains(&found.fingerprint) => continue,
                Some(_) => Some(HIDDEN),
                None => verdict::doubt(earlier, &self.rebase, inspector, coverage),
            };
            let mut finding = earlier.clone();
            finding.owner = finding.owner.filter(|_| inspector.config.names_owners);
            finding.standing = Some(doubt.map_or(Standing::Fixed, |_| Standing::NotChecked));
            match doubt {
                None => follow_up.fixed.push(finding),
                Some(reason) => {
                    // It is still to be looked at, and the next comparison takes it up from here.
                    finding.location.path = self.rebase.apply(&finding.location.path);
                    follow_up.not_checked.push((finding, reason));
                }
            }
        }
        follow_up
    }
}
