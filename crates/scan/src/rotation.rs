//! Which passwords must change, and which files stop working when they do. Secrets are compared
//! in memory, and nothing made from one leaves this module.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use connlint_model::{Account, Finding, Location, Rotation, Secret, Shown, SsoUse};

/// How many of the accounts that share a password are named.
const MOST_NAMED: usize = 10;

/// One account, and all that the findings show of it.
struct Exposure<'a> {
    account: &'a Account,
    files: BTreeSet<String>,
    secrets: HashSet<&'a Secret>,
}

/// For each secret, the indexes of the exposures that have it, in order.
type Holders<'a> = HashMap<&'a Secret, Vec<usize>>;

/// The most widespread first.
pub(crate) fn accounts(findings: &[Finding]) -> Vec<Rotation> {
    let mut exposures = exposures(findings);
    exposures
        .sort_by_key(|exposure| (Reverse(exposure.files.len()), exposure.account.user.is_none()));
    let mut holders = Holders::new();
    for (index, exposure) in exposures.iter().enumerate() {
        for secret in &exposure.secrets {
            holders.entry(secret).or_default().push(index);
        }
    }
    (0..exposures.len()).map(|index| rotation(index, &exposures, &holders)).collect()
}

fn exposures(findings: &[Finding]) -> Vec<Exposure<'_>> {
    let mut by_account = BTreeMap::new();
    for finding in findings {
        for account in &finding.accounts {
            // Logins and host names are the same in any letter case.
            let names = [&account.user, &account.server, &account.key];
            let key = names.map(|name| name.as_deref().map(str::to_lowercase));
            let unseen = Exposure { account, files: BTreeSet::new(), secrets: HashSet::new() };
            let exposure = by_account.entry(key).or_insert(unseen);
            exposure.files.insert(finding.location.file());
            exposure.secrets.extend(finding.secret());
        }
    }
    by_account.into_values().collect()
}

fn rotation(own: usize, exposures: &[Exposure<'_>], holders: &Holders<'_>) -> Rotation {
    let exposure = &exposures[own];
    let sharing = sharing_a_secret(exposure, holders);
    let others = sharing.iter().filter(|&&other| other != own);
    Rotation {
        account: exposure.account.clone(),
        files: exposure.files.iter().cloned().collect(),
        same_password_as: others
            .take(MOST_NAMED)
            .map(|&other| exposures[other].account.clone())
            .collect(),
        same_password_count: sharing.len().saturating_sub(1),
    }
}

/// Includes the exposure itself. One secret's list is not copied, as thousands may share it.
fn sharing_a_secret<'a>(exposure: &Exposure<'_>, holders: &'a Holders<'_>) -> Cow<'a, [usize]> {
    let lists: Vec<_> = exposure.secrets.iter().map(|&secret| holders[secret].as_slice()).collect();
    if let [only] = lists[..] {
        return Cow::Borrowed(only);
    }
    let mut merged = lists.concat();
    merged.sort_unstable();
    merged.dedup();
    Cow::Owned(merged)
}

/// The most used first.
pub(crate) fn sso_applications(mut uses: Vec<(Location, Shown)>) -> Vec<SsoUse> {
    uses.sort_unstable();
    let mut by_id = BTreeMap::new();
    for (location, app_id) in uses {
        let application =
            by_id.entry(app_id.to_lowercase()).or_insert(SsoUse { app_id, files: Vec::new() });
        application.files.push(location.file());
    }
    let mut applications: Vec<_> = by_id.into_values().collect();
    for application in &mut applications {
        application.files.sort_unstable();
        application.files.dedup();
    }
    applications.sort_by_key(|application| Reverse(application.files.len()));
    applications
}
