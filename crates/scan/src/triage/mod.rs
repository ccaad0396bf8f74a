//! Turns what the threads found into a report.

mod hiding;
mod history;
mod idle_ignores;
mod leftovers;
mod order;

use connlint_model::{Report, Summary};

use crate::baseline::Baseline;
use crate::coverage::Coverage;
use crate::gates::Gates;
use crate::identity::Identity;
use crate::inputs::{Commits, Pass};
use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::since::{Comparison, EarlierReport};
use crate::{bindings, exports, owners, rotation};
use hiding::Hiding;
use leftovers::Leftovers;

/// What the findings of a scan are held against.
pub(crate) struct Records<'a> {
    pub baseline: Option<Baseline>,
    pub earlier: Option<&'a EarlierReport>,
}

/// Returns the report and, where the baseline is being written again, the entries that it keeps.
pub(crate) fn report(
    inspector: &Inspector,
    pass: Pass,
    Records { mut baseline, earlier }: Records<'_>,
) -> (Report, Vec<Identity>) {
    let Pass { mut outcome, root, covered, commits, renames, mut notices, .. } = pass;
    let gates = &Gates::new(std::mem::take(&mut outcome.gates));
    notices.extend(inspector.config.notices.iter().cloned());
    notices.extend(bindings::judge(inspector, gates, &mut outcome));
    complete(inspector, &mut outcome, &commits, gates);

    let coverage = &Coverage::new(inspector, root, &covered, &outcome);
    let comparison =
        earlier.map(|earlier| Comparison::new(earlier, &mut outcome.findings, coverage, gates));
    outcome.findings.retain(|finding| !finding.is_withdrawn);
    notices.extend(idle_ignores::of_configuration(inspector, &outcome, coverage));
    notices.extend(idle_ignores::of_comments(std::mem::take(&mut outcome.idle_comments), gates));
    Hiding { inspector, gates, renames: &renames, baseline: baseline.as_mut() }
        .apply(&mut outcome.findings, &mut outcome.summary.hidden);

    outcome.locations().for_each(|location| gates.mask(location));
    let mut report = assemble(inspector, outcome, notices);
    report.root.clone_from(&coverage.root);
    if let Some(comparison) = comparison {
        report.notices.extend(comparison.notice());
        report.follow_up = Some(comparison.follow_up(&report.findings, inspector, coverage));
    }
    let leftovers = baseline.as_ref().map(|baseline| Leftovers { inspector, baseline, coverage });
    let kept_entries = leftovers.map(|leftovers| leftovers.settle(&mut report));
    (report, kept_entries.unwrap_or_default())
}

/// Gives the findings what only the whole scan knows: documents, owners, order and fingerprints.
fn complete(inspector: &Inspector, outcome: &mut Outcome, commits: &Commits, gates: &Gates) {
    exports::name_documents(outcome, gates);
    history::keep_earliest(outcome, commits);
    if inspector.config.names_owners {
        owners::complete(outcome, commits, gates);
    } else {
        outcome.findings.iter_mut().for_each(|finding| finding.owner = None);
    }
    order::sort(outcome);
    order::fingerprint(&mut outcome.findings, &inspector.project);
}

fn assemble(inspector: &Inspector, mut outcome: Outcome, notices: Vec<String>) -> Report {
    let config = &inspector.config;
    let rules: Vec<_> = config.rules.enabled().map(|rule| rule.info.clone()).collect();
    for payload in &outcome.uninspected_payloads {
        outcome.not_inspected.count(payload.members().last().unwrap_or(&payload.path));
    }
    Report {
        summary: Summary {
            disabled_rules: config.rules.all().len() - rules.len(),
            ..outcome.summary
        },
        configuration: config.name.clone(),
        rules,
        fail_on: config.fail_on,
        is_strict: config.strict,
        rotation: rotation::accounts(&outcome.findings),
        sso: rotation::sso_applications(outcome.sso_app_ids),
        findings: outcome.findings,
        inspected: outcome.inspected,
        not_inspected: outcome.not_inspected.into_counts(),
        skipped: outcome.skipped,
        not_followed: outcome.not_followed,
        inventory: outcome.inventory,
        notices,
        ..Report::default()
    }
}
