//! Turns what the threads found into a report.

mod hiding;
mod history;
mod order;
mod stale;

use connlint_model::Report;

use crate::baseline::Baseline;
use crate::inputs::Pass;
use crate::inspector::Inspector;
use crate::{bindings, exports, rotation};
use hiding::Hiding;

/// With `honours_ignores` off, only a finding's severity can hide it.
pub(crate) fn report(
    inspector: &Inspector,
    pass: Pass,
    baseline: Option<Baseline>,
    honours_ignores: bool,
) -> Report {
    let Pass { mut outcome, covered, commits, mut notices, .. } = pass;
    notices.extend(inspector.config.notices.iter().cloned());
    notices.extend(bindings::judge(inspector, &mut outcome));
    exports::name_documents(&mut outcome);
    history::keep_earliest(&mut outcome, &commits, &inspector.project);
    order::sort(&mut outcome);
    order::fingerprint(&mut outcome.findings, &inspector.project);

    let mut hiding = Hiding { inspector, baseline, honours_ignores };
    let findings = hiding.shown(outcome.findings, &mut outcome.summary.hidden);
    let mut report = Report {
        rules: inspector.config.rules.enabled().map(|rule| rule.info.clone()).collect(),
        rotation: rotation::accounts(&findings),
        sso: rotation::sso_applications(outcome.sso_app_ids),
        findings,
        skipped: outcome.skipped,
        inventory: outcome.inventory,
        notices,
        summary: outcome.summary,
    };
    if let Some(baseline) = &hiding.baseline {
        stale::mention(inspector, baseline, &covered, &mut report);
    }
    report
}
