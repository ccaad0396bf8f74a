//! Which passwords must change, and which files stop working when they do. Secrets are compared
//! in memory, and nothing made from one leaves this module.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use connlint_model::{Account, Finding, Location, Rotation, Secret, SsoUse};

/// How many of the accounts that share a password are named.
const MOST_NAMED: usize = 10;

struct Exposure<'a> {
    account: &'a Account,
    files: BTreeSet<String>,
    secrets: HashSet<&'a Secret>,
}

/// The most widespread first.
pub(crate) fn accounts(findings: &[Finding]) -> Vec<Rotation> {
    let mut exposures = BTreeMap::new();
    for finding in findings {
        for account in &finding.accounts {
            // Logins and host names are the same in any letter case.
            let key = [&account.user, &account.server, &account.key]
                .map(|name| name.as_deref().map(str::to_lowercase));
            let exposure = exposures.entry(key).or_insert_with(|| Exposure {
                account,
                files: BTreeSet::new(),
                secrets: HashSet::new(),
            });
            exposure.files.insert(finding.location.file());
            exposure.secrets.extend(&finding.secret);
        }
    }
    let mut exposures: Vec<_> = exposures.into_values().collect();
    exposures.sort_by_key(|exposure| {
        (std::cmp::Reverse(exposure.files.len()), exposure.account.user.is_none())
    });
    let mut sharers = HashMap::<&Secret, Vec<usize>>::new();
    for (index, exposure) in exposures.iter().enumerate() {
        exposure.secrets.iter().for_each(|secret| sharers.entry(secret).or_default().push(index));
    }
    let rotation = |(own, exposure): (usize, &Exposure<'_>)| {
        let lists: Vec<_> = exposure.secrets.iter().map(|secret| &sharers[secret][..]).collect();
        let merged: Vec<_>;
        let all = if let [only] = lists[..] {
            only
        } else {
            merged = lists.concat().into_iter().collect::<BTreeSet<_>>().into_iter().collect();
            &merged
        };
        Rotation {
            account: exposure.account.clone(),
            files: exposure.files.iter().cloned().collect(),
            same_password_as: all
                .iter()
                .filter(|&&other| other != own)
                .take(MOST_NAMED)
                .map(|&other| exposures[other].account.clone())
                .collect(),
            same_password_count: all.len().saturating_sub(1),
        }
    };
    exposures.iter().enumerate().map(rotation).collect()
}

/// The most used first.
pub(crate) fn sso_applications(mut uses: Vec<(Location, String)>) -> Vec<SsoUse> {
    uses.sort_unstable();
    let mut by_id = BTreeMap::new();
    for (location, id) in uses {
        by_id.entry(id.to_lowercase()).or_insert((id, BTreeSet::new())).1.insert(location.file());
    }
    let mut applications: Vec<_> = by_id
        .into_values()
        .map(|(app_id, files)| SsoUse { app_id, files: files.into_iter().collect() })
        .collect();
    applications.sort_by_key(|application| std::cmp::Reverse(application.files.len()));
    applications
}
