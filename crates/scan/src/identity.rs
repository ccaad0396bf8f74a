//! What makes a finding the same one in the next scan: its rule, file and item, and never its
//! line or the name of a workbook's part.

use connlint_model::Finding;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::project::Project;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Identity {
    /// From the project's root.
    pub path: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inside: Vec<String>,
    item: String,
    pub rule: String,
    /// Only in a baseline: 16 bits of a digest of the secret, salted with the fields above.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
}

impl Identity {
    pub fn new(finding: &Finding, project: &Project) -> Self {
        Self {
            path: project.rooted(&finding.location.path),
            inside: finding.location.members().map(str::to_owned).collect(),
            item: finding.item.clone(),
            rule: finding.rule.id.clone(),
            digest: None,
        }
    }

    /// The identity that a baseline keeps, which changes with the secret.
    pub fn with_digest(finding: &Finding, project: &Project) -> Self {
        let identity = Self::new(finding, project);
        let digest = finding.secret.as_ref().map(|secret| {
            hex::encode(&identity.hash(&secret.expose().replace(['\r', '\n'], ""))[..2])
        });
        Self { digest, ..identity }
    }

    /// `earlier` is how many findings before this one have the same identity.
    pub fn fingerprint(&self, earlier: usize) -> String {
        hex::encode(&self.hash(&earlier.to_string())[..16])
    }

    fn hash(&self, last: &str) -> [u8; 32] {
        let fields = [&self.rule, &self.path].into_iter().chain(&self.inside).chain([&self.item]);
        let hasher = fields
            .fold(Sha256::new(), |hasher, field| hasher.chain_update(field).chain_update([0]));
        hasher.chain_update(last).finalize().into()
    }
}
