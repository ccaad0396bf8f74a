//! Notices for the ignores that hide nothing.

use connlint_engine::IdleComment;
use connlint_model::Severity;

use crate::config::Ignore;
use crate::coverage::Coverage;
use crate::gates::Gates;
use crate::inspector::Inspector;
use crate::outcome::Outcome;

const MOST_NAMED: usize = 20;

/// The comments of old commits can no longer be edited, so they get none.
pub(super) fn of_comments(mut comments: Vec<IdleComment>, gates: &Gates) -> Vec<String> {
    comments.retain(|comment| comment.location.commit.is_none());
    comments.sort_unstable();
    comments.dedup();
    let named = comments.iter().take(MOST_NAMED).map(|IdleComment { location, problem }| {
        let line = location.position.map(|at| format!(":{}", at.line)).unwrap_or_default();
        format!("{}{line}: {problem}", gates.masked(location).route())
    });
    let more = comments.len().checked_sub(MOST_NAMED).filter(|more| *more > 0);
    named
        .chain(more.map(|more| format!("more ignore comments that hide nothing: {more}")))
        .collect()
}

/// None of the outcome's findings may have been hidden yet.
pub(super) fn of_configuration(
    inspector: &Inspector,
    outcome: &Outcome,
    coverage: &Coverage<'_>,
) -> Vec<String> {
    let project = &inspector.project;
    let is_used =
        |ignore: &Ignore| outcome.findings.iter().any(|finding| ignore.covers(project, finding));
    // A hook that scans two files says nothing about an ignore for a third.
    let could_have_been_used = |ignore: &Ignore| {
        let has_gap = || {
            outcome.skipped.iter().any(|skipped| ignore.paths.matches(project, &skipped.location))
        };
        ignore.paths.bases().iter().any(|base| coverage.has_visited(base))
            && were_rules_run(ignore, inspector)
            && !has_gap()
    };
    let ignores = inspector.config.ignores.iter();
    let idle = ignores.filter(|ignore| could_have_been_used(ignore) && !is_used(ignore));
    idle.map(|ignore| ignore.unused_notice.clone()).collect()
}

/// `*` names rules that hardly any scan runs, so the usual ones are enough.
fn were_rules_run(ignore: &Ignore, inspector: &Inspector) -> bool {
    let has_usual_rules = inspector.lowest <= Severity::Low;
    let run = ignore.rules.iter().filter(|id| inspector.runs(id)).count();
    run == ignore.rules.len() || (run > 0 && has_usual_rules)
}
