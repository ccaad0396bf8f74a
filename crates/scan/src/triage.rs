//! Puts what the threads found in order, and decides which findings the report shows.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use connlint_engine::Judged;
use connlint_model::{Finding, Location, Report};
use rayon::prelude::*;

use crate::baseline::Baseline;
use crate::identity::Identity;
use crate::inputs::Pass;
use crate::inspect::Inspector;
use crate::{bindings, exports, rotation};

const MOST_STALE_NAMED: usize = 5;

pub(crate) struct Triage<'a> {
    pub inspector: &'a Inspector,
    pub baseline: Option<Baseline>,
    pub honours_ignores: bool,
}

impl Triage<'_> {
    pub fn report(mut self, pass: Pass) -> Report {
        let Pass { mut outcome, covered, commits, mut notices, .. } = pass;
        let (inspector, config) = (self.inspector, &self.inspector.config);
        notices.extend(config.notices.iter().cloned());
        notices.extend(bindings::judge(inspector, &mut outcome));
        exports::name_documents(&mut outcome);
        keep_earliest(
            &mut outcome.findings,
            &commits,
            |judged| &judged.finding.location,
            |Judged { finding, .. }| {
                (
                    Identity::new(finding, &inspector.project),
                    finding.secret.clone().ok_or_else(|| finding.message.clone()),
                )
            },
        );
        keep_earliest(
            &mut outcome.inventory,
            &commits,
            |entry| &entry.location,
            |entry| {
                (
                    entry.location.file(),
                    entry.item.clone(),
                    entry.connection.clone(),
                    entry.has_secret,
                )
            },
        );
        outcome.findings.par_sort_unstable_by(|a, b| order(a).cmp(&order(b)));
        outcome.inventory.par_sort_unstable();
        outcome.skipped.par_sort_unstable();
        outcome.skipped.dedup();
        self.fingerprint(&mut outcome.findings);

        let rules = config
            .rules
            .iter()
            .filter(|(_, enabled)| *enabled)
            .map(|(rule, _)| rule.info.clone())
            .collect();
        let mut report = Report {
            rules,
            skipped: outcome.skipped,
            inventory: outcome.inventory,
            notices,
            summary: outcome.summary,
            ..Report::default()
        };
        let hidden = &mut report.summary.hidden;
        let shown = |Judged { finding, is_ignored }| {
            let is_accepted = self.baseline.as_mut().is_some_and(|baseline| {
                baseline.accepts(&Identity::with_digest(&finding, &inspector.project))
            });
            let count = match () {
                () if self.honours_ignores && is_ignored => &mut hidden.by_comment,
                () if self.honours_ignores && self.is_ignored_by_config(&finding) => {
                    &mut hidden.by_config
                }
                () if self.honours_ignores && is_accepted => &mut hidden.by_baseline,
                () if finding.rule.severity < config.min_severity => &mut hidden.by_severity,
                () => return Some(finding),
            };
            *count += 1;
            None
        };
        report.findings = outcome.findings.into_iter().filter_map(shown).collect();
        self.mention_stale_entries(&covered, &mut report);
        report.rotation = rotation::accounts(&report.findings);
        report.sso = rotation::sso_applications(outcome.sso_app_ids);
        report
    }

    fn fingerprint(&self, findings: &mut [Judged]) {
        findings
            .par_chunk_by_mut(|a, b| a.finding.location.path == b.finding.location.path)
            .for_each(|of_one_file| {
                let mut counts = HashMap::new();
                for Judged { finding, .. } in of_one_file {
                    let identity = Identity::new(finding, &self.inspector.project);
                    let earlier = counts.get(&identity).copied().unwrap_or(0);
                    finding.fingerprint = identity.fingerprint(earlier);
                    counts.insert(identity, earlier + 1);
                }
            });
    }

    fn is_ignored_by_config(&self, finding: &Finding) -> bool {
        let Inspector { config, project, .. } = self.inspector;
        config.ignores.iter().any(|ignore| {
            ignore.rules.contains(&finding.rule.id)
                && ignore.paths.matches(project, &finding.location)
        })
    }

    /// An entry is stale only if this scan would have met its finding.
    fn mention_stale_entries(&self, covered: &[String], report: &mut Report) {
        let Some(baseline) = &self.baseline else { return };
        let covered: HashSet<_> =
            covered.iter().map(|path| self.inspector.project.rooted(path)).collect();
        let was_run = |id: &str| {
            report.rules.iter().any(|rule| rule.id == id && rule.severity >= self.inspector.lowest)
        };
        let was_scanned = |path: &str| {
            let mut folders = path.match_indices('/').map(|(end, _)| &path[..end]).chain([path]);
            folders.any(|folder| !folder.is_empty() && covered.contains(folder))
                || (covered.contains("") && !path.starts_with('/') && !path.starts_with("../"))
        };
        let mut stale = baseline.unused();
        stale.retain(|entry| was_run(&entry.rule) && was_scanned(&entry.path));
        report.summary.stale_baseline_entries = stale.len();
        if !stale.is_empty() {
            let named: Vec<_> = stale
                .iter()
                .take(MOST_STALE_NAMED)
                .map(|entry| format!("{} in {}", entry.rule, entry.path))
                .collect();
            let (entries, more) = (
                if stale.len() == 1 {
                    "entry no longer matches"
                } else {
                    "entries no longer match"
                },
                if stale.len() > named.len() { ", …" } else { "" },
            );
            report.notices.push(format!(
                "{} stale baseline {entries} a finding ({}{more}); \
                 `connlint baseline` writes a fresh file",
                stale.len(),
                named.join(", ")
            ));
        }
    }
}

/// Total, so that the order is the same at any thread count.
fn order(Judged { finding, is_ignored }: &Judged) -> impl Ord + '_ {
    let Finding { location, rule, item, message, .. } = finding;
    (
        location,
        std::cmp::Reverse(rule.severity),
        &rule.id,
        item,
        message,
        &finding.excerpt,
        &finding.accounts,
        is_ignored,
    )
}

/// In history, keeps each thing only from the commit that brought it in.
fn keep_earliest<T, K: Hash + Eq>(
    items: &mut Vec<T>,
    commits: &HashMap<Arc<str>, usize>,
    location: fn(&T) -> &Location,
    key: impl Fn(&T) -> K,
) {
    if commits.is_empty() {
        return;
    }
    let age = |item: &T| location(item).commit.as_ref().and_then(|commit| commits.get(commit));
    items.sort_by_cached_key(age);
    let mut earliest = HashMap::new();
    items.retain(|item| *earliest.entry(key(item)).or_insert(age(item)) == age(item));
}
