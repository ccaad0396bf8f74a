//! The settings of a scan: the flags over connlint.toml over the defaults.

mod ignore;
mod keys;
mod limits;
mod rule_files;

use std::path::{Path, PathBuf};

use connlint_engine::{RuleFile, RuleSet, TomlFile};
use connlint_model::{Limits, Severity};

use crate::error::{Error, read_text};
use crate::globs::Globs;
use crate::options::{FailOn, Options};
use crate::project::Project;
use crate::windows::cloud::CloudFiles;
pub(crate) use ignore::Ignore;
use keys::{ConfigFile, Keys};

const DEFAULT_MIN_SEVERITY: Severity = Severity::Low;
const DEFAULT_FAIL_ON: FailOn = FailOn(Some(Severity::Medium));
/// Every file is matched from each base. Among more paths than this, a pattern still counts from
/// the working folder, which is what a hook that names thousands of files needs.
const MOST_SCANNED_BASES: usize = 64;

pub(crate) struct Config {
    /// Of the file, as reports show it, if there is one.
    pub name: Option<String>,
    /// The files that the settings were read from.
    pub sources: Vec<PathBuf>,
    pub rules: RuleSet,
    /// The flags' patterns and the file's, which start from different folders.
    pub exclude: [Globs; 2],
    pub ignores: Vec<Ignore>,
    pub min_severity: Severity,
    pub fail_on: Option<Severity>,
    pub baseline: Option<PathBuf>,
    pub strict: bool,
    /// Whether findings say who last changed their file.
    pub names_owners: bool,
    pub cloud_files: CloudFiles,
    pub limits: Limits,
    pub notices: Vec<String>,
}

impl Config {
    /// `named` is the paths to scan. No configuration is ever taken from them.
    pub fn load(
        built_in: Vec<RuleFile>,
        options: &Options,
        project: &Project,
        named: &[PathBuf],
    ) -> Result<Self, Error> {
        let path = options.config.clone().or_else(|| project.config_file());
        let text = path.as_deref().map(read_text).transpose()?.unwrap_or_default();
        let name = path.as_deref().map(|path| project.display(path)).unwrap_or_default();
        let folder = path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let scanned = scanned_folders(project, named);
        let file = ConfigFile {
            toml: TomlFile { name: &name, text: &text },
            folder,
            bases: file_bases(options, project, folder, &scanned),
        };
        let keys: Keys = file.toml.read()?;

        let added_rules = rule_layers(options, &keys, &file)?;
        let mut sources: Vec<_> = path.iter().chain(&options.binding_keys).cloned().collect();
        sources.extend(added_rules.iter().flatten().map(|file| PathBuf::from(&*file.name)));
        let layers: Vec<_> = std::iter::once(built_in).chain(added_rules).collect();
        let rules = rule_set(&layers, options, &keys, &file)?;
        let exclude = [flag_patterns(options, project, scanned)?, file.globs(&keys.exclude)?];
        let (ignores, notices) = ignore::read_all(&keys.ignore, &rules, &file)?;
        let min_severity =
            keys.min_severity.as_ref().map(|level| file.toml.named("severity", level));
        let fail_on =
            keys.fail_on.as_ref().map(|level| file.toml.parsed("severity", level, str::parse));
        let min_severity =
            options.min_severity.or(min_severity.transpose()?).unwrap_or(DEFAULT_MIN_SEVERITY);
        let fail_on = options.fail_on.or(fail_on.transpose()?).unwrap_or(DEFAULT_FAIL_ON).0;
        let lowest_failing = fail_on.filter(|_| options.shows_all_failures);
        let cloud_files = keys.cloud_files.as_ref().map(|name| file.toml.named("choice", name));
        let baseline = keys.baseline.as_ref().filter(|_| !options.no_baseline);
        Ok(Self {
            name: path.is_some().then(|| name.clone()),
            sources,
            rules,
            exclude,
            ignores,
            min_severity: lowest_failing.map_or(min_severity, |level| level.min(min_severity)),
            fail_on,
            baseline: options.baseline.clone().or(baseline.map(|path| file.beside(path))),
            strict: options.strict || keys.strict,
            names_owners: !options.no_owners && keys.owners.unwrap_or(true),
            cloud_files: options.cloud_files.or(cloud_files.transpose()?).unwrap_or_default(),
            limits: limits::resolve(options.limits, &keys.limits, file.toml)?,
            notices,
        })
    }
}

/// A pattern may start from a scanned folder, so that it also works on a dump that lies elsewhere.
fn scanned_folders(project: &Project, named: &[PathBuf]) -> Vec<PathBuf> {
    let folders = named.iter().take(MOST_SCANNED_BASES).filter(|path| path.is_dir());
    folders.map(|path| project.absolute(path)).collect()
}

/// The folders that the file's patterns start from.
fn file_bases(
    options: &Options,
    project: &Project,
    folder: &Path,
    scanned: &[PathBuf],
) -> Vec<PathBuf> {
    let mut own = vec![project.absolute(folder)];
    if options.config.is_some() {
        own.push(project.working.clone());
    }
    let outside = scanned.iter().filter(|path| !own.iter().any(|base| path.starts_with(base)));
    own.iter().chain(outside).cloned().collect()
}

fn flag_patterns(
    options: &Options,
    project: &Project,
    mut bases: Vec<PathBuf>,
) -> Result<Globs, Error> {
    bases.insert(0, project.working.clone());
    let globs = Globs::new(options.exclude.iter().map(String::as_str), &bases);
    globs.map_err(|bad| Error::Other(format!("--exclude: {}", bad.problem)))
}

/// The files below each path that the configuration and then the flags name.
fn rule_layers(
    options: &Options,
    keys: &Keys,
    file: &ConfigFile<'_>,
) -> Result<Vec<Vec<RuleFile>>, Error> {
    let configured = keys.rules.iter().map(|path| file.beside(path));
    configured.chain(options.rules.iter().cloned()).map(|path| rule_files::read(&path)).collect()
}

fn rule_set(
    layers: &[Vec<RuleFile>],
    options: &Options,
    keys: &Keys,
    file: &ConfigFile<'_>,
) -> Result<RuleSet, Error> {
    let mut rules = RuleSet::new(layers)?;
    for (id, severity) in &keys.severity {
        let severity = file.toml.named("severity", severity)?;
        rules.set_severity(&id.value, severity).map_err(|problem| file.toml.error(id, problem))?;
    }
    if options.every_rule {
        return Ok(rules);
    }
    for id in &keys.disable {
        rules.disable(&id.value).map_err(|problem| file.toml.error(id, problem))?;
    }
    for id in &options.disable {
        rules.disable(id).map_err(|problem| Error::Other(format!("--disable: {problem}")))?;
    }
    Ok(rules)
}
