//! The entry point: options in, a report and a verdict out.

use std::path::PathBuf;

use connlint_containers::Source;
use connlint_engine::{FileError, RuleFile, RuleSet};
use connlint_formats::MasterKeys;
use connlint_model::{Location, Report, Severity, Skip, SkipKind};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::baseline::Baseline;
use crate::config::Config;
use crate::error::read_text;
use crate::identity::Identity;
use crate::inputs::Pass;
use crate::inspect::{Inspector, Progress};
use crate::project::Project;
use crate::triage::Triage;
use crate::{Error, Inputs, Options};

/// Folding M to its depth limit takes about half of this. Only the pages that are used cost memory.
const STACK_SIZE: usize = 64 << 20;

pub struct Scanner {
    pub(crate) inspector: Inspector,
    baseline: Option<Baseline>,
    honours_ignores: bool,
    pool: ThreadPool,
}

pub struct Scan {
    pub report: Report,
    /// The named paths that do not exist. The others were scanned.
    pub missing: Vec<Error>,
    pub has_failing_findings: bool,
    /// Whether something was unreadable or, under `--strict`, opaque.
    pub is_incomplete: bool,
}

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Clean = 0,
    Findings = 1,
    Misuse = 2,
    Incomplete = 3,
}

impl Scan {
    pub fn status(&self) -> Status {
        match () {
            () if !self.missing.is_empty() => Status::Misuse,
            () if self.has_failing_findings => Status::Findings,
            () if self.is_incomplete => Status::Incomplete,
            () => Status::Clean,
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
        let project = Project::current()?;
        let config = Config::load(built_in, options, &project, named)?;
        let keys = match &options.binding_keys {
            Some(path) => {
                MasterKeys::parse(&read_text(path)?).map_err(|(line, problem)| FileError {
                    file: path.display().to_string(),
                    line: line as u32,
                    column: 1,
                    problem: problem.into(),
                })?
            }
            None => MasterKeys::default(),
        };
        let pool =
            |threads| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build();
        Ok(Self {
            baseline: config.baseline.as_deref().map(Baseline::read).transpose()?,
            honours_ignores: !options.no_ignores,
            // Under a cap on address space, there may be room for only one stack.
            pool: pool(options.jobs.map_or(0, usize::from))
                .or_else(|_| pool(1))
                .map_err(|error| Error::Other(format!("no thread could be started: {error}")))?,
            inspector: Inspector {
                lowest: config.fail_on.unwrap_or(Severity::High).min(config.min_severity),
                with_inventory: options.inventory,
                progress: Progress::default(),
                waiting: 0.into(),
                project,
                config,
                keys,
            },
        })
    }

    pub fn rules(&self) -> &RuleSet {
        &self.inspector.config.rules
    }

    pub fn progress(&self) -> &Progress {
        &self.inspector.progress
    }

    /// One item for each input file, to give a progress bar its length. It walks the folders again.
    pub fn input_files<'a>(&'a self, inputs: &'a Inputs) -> impl Iterator<Item = ()> + 'a {
        inputs.files(&self.inspector)
    }

    pub fn scan(&self, inputs: &Inputs) -> Result<Scan, Error> {
        self.pool.install(|| Ok(self.conclude(inputs.inspect(&self.inspector)?)))
    }

    /// Scans files that exist only in memory, each with its name.
    pub fn scan_bytes(&self, files: Vec<(String, Vec<u8>)>) -> Scan {
        self.pool.install(|| {
            let mut pass = Pass::default();
            pass.outcome.summary.files = files.len();
            for (name, bytes) in files {
                self.inspector.inspect(
                    &Location::new(name),
                    Source::from(bytes).into(),
                    None,
                    &mut pass.outcome,
                );
            }
            self.conclude(pass)
        })
    }

    /// The text of a baseline that accepts the report's findings.
    pub fn baseline(&self, report: &Report) -> String {
        Baseline::text(
            report
                .findings
                .iter()
                .map(|finding| Identity::with_digest(finding, &self.inspector.project))
                .collect(),
        )
    }

    fn conclude(&self, mut pass: Pass) -> Scan {
        let (config, missing) = (&self.inspector.config, std::mem::take(&mut pass.missing));
        for error in &missing {
            if let Error::Io { path, .. } = error {
                pass.outcome.skip(
                    &Location::new(self.inspector.project.display(path)),
                    Skip::unreadable("the path does not exist"),
                );
            }
        }
        let report = Triage {
            inspector: &self.inspector,
            baseline: self.baseline.clone(),
            honours_ignores: self.honours_ignores,
        }
        .report(pass);
        let fails = |level| {
            report.summary.hidden.by_severity > 0
                || report.findings.iter().any(|finding| finding.rule.severity >= level)
        };
        Scan {
            has_failing_findings: config.fail_on.is_some_and(fails),
            is_incomplete: report
                .skipped
                .iter()
                .any(|skipped| config.strict || skipped.skip.kind == SkipKind::Unreadable),
            report,
            missing,
        }
    }
}
