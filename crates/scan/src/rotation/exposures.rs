//! Gathers the findings of each account, however its server is spelt.

use std::collections::{BTreeMap, BTreeSet};

use connlint_model::{Account, Finding, Secret, Shown};
use foldhash::HashSet;

use super::server::Server;

/// One account, and all that the findings show of it.
pub(super) struct Exposure<'a> {
    /// With the plainest spelling of its server.
    pub account: &'a Account,
    /// Each with its owners.
    pub files: BTreeMap<String, BTreeSet<Shown>>,
    pub secrets: HashSet<&'a Secret>,
}

/// What tells accounts apart. Logins and keys are the same in any letter case.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct AccountId {
    user: Option<String>,
    server: Option<Server>,
    key: Option<String>,
}

impl AccountId {
    fn new(account: &Account) -> Self {
        Self {
            user: account.user.as_deref().map(str::to_lowercase),
            server: account.server.as_deref().map(Server::new),
            key: account.key.as_deref().map(str::to_lowercase),
        }
    }

    fn with_short_server(&self) -> Option<Self> {
        Some(Self { server: Some(self.server.as_ref()?.short()?), ..self.clone() })
    }
}

impl<'a> Exposure<'a> {
    fn new(account: &'a Account) -> Self {
        Self { account, files: BTreeMap::new(), secrets: HashSet::default() }
    }

    fn add(&mut self, finding: &'a Finding, account: &'a Account) {
        let length = |account: &Account| account.server.as_ref().map(|server| server.len());
        if length(account) < length(self.account) {
            self.account = account;
        }
        self.files.entry(finding.location.file()).or_default().extend(finding.owner.clone());
        self.secrets.extend(finding.secret());
    }

    fn absorb(&mut self, other: Self) {
        for (file, owners) in other.files {
            self.files.entry(file).or_default().extend(owners);
        }
        self.secrets.extend(other.secrets);
    }
}

/// In the order of their accounts.
pub(super) fn gather(findings: &[Finding]) -> Vec<Exposure<'_>> {
    let mut by_account = BTreeMap::new();
    for finding in findings {
        for account in &finding.accounts {
            let exposure =
                by_account.entry(AccountId::new(account)).or_insert_with(|| Exposure::new(account));
            exposure.add(finding, account);
        }
    }
    for (short, long) in short_names(&by_account) {
        if let Some((short, long)) = by_account.remove(&short).zip(by_account.get_mut(&long)) {
            long.absorb(short);
        }
    }
    by_account.into_values().collect()
}

/// `db7` may be `db7.corp.example` or `db7.test.example`. It is the first with one of its secrets.
fn short_names(by_account: &BTreeMap<AccountId, Exposure<'_>>) -> BTreeMap<AccountId, AccountId> {
    let mut long_names = BTreeMap::new();
    for (id, exposure) in by_account {
        let Some(short) = id.with_short_server() else { continue };
        if by_account.get(&short).is_some_and(|other| !other.secrets.is_disjoint(&exposure.secrets))
        {
            long_names.entry(short).or_insert_with(|| id.clone());
        }
    }
    long_names
}
