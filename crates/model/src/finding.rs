//! What a rule has to say about a file.

use std::fmt;
use std::sync::Arc;

use connlint_source::{Position, Span};
use strum::{Display, IntoStaticStr, VariantArray, VariantNames};

use crate::fact::Origin;
use crate::format::Format;
use crate::location::Location;
use crate::part::Route;
use crate::rule::RuleInfo;
use crate::secret::Secret;
use crate::shown::Shown;

/// One problem in one item, however often the file states it.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The rule that found it.
    pub rule: Arc<RuleInfo>,
    /// The rule's message, with its fields filled in.
    pub message: Shown,
    /// Where the report points: at the first occurrence that no comment ignores.
    pub location: Location,
    /// The same place, as the editor of a query or module shows it.
    pub in_editor: EditorPlace,
    /// Such as `connection "Ledger"`.
    pub item: Shown,
    /// The same with the item's [identity name](crate::Gate::identity_name).
    pub identity_item: Secret,
    /// A line rebuilt from known fields, with the secret masked. Never source text.
    pub excerpt: Option<Shown>,
    /// The rule's steps for its format and item, if it has any.
    pub repair: Option<Shown>,
    /// The login that it is about.
    pub user: Option<Shown>,
    /// The server that it is about.
    pub server: Option<Shown>,
    /// Who last changed its file, if that is known and may be said.
    pub owner: Option<Shown>,
    /// With `--since`.
    pub standing: Option<Standing>,
    /// What makes it the same finding in the next scan. Empty until the scan has ended.
    pub fingerprint: String,
    /// What tells it from the rule's other findings in the item: the secret, or else the fields
    /// that the rule counts by. It is for comparing in memory only.
    pub problem: Secret,
    /// Whether `problem` is a secret, which then has to be changed.
    pub is_secret: bool,
    /// Whether it is no secret, and reads exactly like an earlier finding of its item. A baseline
    /// may have one entry for both, and a twin's fingerprint is numbered after all others.
    pub is_twin: bool,
    /// What stored fingerprints and baselines know it as.
    pub formerly: Formerly,
    /// What they took for its secret, if that may be other text, such as a header's fixed part.
    pub former_secret: Option<Secret>,
    /// Whether it is a false finding of release 0.1.0. It is never reported, and only keeps the
    /// findings after it from taking its number.
    pub is_withdrawn: bool,
    /// Whose secret it is. One literal can serve several accounts.
    pub accounts: Vec<Account>,
    /// Every place that states it, in the order that they were read. Empty only for a finding of an
    /// earlier report.
    pub occurrences: Vec<Occurrence>,
}

/// How a finding stands to an earlier report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Standing {
    /// Only this scan has it.
    New,
    /// Both have it.
    Open,
    /// This scan would have met it, and did not.
    Fixed,
    /// This scan cannot say that it is gone.
    NotChecked,
}

/// A place in a query or a module.
#[derive(Clone, Debug, Default)]
pub struct EditorPlace {
    /// The name of the query's step.
    pub step: Option<Shown>,
    /// From 1, within the query or module.
    pub line: Option<u32>,
}

/// What release 0.1.0 gave in a finding's place. It read each file alone, and knew fewer secrets.
/// Stored fingerprints and baselines rest on that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Formerly {
    /// The same finding, or nothing that its fingerprint depends on.
    #[default]
    Same,
    /// Nothing.
    Absent,
    /// The same secret under the rule with this id, which went by its name instead of its use.
    UnderRule(String),
}

/// One place that states a finding's problem.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The way to its part.
    pub route: Arc<Route>,
    /// Where a report would point; `None` in binary records.
    pub position: Option<Position>,
    /// The same, as the editor of a query or module shows it.
    pub in_editor: EditorPlace,
    /// The stretches that a setting's value is written in, or else the span of the fact.
    pub spans: Vec<Span>,
    /// What its reader took its part for.
    pub format: Format,
    /// For a setting, what an edit needs to know.
    pub setting: Option<WrittenSetting>,
    /// Whether a `connlint:ignore` comment covers it.
    pub is_ignored: bool,
    /// Whether it is in a copy that the program keeps by itself, where no one can write a comment.
    pub is_cached: bool,
}

/// How a setting stands in its file.
#[derive(Clone, Copy, Debug)]
pub struct WrittenSetting {
    /// What kind of text it stands in.
    pub origin: Origin,
    /// Whether that is a comment or a description, which no refresh reads.
    pub is_only_mentioned: bool,
    /// In a connection string, the [whole pair](connlint_source::Pair::clause).
    pub clause: Option<Span>,
    /// For a login's password, the value that tells the program to save it.
    pub save_flag: Option<Span>,
}

impl Finding {
    /// A finding of which no more is known yet, and that is no secret.
    pub fn new(rule: Arc<RuleInfo>, location: Location, item: Shown, message: Shown) -> Self {
        Self {
            rule,
            message,
            location,
            in_editor: EditorPlace::default(),
            item,
            identity_item: Secret::default(),
            excerpt: None,
            repair: None,
            user: None,
            server: None,
            owner: None,
            standing: None,
            fingerprint: String::new(),
            problem: Secret::default(),
            is_secret: false,
            is_twin: false,
            formerly: Formerly::Same,
            former_secret: None,
            is_withdrawn: false,
            accounts: Vec::new(),
            occurrences: Vec::new(),
        }
    }

    /// The secret, for a rule that finds secrets.
    pub fn secret(&self) -> Option<&Secret> {
        self.is_secret.then_some(&self.problem)
    }

    /// Takes over the fingerprint and the ignore comments of `former`, which stood in its place.
    pub fn succeed(&mut self, former: &Self) {
        let has_other_rule = former.rule.id != self.rule.id;
        self.formerly = match &former.formerly {
            Formerly::Same if has_other_rule => Formerly::UnderRule(former.rule.id.clone()),
            formerly => formerly.clone(),
        };
        if has_other_rule && former.first_not_ignored().is_none() {
            self.occurrences.iter_mut().for_each(|occurrence| occurrence.is_ignored = true);
        }
    }

    /// The first occurrence that no comment ignores. A cached copy follows its original.
    pub fn first_not_ignored(&self) -> Option<&Occurrence> {
        let has_original = self.occurrences.iter().any(|occurrence| !occurrence.is_cached);
        let mut open = self.occurrences.iter().filter(|occurrence| !occurrence.is_ignored);
        open.find(|occurrence| !(occurrence.is_cached && has_original))
    }
}

/// Whose secret something is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Account {
    /// The login, if the secret is its password.
    pub user: Option<Shown>,
    /// Where the secret is used.
    pub server: Option<Shown>,
    /// The setting's key, which names a secret that has no user.
    pub key: Option<Shown>,
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.user, &self.key) {
            (Some(user), _) => f.write_str(user)?,
            (None, Some(key)) => write!(f, "({key})")?,
            (None, None) => f.write_str("(unnamed secret)")?,
        }
        match &self.server {
            Some(server) => write!(f, " on {server}"),
            None => Ok(()),
        }
    }
}
