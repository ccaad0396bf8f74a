//! Goes through the files of a report: reads each, has it repaired, and stores the result.

use std::path::{Component, Path, PathBuf};

use connlint_model::{FileFix, Finding, Fixes, Report, Skip, Treatment};
use connlint_scan::Error;

use crate::refusals;
use crate::repair::{Repair, Repairer, no_edit};
use crate::store::{self, NotStored};

/// Where repaired files go.
#[derive(PartialEq, Eq)]
pub enum Destination {
    /// Nowhere: it is only shown what would change.
    Nowhere,
    /// In the place of the originals.
    InPlace,
    /// Below this folder.
    Folder(PathBuf),
}

/// One run of `connlint fix`.
pub struct Fixer {
    /// It makes the new bytes.
    pub repairer: Repairer,
    /// Where they go.
    pub destination: Destination,
}

/// What a run has come to.
pub struct Outcome {
    /// For the report.
    pub fixes: Fixes,
    /// The files that could not be written. They are as they were.
    pub failures: Vec<Error>,
    /// Whether the scanned files still have a finding that fails a scan.
    pub has_failing_findings: bool,
}

impl Fixer {
    /// No file costs another.
    pub fn run(&self, report: &Report) -> Outcome {
        let numbered: Vec<_> = report.findings.iter().enumerate().collect();
        let mut failures = Vec::new();
        let by_file = numbered.chunk_by(|(_, a), (_, b)| a.location.path == b.location.path);
        let files: Vec<_> =
            by_file.map(|findings| self.file(findings, &report.root, &mut failures)).collect();
        let is_left = |treatment: &Treatment| {
            self.destination != Destination::InPlace || matches!(treatment, Treatment::Left(_))
        };
        let mut treatments = files.iter().flat_map(|file| &file.treatments);
        Outcome {
            has_failing_findings: treatments.any(|(index, treatment)| {
                report.fails(&report.findings[*index]) && is_left(treatment)
            }),
            fixes: Fixes { is_preview: self.destination == Destination::Nowhere, files },
            failures,
        }
    }

    fn file(
        &self,
        numbered: &[(usize, &Finding)],
        root: &str,
        failures: &mut Vec<Error>,
    ) -> FileFix {
        let findings: Vec<_> = numbered.iter().map(|(_, finding)| *finding).collect();
        let path = findings[0].location.path.as_str();
        let copy = match &self.destination {
            Destination::Folder(folder) => Some(folder.join(below_folder(path, root))),
            Destination::Nowhere | Destination::InPlace => None,
        };
        let repair =
            self.repair(Path::new(path), copy.as_deref(), &findings).unwrap_or_else(|cause| {
                let reason = match cause {
                    NotStored::Refused(reason) => reason,
                    NotStored::Failed(error) => {
                        failures.push(Error::io(copy.as_deref().unwrap_or(path.as_ref()))(error));
                        Skip::unreadable("the repaired file could not be written")
                    }
                };
                Repair::refused(findings.len(), &reason)
            });
        let treatments =
            numbered.iter().zip(repair.treatments).map(|((index, finding), treatment)| {
                (
                    *index,
                    plain_refusal(finding)
                        .filter(|_| treatment != Treatment::Gone)
                        .map_or(treatment, Treatment::Left),
                )
            });
        FileFix {
            path: path.to_owned(),
            copy: copy.filter(|_| repair.bytes.is_some()).map(|copy| copy.display().to_string()),
            treatments: treatments.collect(),
            side_effects: repair.side_effects,
        }
    }

    fn repair(
        &self,
        path: &Path,
        copy: Option<&Path>,
        findings: &[&Finding],
    ) -> Result<Repair, NotStored> {
        if findings.iter().all(|finding| plain_refusal(finding).is_some()) {
            return Err(no_edit().into());
        }
        if copy.is_none() {
            store::check_replaceable(path)?;
        }
        let old = store::read(path, self.repairer.scanner().limits())?;
        let repair = self.repairer.repair(path, &old, findings);
        match (&repair.bytes, copy) {
            (Some(new), Some(copy)) => store::copy(path, copy, new)?,
            (Some(new), None) if self.destination == Destination::InPlace => {
                store::replace(path, &old, new)?
            }
            _ => {}
        }
        Ok(repair)
    }
}

/// Why the finding is left, if that shows without opening its file.
fn plain_refusal(finding: &Finding) -> Option<Skip> {
    if finding.rule.edit.is_none() {
        return Some(no_edit());
    }
    let of_occurrences = || finding.occurrences.iter().try_for_each(refusals::check_occurrence);
    refusals::check_location(&finding.location).and_then(|()| of_occurrences()).err()
}

/// A copy keeps its path from the working folder or, outside that, from the scanned one's name on.
fn below_folder(path: &str, root: &str) -> PathBuf {
    let is_name = |component: &Component<'_>| matches!(component, Component::Normal(_));
    let path = Path::new(path);
    let around_root =
        Path::new(root).parent().filter(|_| !path.components().all(|part| is_name(&part)));
    let below = around_root.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path);
    below.components().filter(is_name).collect()
}

#[test]
fn no_copy_leaves_its_folder() {
    for (path, root, below) in [
        ("in/a/b.odc", "in/a", "in/a/b.odc"),
        ("/srv/dump/a/b.odc", "/srv/dump", "dump/a/b.odc"),
        ("/srv/b.odc", "/srv/b.odc", "b.odc"),
        ("../../b.odc", "", "b.odc"),
    ] {
        assert_eq!(below_folder(path, root), Path::new(below));
    }
}
