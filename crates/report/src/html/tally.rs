//! The findings of each rule.

use std::cmp::Reverse;

use connlint_model::{Report, RuleInfo};

pub(super) struct RuleTally<'a> {
    pub rule: &'a RuleInfo,
    pub count: usize,
    /// Whether its findings are in the list of secrets to change.
    pub has_accounts: bool,
}

/// The rules that have findings, the most severe first and then the most frequent.
pub(super) fn by_rule(report: &Report) -> Vec<RuleTally<'_>> {
    let mut tallies = Vec::new();
    for rule in &report.rules {
        let mut findings = report.findings.iter().filter(|finding| finding.rule.id == rule.id);
        let count = findings.clone().count();
        if count > 0 {
            tallies.push(RuleTally {
                rule,
                count,
                has_accounts: findings.any(|finding| !finding.accounts.is_empty()),
            });
        }
    }
    tallies.sort_by_key(|tally| Reverse((tally.rule.severity, tally.count)));
    tallies
}
