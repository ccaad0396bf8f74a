//! The configuration's `[[ignore]]` tables.

use connlint_engine::{FileError, RuleSet, TomlFile};
use connlint_model::Finding;
use jiff::civil::Date;
use toml::Value;

use super::keys::{ConfigFile, IgnoreKeys};
use crate::globs::Globs;
use crate::project::Project;

pub(crate) struct Ignore {
    pub rules: Vec<String>,
    pub paths: Globs,
    /// What to tell the user if it hides nothing.
    pub unused_notice: String,
}

impl Ignore {
    pub fn covers(&self, project: &Project, finding: &Finding) -> bool {
        self.rules.contains(&finding.rule.id) && self.paths.matches(project, &finding.location)
    }
}

/// The ignores that are in force, and a notice for each that has expired.
pub(super) fn read_all(
    written: &[IgnoreKeys],
    rules: &RuleSet,
    file: &ConfigFile<'_>,
) -> Result<(Vec<Ignore>, Vec<String>), FileError> {
    let mut ignores = Vec::new();
    let mut notices = Vec::new();
    for keys in written {
        let rules = rules
            .select(&keys.rule.value)
            .map_err(|problem| file.toml.error(&keys.rule, problem))?;
        let paths = file.globs(std::slice::from_ref(&keys.path))?;
        if keys.reason.value.trim().is_empty() {
            return Err(file.toml.error(&keys.reason, "an ignore needs a reason"));
        }
        match expiry_notice(keys, file.toml)? {
            Some(notice) => notices.push(notice),
            None => {
                let words = format!("{} is unused: it covers no finding", described(keys));
                let unused_notice = file.toml.error(&keys.path, words).to_string();
                ignores.push(Ignore { rules, paths, unused_notice });
            }
        }
    }
    Ok((ignores, notices))
}

/// What to tell the user, if the ignore's last day has passed in UTC.
fn expiry_notice(keys: &IgnoreKeys, file: TomlFile<'_>) -> Result<Option<String>, FileError> {
    let Some(written) = &keys.expires else { return Ok(None) };
    let last_day = date(&written.value)
        .ok_or_else(|| file.error(written, "expected a date such as 2027-03-31"))?;
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    if today <= last_day {
        return Ok(None);
    }
    let words = format!("{} expired on {last_day}", described(keys));
    Ok(Some(file.error(written, words).to_string()))
}

fn described(keys: &IgnoreKeys) -> String {
    format!("the ignore of {} in {}", keys.rule.value, keys.path.value)
}

/// With or without quotes.
fn date(value: &Value) -> Option<Date> {
    match value {
        Value::Datetime(date) => date.to_string().parse().ok(),
        other => other.as_str()?.parse().ok(),
    }
}
