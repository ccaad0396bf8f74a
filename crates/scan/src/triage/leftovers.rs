//! The entries of a baseline that no finding has used.

use connlint_model::{Report, Severity};

use crate::baseline::Baseline;
use crate::coverage::Coverage;
use crate::identity::Identity;
use crate::inspector::Inspector;
use crate::options::BaselineTask;

/// How many stale entries the notice names.
const MOST_NAMED: usize = 5;

pub(super) struct Leftovers<'a> {
    pub inspector: &'a Inspector,
    pub baseline: &'a Baseline,
    pub coverage: &'a Coverage<'a>,
}

impl Leftovers<'_> {
    /// Returns the entries that a baseline keeps when it is written again.
    pub fn settle(&self, report: &mut Report) -> Vec<Identity> {
        let stale = self.stale();
        report.summary.stale_baseline_entries = stale.len();
        match self.inspector.baseline_task {
            BaselineTask::Apply => {
                self.mention(&stale, report);
                Vec::new()
            }
            BaselineTask::Rewrite => self.unseen(),
            BaselineTask::Prune => self.baseline.without(&stale),
        }
    }

    /// An entry is stale only if this scan would have met its finding.
    fn stale(&self) -> Vec<&Identity> {
        let mut stale = self.baseline.unused();
        stale.retain(|entry| {
            self.severity_if_seen(entry).is_some_and(|severity| severity >= self.inspector.lowest)
        });
        stale
    }

    fn mention(&self, stale: &[&Identity], report: &mut Report) {
        // A hook that scans one clean file has no use for the baseline, and that is no news.
        let is_news = || !report.findings.is_empty() || !self.baseline.names_existing_file();
        if self.baseline.has_matched_nothing() && is_news() {
            report.notices.push(format!(
                "the baseline {} matches no finding of this scan",
                self.baseline.name
            ));
        }
        if !stale.is_empty() {
            report.notices.push(notice(stale));
        }
        report.notices.extend(self.baseline.renamed.iter().map(|path| {
            format!(
                "{path} is renamed, and its baseline entries only follow it under --staged; \
                 `connlint baseline --staged --output {}` moves them",
                self.baseline.name
            )
        }));
    }

    /// Those of other paths and other rules, which writing the baseline again must not lose.
    fn unseen(&self) -> Vec<Identity> {
        self.baseline
            .unused()
            .into_iter()
            .filter(|entry| self.severity_if_seen(entry).is_none())
            .cloned()
            .collect()
    }

    /// Of the entry's rule, if that is enabled and the entry's file was read in full.
    fn severity_if_seen(&self, entry: &Identity) -> Option<Severity> {
        let Inspector { config, project, .. } = self.inspector;
        let rule = config.rules.enabled().find(|rule| rule.info.id == entry.rule)?;
        let gap = self.coverage.gap(&self.baseline.file_of(project, entry), &entry.inside);
        gap.is_none().then_some(rule.info.severity)
    }
}

fn notice(stale: &[&Identity]) -> String {
    let named =
        stale.iter().take(MOST_NAMED).map(|entry| format!("{} in {}", entry.rule, entry.path));
    let named = named.collect::<Vec<_>>().join(", ");
    let more = if stale.len() > MOST_NAMED { ", …" } else { "" };
    let entries =
        if stale.len() == 1 { "entry no longer matches" } else { "entries no longer match" };
    format!(
        "{} stale baseline {entries} a finding ({named}{more}); `connlint baseline --prune` drops what is stale",
        stale.len()
    )
}
