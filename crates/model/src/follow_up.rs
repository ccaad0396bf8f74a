//! What has become of the findings of an earlier report.

use crate::finding::Finding;

/// The earlier findings that a report does not have among its own.
#[derive(Debug, Default)]
pub struct FollowUp {
    /// The earlier report, as the user named it.
    pub since: String,
    /// In that report's order.
    pub fixed: Vec<Finding>,
    /// Each with the reason, in words that follow "not checked:".
    pub not_checked: Vec<(Finding, &'static str)>,
}
