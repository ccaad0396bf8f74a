//! What makes a finding the same one in the next scan: its rule, file and item, and never its
//! line or the name of a workbook's part. Users store what is made here, so none of it may change.

use connlint_model::{Finding, Formerly, Location, Secret};
use serde::{Deserialize, Serialize};
use sha2::digest::Output;
use sha2::{Digest, Sha256};

/// Enough to notice a changed secret, and far too little to confirm a guess at it.
const DIGEST_BYTES: usize = 2;
const FINGERPRINT_BYTES: usize = 16;
const FIELD_END: [u8; 1] = [0];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Identity {
    /// From the project's root.
    pub path: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inside: Vec<String>,
    item: String,
    pub rule: String,
    /// Only in a baseline: a little of a digest of the secret, salted with the fields above.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
}

impl Identity {
    /// What a fingerprint is made from. It may hold a piece of a secret, so it is never written.
    pub fn new(finding: &Finding, path: String) -> Self {
        let location = &finding.location;
        let document =
            location.document.as_ref().filter(|document| document.identity_url.is_some());
        let mut inside: Vec<_> =
            document.iter().flat_map(|document| document.identity_url.clone()).collect();
        inside.extend_from_slice(
            &location.inside[document.map_or(0, |document| document.depth)..location.file_depth],
        );
        let item = finding.identity_item.expose().to_owned();
        let rule = match &finding.formerly {
            Formerly::UnderRule(id) => id,
            Formerly::Same | Formerly::Absent => &finding.rule.id,
        };
        Self { path, inside, item, rule: rule.clone(), digest: None }
    }

    /// The same as a report shows it, for a baseline. `location` is the finding's, masked.
    pub fn shown(finding: &Finding, location: &Location, path: String) -> Self {
        let inside = location.members().map(str::to_owned).collect();
        Self {
            path,
            inside,
            item: finding.item.to_string(),
            rule: finding.rule.id.clone(),
            digest: None,
        }
    }

    /// As a baseline keeps it, which changes with the secret but not with line ends.
    pub fn with_digest(mut self, secret: Option<&Secret>) -> Self {
        if let Some(secret) = secret {
            let hash = self.hash(&secret.expose().replace(['\r', '\n'], ""));
            self.digest = Some(hex::encode(&hash[..DIGEST_BYTES]));
        }
        self
    }

    /// `earlier` is how many findings before this one have the same identity.
    pub fn fingerprint(&self, earlier: usize) -> [u8; FINGERPRINT_BYTES] {
        let hash = self.hash(&earlier.to_string());
        std::array::from_fn(|index| hash[index])
    }

    fn hash(&self, last: &str) -> Output<Sha256> {
        let mut hasher = Sha256::new();
        for field in [&self.rule, &self.path].into_iter().chain(&self.inside).chain([&self.item]) {
            hasher.update(field);
            hasher.update(FIELD_END);
        }
        hasher.update(last);
        hasher.finalize()
    }
}
