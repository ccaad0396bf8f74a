//! Baseline entries whose finding is gone.

use std::collections::HashSet;

use connlint_model::Report;

use crate::baseline::Baseline;
use crate::identity::Identity;
use crate::inspector::Inspector;

/// How many stale entries the notice names.
const MOST_NAMED: usize = 5;

/// An entry is stale only if this scan would have met its finding.
pub(super) fn mention(
    inspector: &Inspector,
    baseline: &Baseline,
    covered: &[String],
    report: &mut Report,
) {
    let covered: HashSet<_> = covered.iter().map(|path| inspector.project.rooted(path)).collect();
    let was_run = |id: &str| {
        report.rules.iter().any(|rule| rule.id == id && rule.severity >= inspector.lowest)
    };
    let mut stale = baseline.unused();
    stale.retain(|entry| was_run(&entry.rule) && is_covered(&entry.path, &covered));
    report.summary.stale_baseline_entries = stale.len();
    if !stale.is_empty() {
        report.notices.push(notice(&stale));
    }
}

fn is_covered(path: &str, covered: &HashSet<String>) -> bool {
    let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
    let is_below_root = !path.starts_with('/') && !path.starts_with("../");
    (is_below_root && covered.contains(""))
        || folders.chain([path]).any(|start| !start.is_empty() && covered.contains(start))
}

fn notice(stale: &[&Identity]) -> String {
    let named =
        stale.iter().take(MOST_NAMED).map(|entry| format!("{} in {}", entry.rule, entry.path));
    let named = named.collect::<Vec<_>>().join(", ");
    let more = if stale.len() > MOST_NAMED { ", …" } else { "" };
    let entries =
        if stale.len() == 1 { "entry no longer matches" } else { "entries no longer match" };
    format!(
        "{} stale baseline {entries} a finding ({named}{more}); `connlint baseline` writes a fresh file",
        stale.len()
    )
}
