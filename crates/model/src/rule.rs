//! What a rule says about itself.

use std::cmp::Ordering;

use strum::{Display, IntoStaticStr, VariantArray, VariantNames};

use crate::fixes::Edit;

/// How urgent a finding is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray, VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Severity {
    /// Worth knowing in an audit, and hidden by default.
    Info,
    /// Shown, but does not fail a scan by default.
    Low,
    /// Fails a scan by default.
    Medium,
    /// A secret is exposed.
    High,
}

impl Severity {
    /// The order in which reports list them.
    pub const HIGHEST_FIRST: [Self; 4] = [Self::High, Self::Medium, Self::Low, Self::Info];

    fn rank(self) -> u8 {
        match self {
            Self::Info => 0,
            Self::Low => 1,
            Self::Medium => 2,
            Self::High => 3,
        }
    }
}

impl Ord for Severity {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Severity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What a rule says about itself.
#[derive(Clone, Debug)]
pub struct RuleInfo {
    /// In lower case. Ignores, baselines and scripts rest on it.
    pub id: String,
    /// One line, for lists.
    pub title: String,
    /// After the configuration has had its say.
    pub severity: Severity,
    /// The numbers of its entries in the Common Weakness Enumeration.
    pub cwe: Vec<u32>,
    /// What can go wrong.
    pub why: String,
    /// What to do, written to follow `fix:`.
    pub fix: String,
    /// What to do by hand. A finding gets the first that applies to it.
    pub repairs: Vec<RepairSteps>,
    /// What `connlint fix` does, if it can do anything.
    pub edit: Option<Edit>,
    /// URLs to read more at.
    pub references: Vec<String>,
}

impl RuleInfo {
    /// For a rule of which nothing else is known.
    pub fn bare(id: String, severity: Severity) -> Self {
        Self {
            title: id.clone(),
            id,
            severity,
            cwe: Vec::new(),
            why: String::new(),
            fix: String::new(),
            repairs: Vec::new(),
            edit: None,
            references: Vec::new(),
        }
    }
}

/// A rule's steps for findings of one kind.
#[derive(Clone, Debug)]
pub struct RepairSteps {
    /// The formats and other conditions; empty for any finding.
    pub applies_to: String,
    /// In sentences.
    pub steps: String,
}
