//! The site or folder that each finding counts for.

use connlint_model::{Finding, Location, Report, Standing, site};

const TOP_FOLDER: &str = "(top folder)";

/// A document counts for its site. Any other file counts for the first folder in which the files
/// differ.
pub(super) struct Sites {
    /// How many folders the files without a document have in common.
    shared_folders: usize,
    /// The same for the fixed findings, which keep the paths of their own report.
    shared_by_fixed: usize,
}

impl Sites {
    pub fn new(report: &Report) -> Self {
        let (fixed, others) = report.with_earlier_findings().partition(|finding| is_fixed(finding));
        Self { shared_folders: shared_folders(others), shared_by_fixed: shared_folders(fixed) }
    }

    pub fn of<'a>(&self, finding: &'a Finding) -> &'a str {
        if let Some(url) = finding.location.url() {
            return site(url);
        }
        let folders = folders(&finding.location);
        let shared = if is_fixed(finding) { self.shared_by_fixed } else { self.shared_folders };
        let name = folders.get(shared).or(folders.last()).copied();
        name.filter(|name| !name.is_empty()).unwrap_or(TOP_FOLDER)
    }
}

fn is_fixed(finding: &Finding) -> bool {
    finding.standing == Some(Standing::Fixed)
}

fn shared_folders(findings: Vec<&Finding>) -> usize {
    let locations = findings.into_iter().map(|finding| &finding.location);
    let mut files = locations.filter(|location| location.document.is_none()).map(folders);
    let mut shared = files.next().unwrap_or_default();
    for other in files {
        shared.truncate(shared.iter().zip(&other).take_while(|(a, b)| a == b).count());
    }
    shared.len()
}

/// An archive counts as a folder.
fn folders(location: &Location) -> Vec<&str> {
    let route = std::iter::once(location.path.as_str()).chain(location.members());
    let mut names: Vec<_> = route.flat_map(|name| name.split('/')).collect();
    names.pop();
    names
}
