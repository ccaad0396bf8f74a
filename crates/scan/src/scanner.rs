//! The entry point: options in, a report and a verdict out.

use std::path::{Path, PathBuf};

use connlint_containers::SharedBytes;
use connlint_engine::{RuleFile, RuleSet};
use connlint_model::{Limits, Location, Report, Skip};
use rayon::ThreadPool;

use crate::baseline::{self, Baseline};
use crate::error::Error;
use crate::identity::Identity;
use crate::inputs::{Inputs, Pass, inspect_as};
use crate::inspect::{self, Inspection};
use crate::inspector::{Inspector, Progress};
use crate::options::{BaselineTask, Options};
use crate::since::EarlierReport;
use crate::threads;
use crate::triage::{self, Records};

/// Rules, configuration and threads, ready for any number of scans.
pub struct Scanner {
    inspector: Inspector,
    baseline: Option<Baseline>,
    earlier: Option<EarlierReport>,
    pool: ThreadPool,
}

/// A finished scan.
pub struct Scan {
    /// What every output format prints.
    pub report: Report,
    /// The named paths that do not exist. The others were scanned.
    pub missing: Vec<Error>,
    /// Whether a finding is at or above `--fail-on`, shown or not.
    pub has_failing_findings: bool,
    /// Whether something was unreadable or, under `--strict`, opaque.
    pub is_incomplete: bool,
    /// Of a baseline that is being written again, the entries that stay as they are.
    kept_entries: Vec<Identity>,
}

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing fails the scan, and everything was read.
    Clean = 0,
    /// A finding fails the scan.
    Findings = 1,
    /// The arguments, the configuration or an output are at fault.
    Misuse = 2,
    /// Nothing fails the scan, but not everything was read.
    Incomplete = 3,
}

impl Scan {
    /// How many entries stay as they are in a baseline that is being written again.
    pub fn kept_entries(&self) -> usize {
        self.kept_entries.len()
    }

    /// A missing path counts before findings, and findings before what was not read.
    pub fn status(&self) -> Status {
        if !self.missing.is_empty() {
            Status::Misuse
        } else if self.has_failing_findings {
            Status::Findings
        } else if self.is_incomplete {
            Status::Incomplete
        } else {
            Status::Clean
        }
    }
}

impl Scanner {
    /// `named` is the paths that will be scanned, which patterns may start from.
    pub fn new(
        built_in: Vec<RuleFile>,
        options: &Options,
        named: &[PathBuf],
    ) -> Result<Self, Error> {
        let inspector = Inspector::new(built_in, options, named)?;
        let since = options.since.as_deref();
        Ok(Self {
            baseline: load_baseline(&inspector, named)?,
            earlier: since.map(|path| EarlierReport::read(path, &inspector)).transpose()?,
            pool: threads::pool(inspector.threads)?,
            inspector,
        })
    }

    /// The built-in rules, with what the flags and the configuration add and change.
    pub fn rules(&self) -> &RuleSet {
        &self.inspector.config.rules
    }

    /// Counters that another thread may read while a scan runs.
    pub fn progress(&self) -> &Progress {
        &self.inspector.progress
    }

    /// One item for each input file, to give a progress bar its length. It walks the folders again.
    pub fn input_files<'a>(&'a self, inputs: &'a Inputs) -> impl Iterator<Item = ()> + 'a {
        inputs.files(&self.inspector)
    }

    /// Whether there is a file at `path` that a scan would read.
    pub fn is_scanned_format(&self, path: &Path) -> bool {
        inspect::is_scanned_format(&self.inspector, path)
    }

    /// The configuration, the rule files and the key file that are in use.
    pub fn setting_files(&self) -> &[PathBuf] {
        &self.inspector.config.sources
    }

    /// Fails only if there is nothing to scan: no named path exists, or git fails.
    pub fn scan(&self, inputs: &Inputs) -> Result<Scan, Error> {
        threads::compile_patterns(&self.pool, &self.rules().vocabulary().shapes);
        self.pool.install(|| Ok(self.conclude(inputs.inspect(&self.inspector)?)))
    }

    /// Scans files that exist only in memory, each with its name. An export's payloads are told by
    /// their content alone.
    pub fn scan_bytes(&self, files: Vec<(String, Vec<u8>)>) -> Scan {
        self.pool.install(|| self.conclude(self.inspect_bytes(files)))
    }

    /// Scans `bytes` as if they were the content of the file at `path`.
    pub fn scan_as(&self, path: &Path, bytes: Vec<u8>) -> Scan {
        self.pool.install(|| self.conclude(inspect_as(&self.inspector, path, bytes)))
    }

    /// What one input file may cost.
    pub fn limits(&self) -> Limits {
        self.inspector.config.limits
    }

    /// The baseline that the flags or the configuration name, from the working folder.
    pub fn baseline_file(&self) -> Option<&Path> {
        let path = self.inspector.config.baseline.as_deref()?;
        Some(path.strip_prefix(&self.inspector.project.working).unwrap_or(path))
    }

    /// The text of the baseline after its [task](Options::baseline_task): the entries that it
    /// keeps and, if it is rewritten, the scan's findings.
    pub fn baseline(&self, scan: &Scan) -> String {
        let mut entries = scan.kept_entries.clone();
        if let Some(baseline) = &self.baseline
            && self.inspector.baseline_task == BaselineTask::Rewrite
        {
            let findings = scan.report.findings.iter();
            entries
                .extend(findings.map(|found| baseline.entry_for(&self.inspector.project, found)));
        }
        baseline::file::text(entries)
    }

    fn inspect_bytes(&self, files: Vec<(String, Vec<u8>)>) -> Pass {
        let mut pass = Pass::default();
        pass.outcome.summary.files = files.len();
        for (name, bytes) in files {
            let content = SharedBytes::from(bytes).into();
            Inspection::new(&self.inspector).input(
                &Location::new(name),
                content,
                &mut pass.outcome,
            );
        }
        pass
    }

    fn conclude(&self, mut pass: Pass) -> Scan {
        let project = &self.inspector.project;
        let missing = std::mem::take(&mut pass.missing);
        for error in &missing {
            if let Error::Io { path, .. } = error {
                pass.outcome.skip(
                    &Location::new(project.display(path)),
                    &Skip::unreadable("the path does not exist"),
                );
            }
        }
        let records = Records { baseline: self.baseline.clone(), earlier: self.earlier.as_ref() };
        let (report, kept_entries) = triage::report(&self.inspector, pass, records);
        Scan {
            has_failing_findings: fails(&report),
            is_incomplete: report
                .skipped
                .iter()
                .any(|skipped| report.is_incomplete_without(skipped)),
            report,
            missing,
            kept_entries,
        }
    }
}

/// Whether there is a baseline at `path`, whole or in a merge conflict.
pub fn is_baseline(path: &Path) -> bool {
    baseline::file::is_one(path)
}

fn load_baseline(inspector: &Inspector, named: &[PathBuf]) -> Result<Option<Baseline>, Error> {
    let Some(path) = &inspector.config.baseline else { return Ok(None) };
    let entries = match inspector.baseline_task {
        BaselineTask::Rewrite => baseline::file::read_for_rewrite(path)?,
        BaselineTask::Apply | BaselineTask::Prune => baseline::file::read(path)?,
    };
    Ok(Some(Baseline::new(&inspector.project, path, entries, named)))
}

/// A rule below `--min-severity` is only run if it can fail the scan.
fn fails(report: &Report) -> bool {
    let has_hidden_failure = report.fail_on.is_some() && report.summary.hidden.by_severity > 0;
    has_hidden_failure || report.findings.iter().any(|finding| report.fails(finding))
}
