//! The result of a scan, as every output format receives it.

use std::sync::Arc;

use crate::{Connection, Format, Location, Secret, SkipKind, Skipped};

named_enum! {
    Severity {
        Info = "info",
        Low = "low",
        Medium = "medium",
        High = "high",
    }
}

/// What a rule says about itself.
#[derive(Clone, Debug)]
pub struct RuleInfo {
    pub id: String,
    pub title: String,
    pub severity: Severity,
    pub cwe: Vec<u32>,
    pub why: String,
    pub fix: String,
    pub references: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Arc<RuleInfo>,
    pub message: String,
    pub location: Location,
    pub item: String,
    /// A line rebuilt from known fields, with the secret masked. Never source text.
    pub excerpt: Option<String>,
    pub fingerprint: String,
    /// For comparing in memory only.
    pub secret: Option<Secret>,
    /// Whose secret it is. One literal can serve several accounts.
    pub accounts: Vec<Account>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Account {
    pub user: Option<String>,
    pub server: Option<String>,
    /// The setting's key, which names a secret that has no user.
    pub key: Option<String>,
}

impl std::fmt::Display for Account {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (&self.user, &self.key) {
            (Some(user), _) => f.write_str(user)?,
            (None, Some(key)) => write!(f, "({key})")?,
            (None, None) => f.write_str("(unnamed secret)")?,
        }
        self.server.iter().try_for_each(|server| write!(f, " on {server}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct InventoryEntry {
    pub location: Location,
    pub item: String,
    pub format: Format,
    pub connection: Connection,
    pub has_secret: bool,
}

/// An exposed account, and what has to be edited when its password changes.
#[derive(Debug)]
pub struct Rotation {
    pub account: Account,
    pub files: Vec<String>,
    /// Some of the other accounts that have the same password, and how many there are in all.
    pub same_password_as: Vec<Account>,
    pub same_password_count: usize,
}

/// The files that depend on one Secure Store application.
#[derive(Debug)]
pub struct SsoUse {
    pub app_id: String,
    pub files: Vec<String>,
}

/// Findings that the report leaves out, by cause.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hidden {
    pub by_comment: usize,
    pub by_config: usize,
    pub by_baseline: usize,
    /// Below `--min-severity`, yet failing the scan.
    pub by_severity: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Input files, before any archive is opened.
    pub files: usize,
    /// Files and members in a format that holds connections.
    pub inspected: usize,
    pub connections: usize,
    /// Files and folders left out by an exclusion.
    pub excluded: usize,
    /// Symbolic links, pipes, sockets and devices below a named path.
    pub not_followed: usize,
    pub bindings_verified: usize,
    pub stale_baseline_entries: usize,
    pub hidden: Hidden,
}

#[derive(Debug, Default)]
pub struct Report {
    /// The rules that were run.
    pub rules: Vec<Arc<RuleInfo>>,
    pub findings: Vec<Finding>,
    pub skipped: Vec<Skipped>,
    /// Empty unless an output needs it.
    pub inventory: Vec<InventoryEntry>,
    pub rotation: Vec<Rotation>,
    pub sso: Vec<SsoUse>,
    /// What the reader should know that is neither a finding nor a skipped file.
    pub notices: Vec<String>,
    pub summary: Summary,
}

impl Report {
    pub fn count_findings(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.rule.severity == severity).count()
    }

    pub fn count_skipped(&self, kind: SkipKind) -> usize {
        self.skipped.iter().filter(|skipped| skipped.skip.kind == kind).count()
    }
}
