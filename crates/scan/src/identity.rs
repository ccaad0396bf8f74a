//! What makes a finding the same one in the next scan: its rule, file and item, and never its
//! line or the name of a workbook's part. Users store what is made here, so none of it may change.

use connlint_model::Finding;
use serde::{Deserialize, Serialize};
use sha2::digest::Output;
use sha2::{Digest, Sha256};

use crate::project::Project;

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
    inside: Vec<String>,
    item: String,
    pub rule: String,
    /// Only in a baseline: a little of a digest of the secret, salted with the fields above.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
}

impl Identity {
    pub fn new(finding: &Finding, project: &Project) -> Self {
        Self {
            path: project.rooted(&finding.location.path),
            inside: finding.location.members().map(str::to_owned).collect(),
            item: finding.item.to_string(),
            rule: finding.rule.id.clone(),
            digest: None,
        }
    }

    /// The identity that a baseline keeps, which changes with the secret but not with line ends.
    pub fn with_digest(finding: &Finding, project: &Project) -> Self {
        let mut identity = Self::new(finding, project);
        if let Some(secret) = finding.secret() {
            let hash = identity.hash(&secret.expose().replace(['\r', '\n'], ""));
            identity.digest = Some(hex::encode(&hash[..DIGEST_BYTES]));
        }
        identity
    }

    /// `earlier` is how many findings before this one have the same identity.
    pub fn fingerprint(&self, earlier: usize) -> String {
        hex::encode(&self.hash(&earlier.to_string())[..FINGERPRINT_BYTES])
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
