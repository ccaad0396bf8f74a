//! Turns what the threads found into a report.

mod coverage;
mod hiding;
mod history;
mod leftovers;
mod order;

use connlint_model::{Report, Summary};

use crate::baseline::Baseline;
use crate::gates::Gates;
use crate::identity::Identity;
use crate::inputs::Pass;
use crate::inspector::Inspector;
use crate::outcome::Outcome;
use crate::{bindings, exports, rotation};
use coverage::Coverage;
use hiding::Hiding;
use leftovers::Leftovers;

/// Returns the report and, where the baseline is being written again, the entries that it keeps.
pub(crate) fn report(
    inspector: &Inspector,
    pass: Pass,
    mut baseline: Option<Baseline>,
) -> (Report, Vec<Identity>) {
    let Pass { mut outcome, covered, commits, mut notices, .. } = pass;
    let gates = &Gates::new(std::mem::take(&mut outcome.gates));
    notices.extend(inspector.config.notices.iter().cloned());
    notices.extend(bindings::judge(inspector, gates, &mut outcome));
    exports::name_documents(&mut outcome, gates);
    history::keep_earliest(&mut outcome, &commits);
    order::sort(&mut outcome);
    order::fingerprint(&mut outcome.findings, &inspector.project);
    outcome.findings.retain(|finding| !finding.is_withdrawn);
    Hiding { inspector, gates, baseline: baseline.as_mut() }
        .apply(&mut outcome.findings, &mut outcome.summary.hidden);

    let leftovers = baseline.as_ref().map(|baseline| Leftovers {
        inspector,
        baseline,
        coverage: Coverage::new(inspector, &covered, &outcome),
    });
    outcome.locations().for_each(|location| gates.mask(location));
    let mut report = assemble(inspector, outcome, notices);
    match leftovers {
        Some(leftovers) if inspector.rewrites_baseline => return (report, leftovers.unseen()),
        Some(leftovers) => leftovers.mention(&mut report),
        None => {}
    }
    (report, Vec::new())
}

fn assemble(inspector: &Inspector, outcome: Outcome, notices: Vec<String>) -> Report {
    let config = &inspector.config;
    let rules: Vec<_> = config.rules.enabled().map(|rule| rule.info.clone()).collect();
    Report {
        summary: Summary {
            disabled_rules: config.rules.all().len() - rules.len(),
            ..outcome.summary
        },
        configuration: config.name.clone(),
        rules,
        rotation: rotation::accounts(&outcome.findings),
        sso: rotation::sso_applications(outcome.sso_app_ids),
        findings: outcome.findings,
        skipped: outcome.skipped,
        not_followed: outcome.not_followed,
        inventory: outcome.inventory,
        notices,
    }
}
