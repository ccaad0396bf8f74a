//! Which passwords must change, and which files stop working when they do. Secrets are compared
//! in memory, and nothing made from one leaves this module.

mod exposures;
mod server;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use connlint_model::{Finding, Location, Rotation, RotationFile, Secret, Shown, SsoUse};
use foldhash::HashMap;

use exposures::Exposure;

/// How many of the accounts that share a password are named.
const MOST_NAMED: usize = 10;

/// For each secret, the indexes of the exposures that have it, in order.
type Holders<'a> = HashMap<&'a Secret, Vec<usize>>;

/// The most widespread first.
pub(crate) fn accounts(findings: &[Finding]) -> Vec<Rotation> {
    let mut exposures = exposures::gather(findings);
    exposures
        .sort_by_key(|exposure| (Reverse(exposure.files.len()), exposure.account.user.is_none()));
    let mut holders = Holders::default();
    for (index, exposure) in exposures.iter().enumerate() {
        for secret in &exposure.secrets {
            holders.entry(secret).or_default().push(index);
        }
    }
    (0..exposures.len()).map(|index| rotation(index, &exposures, &holders)).collect()
}

fn rotation(own: usize, exposures: &[Exposure<'_>], holders: &Holders<'_>) -> Rotation {
    let exposure = &exposures[own];
    let sharing = sharing_a_secret(exposure, holders);
    let others = sharing.iter().filter(|&&other| other != own);
    let files = exposure.files.clone().into_iter();
    Rotation {
        account: exposure.account.clone(),
        secrets: exposure.secrets.len(),
        files: files.map(|(name, owners)| RotationFile { name, owners }).collect(),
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
