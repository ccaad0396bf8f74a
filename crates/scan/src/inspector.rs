//! What all the files of a scan share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use connlint_containers::Budget;
use connlint_engine::{FileError, RuleFile, Verdict};
use connlint_formats::MasterKeys;
use connlint_model::{Facts, Location, MemoryPool, Parts, Severity};

use crate::config::Config;
use crate::error::{Error, read_text};
use crate::options::{BaselineTask, Options};
use crate::project::Project;
use crate::threads;
use crate::windows::cloud::Attributes;

/// How far a running scan has come.
#[derive(Default)]
pub struct Progress {
    /// Input files and archive members that are finished.
    pub done: AtomicU64,
    /// Archive members that have been met.
    pub members: AtomicU64,
}

pub(crate) struct Inspector {
    pub project: Project,
    pub config: Config,
    pub keys: MasterKeys,
    /// No rule below this can change the report or the exit code.
    pub lowest: Severity,
    with_inventory: bool,
    /// Whether an output lists every file that was inspected.
    pub lists_inspected: bool,
    /// Without this, only a finding's severity can hide it.
    pub honours_ignores: bool,
    pub baseline_task: BaselineTask,
    pub progress: Progress,
    /// The bytes of members that wait in memory for a free thread.
    pub waiting: AtomicU64,
    pub threads: usize,
    memory: Arc<MemoryPool>,
}

impl Inspector {
    /// `named` is the paths that will be scanned, which patterns may start from.
    pub fn new(
        built_in: Vec<RuleFile>,
        options: &Options,
        named: &[PathBuf],
    ) -> Result<Self, Error> {
        let project = Project::current()?;
        let config = Config::load(built_in, options, &project, named)?;
        let threads = threads::count(options.jobs, config.limits);
        Ok(Self {
            keys: options.binding_keys.as_deref().map(read_keys).transpose()?.unwrap_or_default(),
            lowest: config.fail_on.unwrap_or(Severity::High).min(config.min_severity),
            with_inventory: options.inventory,
            honours_ignores: !options.no_ignores,
            baseline_task: options.baseline_task,
            lists_inspected: options.list_inspected,
            progress: Progress::default(),
            waiting: AtomicU64::new(0),
            threads,
            memory: MemoryPool::for_threads(config.limits.memory, threads),
            project,
            config,
        })
    }

    /// For one input.
    pub fn budget(&self) -> Budget {
        Budget::new(self.config.limits, &self.memory)
    }

    pub fn excludes(&self, location: &Location) -> bool {
        self.config.exclude.iter().any(|globs| globs.matches(&self.project, location))
    }

    /// Whether the file is on the disk, or may be fetched.
    pub fn may_read(&self, location: &Location, path: &Path) -> bool {
        self.config.cloud_files.access(Attributes::of_path(path), location).reads()
    }

    /// Whether the rule with this id can give a finding in this scan.
    pub fn runs(&self, id: &str) -> bool {
        let rule = self.config.rules.get(id);
        rule.is_ok_and(|rule| rule.is_enabled && rule.info.severity >= self.lowest)
    }

    pub fn judge(&self, parts: &Parts, facts: &Facts) -> Verdict {
        connlint_engine::judge(&self.config.rules, parts, facts, self.lowest, self.with_inventory)
    }

    pub fn is_connection_string(&self, text: &str) -> bool {
        connlint_analysis::is_connection_string(self.config.rules.vocabulary(), text)
    }
}

fn read_keys(path: &Path) -> Result<MasterKeys, Error> {
    match MasterKeys::parse(&read_text(path)?) {
        Ok(keys) => Ok(keys),
        Err((line, problem)) => {
            let file = path.display().to_string();
            Err(FileError { file, line: line as u32, column: 1, problem: problem.into() }.into())
        }
    }
}
