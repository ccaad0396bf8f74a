//! Decides which findings the report shows, and counts the others by cause.

use connlint_model::{Finding, Hidden, Location};

use super::order;
use crate::baseline::Baseline;
use crate::gates::Gates;
use crate::inputs::Renames;
use crate::inspector::Inspector;
use crate::options::BaselineTask;

pub(super) struct Hiding<'a> {
    pub inspector: &'a Inspector,
    pub gates: &'a Gates,
    pub renames: &'a Renames,
    pub baseline: Option<&'a mut Baseline>,
}

impl Hiding<'_> {
    /// The findings must be sorted, and stay so.
    pub fn apply(mut self, findings: &mut Vec<Finding>, hidden: &mut Hidden) {
        findings.sort_by_key(order::is_numbered_late);
        findings.retain(|finding| !self.hides(finding, hidden));
        if self.inspector.honours_ignores {
            findings.iter_mut().for_each(point_past_ignores);
        }
        order::sort_findings(findings);
    }

    fn hides(&mut self, finding: &Finding, hidden: &mut Hidden) -> bool {
        // An ignored finding uses up its entry too, which is not stale while the finding exists.
        let is_accepted =
            self.is_accepted(finding) && self.inspector.baseline_task == BaselineTask::Apply;
        let honours_ignores = self.inspector.honours_ignores;
        let count = if honours_ignores && finding.first_not_ignored().is_none() {
            &mut hidden.by_comment
        } else if honours_ignores && self.is_ignored_by_config(finding) {
            &mut hidden.by_config
        } else if honours_ignores && is_accepted {
            &mut hidden.by_baseline
        } else if finding.rule.severity < self.inspector.config.min_severity {
            &mut hidden.by_severity
        } else {
            return false;
        };
        *count += 1;
        true
    }

    fn is_accepted(&mut self, finding: &Finding) -> bool {
        let Some(baseline) = &mut self.baseline else { return false };
        let project = &self.inspector.project;
        let masked = self.gates.masked(&finding.location);
        let old_path = self.renames.get(&finding.location.path);
        baseline.accepts(project, finding, &masked)
            || old_path.is_some_and(|old| baseline.accepts_renamed(project, finding, &masked, old))
    }

    fn is_ignored_by_config(&self, finding: &Finding) -> bool {
        let Inspector { config, project, .. } = self.inspector;
        config.ignores.iter().any(|ignore| ignore.covers(project, finding))
    }
}

/// A finding is shown where no comment ignores it.
fn point_past_ignores(finding: &mut Finding) {
    if let Some(occurrence) = finding.first_not_ignored() {
        let inside = occurrence.route.location.inside.clone();
        let in_editor = occurrence.in_editor.clone();
        finding.location =
            Location { inside, position: occurrence.position, ..finding.location.clone() };
        finding.in_editor = in_editor;
    }
}
