//! connlint.toml, which supplies what the flags leave open.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use connlint_containers::Limits;
use connlint_engine::{FileError, RuleFile, RuleSet, TomlFile};
use connlint_model::Severity;
use jiff::civil::Date;
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::error::read_text;
use crate::globs::Globs;
use crate::project::Project;
use crate::{Error, FailOn, LimitOverrides, Options, parse_size, rule_files};

pub(crate) const FILE_NAME: &str = "connlint.toml";

type Text = Spanned<String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
struct Keys {
    exclude: Vec<Text>,
    disable: Vec<Text>,
    rules: Vec<String>,
    min_severity: Option<Text>,
    fail_on: Option<Text>,
    baseline: Option<String>,
    strict: bool,
    severity: BTreeMap<Text, Text>,
    limits: LimitKeys,
    ignore: Vec<IgnoreKeys>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitKeys {
    #[serde(rename = "max-depth")]
    depth: Option<u64>,
    #[serde(rename = "max-part-size")]
    part_size: Option<Spanned<Value>>,
    #[serde(rename = "max-members")]
    members: Option<u64>,
    #[serde(rename = "max-total-size")]
    total_size: Option<Spanned<Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct IgnoreKeys {
    rule: Text,
    path: Text,
    reason: Text,
    expires: Option<Spanned<Value>>,
}

pub(crate) struct Ignore {
    pub rules: Vec<String>,
    pub paths: Globs,
}

/// The flags over the file over the defaults.
pub(crate) struct Config {
    pub rules: RuleSet,
    pub exclude: [Globs; 2],
    pub ignores: Vec<Ignore>,
    pub min_severity: Severity,
    pub fail_on: Option<Severity>,
    pub baseline: Option<PathBuf>,
    pub strict: bool,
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
        let found = || {
            [&project.working, &project.root]
                .map(|folder| folder.join(FILE_NAME))
                .into_iter()
                .find(|path| path.exists())
        };
        let path = options.config.clone().or_else(found);
        let text = path.as_deref().map(read_text).transpose()?.unwrap_or_default();
        let name = path.as_deref().map(|path| project.display(path)).unwrap_or_default();
        let file = TomlFile { name: &name, text: &text };
        let keys: Keys = file.read()?;
        let folder = path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));

        let rules = keys.rule_set(built_in, options, file, folder)?;
        let [flag_bases, bases] = pattern_bases(options, project, named, folder);
        let globs = |patterns: &[Text]| {
            Globs::new(patterns.iter().map(|pattern| &**pattern.get_ref()), &bases)
                .map_err(|(index, problem)| file.error(&patterns[index], problem))
        };
        let by_flag = Globs::new(options.exclude.iter().map(String::as_str), &flag_bases)
            .map_err(|(_, problem)| Error::Other(format!("--exclude: {problem}")))?;

        let (mut ignores, mut notices) = (Vec::new(), Vec::new());
        for written in &keys.ignore {
            let selected = rules
                .select(written.rule.get_ref())
                .map_err(|problem| file.error(&written.rule, problem))?;
            let ignore =
                Ignore { rules: selected, paths: globs(std::slice::from_ref(&written.path))? };
            match written.expiry(file)? {
                Some(notice) => notices.push(notice.to_string()),
                None => ignores.push(ignore),
            }
        }
        let min_severity =
            keys.min_severity.as_ref().map(|level| file.named("severity", level)).transpose()?;
        let fail_on =
            keys.fail_on.as_ref().map(|level| file.named("severity", level)).transpose()?;
        Ok(Self {
            rules,
            exclude: [by_flag, globs(&keys.exclude)?],
            ignores,
            min_severity: options.min_severity.or(min_severity).unwrap_or(Severity::Low),
            fail_on: options
                .fail_on
                .or(fail_on)
                .map_or(Some(Severity::Medium), |FailOn(level)| level),
            baseline: options.baseline.clone().or(keys
                .baseline
                .as_ref()
                .filter(|_| !options.no_baseline)
                .map(|path| beside(folder, path))),
            strict: options.strict || keys.strict,
            limits: keys.limits.under(options.limits, file)?,
            notices,
        })
    }
}

fn beside(folder: &Path, path: &str) -> PathBuf {
    folder.join(path.replace('\\', "/"))
}

/// The folders that the flags' patterns start from, and those for the file's. A scanned folder
/// is one of them, so that a pattern also works on a dump that lies elsewhere.
fn pattern_bases(
    options: &Options,
    project: &Project,
    named: &[PathBuf],
    folder: &Path,
) -> [Vec<PathBuf>; 2] {
    let scanned =
        || named.iter().take(64).filter(|path| path.is_dir()).map(|path| project.absolute(path));
    let flag_bases: Vec<_> = [project.working.clone()].into_iter().chain(scanned()).collect();
    let mut bases = vec![project.absolute(folder)];
    bases.extend(options.config.as_ref().map(|_| project.working.clone()));
    let outside: Vec<_> =
        scanned().filter(|path| !bases.iter().any(|base| path.starts_with(base))).collect();
    bases.extend(outside);
    [flag_bases, bases]
}

impl Keys {
    fn rule_set(
        &self,
        built_in: Vec<RuleFile>,
        options: &Options,
        file: TomlFile<'_>,
        folder: &Path,
    ) -> Result<RuleSet, Error> {
        let mut layers = vec![built_in];
        for path in
            self.rules.iter().map(|path| beside(folder, path)).chain(options.rules.iter().cloned())
        {
            layers.push(rule_files::read(&path)?);
        }
        let mut rules = RuleSet::new(&layers)?;
        for (id, severity) in &self.severity {
            rules
                .set_severity(id.get_ref(), file.named("severity", severity)?)
                .map_err(|problem| file.error(id, problem))?;
        }
        for id in self.disable.iter().filter(|_| !options.every_rule) {
            rules.disable(id.get_ref()).map_err(|problem| file.error(id, problem))?;
        }
        for id in options.disable.iter().filter(|_| !options.every_rule) {
            rules.disable(id).map_err(|problem| Error::Other(format!("--disable: {problem}")))?;
        }

        Ok(rules)
    }
}

impl IgnoreKeys {
    /// What to tell the user, if the ignore's last day has passed in UTC.
    fn expiry(&self, file: TomlFile<'_>) -> Result<Option<FileError>, FileError> {
        if self.reason.get_ref().trim().is_empty() {
            return Err(file.error(&self.reason, "an ignore needs a reason"));
        }
        let Some(written) = &self.expires else { return Ok(None) };
        let date = match written.get_ref() {
            Value::Datetime(date) => date.to_string().parse().ok(),
            other => other.as_str().and_then(|text| text.parse::<Date>().ok()),
        };
        let date = date.ok_or_else(|| file.error(written, "expected a date such as 2027-03-31"))?;
        let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
        Ok((date < today).then(|| {
            file.error(
                written,
                format!(
                    "the ignore of {} in {} expired on {date}",
                    self.rule.get_ref(),
                    self.path.get_ref()
                ),
            )
        }))
    }
}

impl LimitKeys {
    fn under(&self, flags: LimitOverrides, file: TomlFile<'_>) -> Result<Limits, Error> {
        let size = |written: &Spanned<Value>| {
            let count = written.get_ref().as_integer().map(|count| count.to_string());
            parse_size(count.as_deref().or(written.get_ref().as_str()).unwrap_or_default())
                .map_err(|problem| file.error(written, problem))
        };
        let default = Limits::default();
        let part_size = flags.part_size.or(self.part_size.as_ref().map(size).transpose()?);
        Ok(Limits {
            depth: flags.depth.or(self.depth).unwrap_or(default.depth),
            part_size: part_size.unwrap_or(default.part_size),
            members: flags.members.or(self.members).unwrap_or(default.members),
            total_size: flags
                .total_size
                .or(self.total_size.as_ref().map(size).transpose()?)
                .unwrap_or(default.total_size),
        }
        .capped())
    }
}
