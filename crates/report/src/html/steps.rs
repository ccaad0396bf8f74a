//! The list of what to do first.

use connlint_model::{Report, Severity, SkipKind, printable};

use super::tally::RuleTally;
use crate::wording;

/// One thing to do, and where on the page its details are.
pub(super) struct Step {
    pub severity: Severity,
    pub title: String,
    pub detail: String,
    pub section: &'static str,
    /// The rule to filter the findings by; empty for none.
    pub rule: String,
}

pub(super) fn all(report: &Report, rules: &[RuleTally<'_>]) -> Vec<Step> {
    let urgent =
        rules.iter().filter(|tally| tally.rule.severity >= Severity::Medium && !tally.has_accounts);
    change_secrets(report)
        .into_iter()
        .chain(urgent.map(fix_findings))
        .chain(check_skipped(report))
        .collect()
}

fn change_secrets(report: &Report) -> Option<Step> {
    let first = report.rotation.first()?;
    let secrets = report.rotation.iter().map(|entry| entry.secrets).sum();
    Some(Step {
        severity: Severity::High,
        title: format!("Change {}", wording::count(secrets, "exposed secret")),
        detail: format!(
            "Start with {}, found in {}. Cleaning a file is not enough, because its \
             earlier versions keep the secret. Then take it out of each file, as its finding says.",
            printable(&first.account.to_string()),
            wording::count(first.files.len(), "file"),
        ),
        section: "rotation",
        rule: String::new(),
    })
}

fn fix_findings(&RuleTally { rule, count, .. }: &RuleTally<'_>) -> Step {
    Step {
        severity: rule.severity,
        title: format!("{} ({})", rule.title, wording::count(count, "finding")),
        detail: wording::fix_sentence(rule),
        section: "findings",
        rule: rule.id.clone(),
    }
}

fn check_skipped(report: &Report) -> Option<Step> {
    if report.skipped.is_empty() {
        return None;
    }
    let unreadable = wording::grouped(report.count_skipped(SkipKind::Unreadable));
    let opaque = wording::grouped(report.count_skipped(SkipKind::Opaque));
    Some(Step {
        severity: Severity::Info,
        title: format!(
            "Check {} that could not be inspected in full",
            wording::count(report.skipped.len(), "item")
        ),
        detail: format!(
            "Damaged or over a limit: {unreadable}. Encrypted or in a closed format: \
             {opaque}. They may hold secrets too."
        ),
        section: "skipped",
        rule: String::new(),
    })
}
