//! The result of a scan, as every output format receives it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::finding::{Account, Finding, Standing};
use crate::follow_up::FollowUp;
use crate::format::Format;
use crate::gate::Gate;
use crate::item::Authentication;
use crate::location::Location;
use crate::rule::{RuleInfo, Severity};
use crate::shown::Shown;
use crate::skip::{Skip, SkipKind};

/// One connection, whether or not anything is wrong with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InventoryEntry {
    /// Where it is defined.
    pub location: Location,
    /// Such as `connection "Ledger"`.
    pub item: Shown,
    /// What kind of file it is defined in.
    pub format: Format,
    /// What the file calls it.
    pub name: Option<Shown>,
    /// The provider, driver or M function.
    pub provider: Option<Shown>,
    /// The host or, where the file names none, the DSN.
    pub server: Option<Shown>,
    /// The database, or the path of a data file.
    pub database: Option<Shown>,
    /// Who logs in.
    pub user: Option<Shown>,
    /// How they do, where the file shows it.
    pub authentication: Option<Authentication>,
    /// The Secure Store application that it uses.
    pub sso_app_id: Option<Shown>,
    /// Whether it holds a secret, ignored or not.
    pub has_secret: bool,
    /// Whether some of its address is only worked out when it is opened. A server or database that
    /// is given then is only the default.
    pub is_computed: bool,
}

/// Something that was not read in full.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    /// The file or part.
    pub location: Location,
    /// Whether it is damaged or closed.
    pub kind: SkipKind,
    /// The cause, and what to do about it.
    pub reason: Shown,
}

impl Skipped {
    /// `gate` is that of the file at `location`.
    pub fn new(location: Location, skip: &Skip, gate: &Gate) -> Self {
        Self { location, kind: skip.kind, reason: gate.reason(skip) }
    }
}

/// An exposed account, and what has to be edited when its password changes.
#[derive(Debug)]
pub struct Rotation {
    /// Whose secret it is.
    pub account: Account,
    /// How many distinct secrets the files hold for it.
    pub secrets: usize,
    /// The files that hold one, in order.
    pub files: Vec<RotationFile>,
    /// Some of the other accounts that have the same password.
    pub same_password_as: Vec<Account>,
    /// How many of those there are in all.
    pub same_password_count: usize,
}

/// A file that holds an account's secret.
#[derive(Debug)]
pub struct RotationFile {
    /// As [`Location::file`] gives it.
    pub name: String,
    /// Several, where its versions have several.
    pub owners: BTreeSet<Shown>,
}

impl Rotation {
    /// Those of all its files, in order.
    pub fn owners(&self) -> BTreeSet<&str> {
        self.files.iter().flat_map(|file| &file.owners).map(|owner| &**owner).collect()
    }
}

/// The files that depend on one Secure Store application.
#[derive(Debug)]
pub struct SsoUse {
    /// As the first of them spells it.
    pub app_id: Shown,
    /// In order.
    pub files: Vec<String>,
}

/// Findings that the report leaves out, by cause.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hidden {
    /// `connlint:ignore` covers each of their occurrences.
    pub by_comment: usize,
    /// An `[[ignore]]` names their rule and path.
    pub by_config: usize,
    /// The baseline accepts them.
    pub by_baseline: usize,
    /// Below `--min-severity`, yet failing the scan.
    pub by_severity: usize,
}

/// The counts at the end of a report.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Input files, before any archive is opened.
    pub files: usize,
    /// Files and members in a format that holds connections.
    pub inspected: usize,
    /// The rows that an inventory would have.
    pub connections: usize,
    /// Files and folders left out by an exclusion.
    pub excluded: usize,
    /// Files that were only online, and were downloaded for the scan.
    pub cloud_fetched: usize,
    /// Those that were left online, because their extension is none of ours.
    pub cloud_passed_over: usize,
    /// Rules that the flags or the configuration turn off.
    pub disabled_rules: usize,
    /// Permission bindings that a supplied key opened, and that match their content.
    pub bindings_verified: usize,
    /// Entries whose finding this scan would have met, and did not.
    pub stale_baseline_entries: usize,
    /// What the report leaves out.
    pub hidden: Hidden,
}

/// Everything that a scan has to say, in an order that no thread count changes.
#[derive(Debug, Default)]
pub struct Report {
    /// The configuration file that was used, if any was.
    pub configuration: Option<String>,
    /// The deepest path that holds all that was named. Empty for the working folder.
    pub root: String,
    /// The rules that were run.
    pub rules: Vec<Arc<RuleInfo>>,
    /// Those that nothing hides.
    pub findings: Vec<Finding>,
    /// The lowest severity that fails the scan, if any does.
    pub fail_on: Option<Severity>,
    /// Whether an opaque file makes the scan incomplete.
    pub is_strict: bool,
    /// With `--since`, what has become of the other findings of the earlier report.
    pub follow_up: Option<FollowUp>,
    /// The files and members in a format that holds connections. Empty unless an output needs them.
    pub inspected: Vec<Location>,
    /// How many of the others have each extension. An archive only counts by its members.
    pub not_inspected: BTreeMap<String, usize>,
    /// What was not read in full.
    pub skipped: Vec<Skipped>,
    /// Symbolic links, submodules, pipes, sockets and devices below a named path.
    pub not_followed: Vec<Location>,
    /// Empty unless an output needs it.
    pub inventory: Vec<InventoryEntry>,
    /// The secrets to change, the most widespread first.
    pub rotation: Vec<Rotation>,
    /// The Secure Store applications in use, the most used first.
    pub sso: Vec<SsoUse>,
    /// What the reader should know that is neither a finding nor a skipped file.
    pub notices: Vec<String>,
    /// The counts.
    pub summary: Summary,
}

impl Report {
    /// How many of the findings have exactly this severity.
    pub fn count_findings(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.rule.severity == severity).count()
    }

    /// How many of the findings stand so to an earlier report.
    pub fn count_standing(&self, standing: Standing) -> usize {
        self.with_earlier_findings().filter(|finding| finding.standing == Some(standing)).count()
    }

    /// Its own findings, then the fixed ones, then those that were not checked.
    pub fn with_earlier_findings(&self) -> impl Iterator<Item = &Finding> {
        let earlier = self.follow_up.iter().flat_map(|follow_up| {
            follow_up.fixed.iter().chain(follow_up.not_checked.iter().map(|(finding, _)| finding))
        });
        self.findings.iter().chain(earlier)
    }

    /// Whether the finding makes the scan fail.
    pub fn fails(&self, finding: &Finding) -> bool {
        self.fail_on.is_some_and(|level| finding.rule.severity >= level)
    }

    /// Whether what was skipped makes the scan incomplete.
    pub fn is_incomplete_without(&self, skipped: &Skipped) -> bool {
        self.is_strict || skipped.kind == SkipKind::Unreadable
    }

    /// How many files and parts were skipped in this way.
    pub fn count_skipped(&self, kind: SkipKind) -> usize {
        self.skipped.iter().filter(|skipped| skipped.kind == kind).count()
    }
}
