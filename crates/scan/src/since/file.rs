//! Reads a JSON report of any release back into findings.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use connlint_engine::{FileError, RuleSet};
use connlint_model::{Document, EditorPlace, Finding, Location, Named, RuleInfo, Severity, Shown};
use connlint_source::Position;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::depth::Depths;
use crate::error::{Error, read_text};
use crate::inspector::Inspector;

const SCHEMA: u32 = 1;
const NOT_A_REPORT: &str = "this is not a report that `connlint scan --format json` wrote";

pub(crate) struct EarlierReport {
    /// As reports show it.
    pub name: String,
    /// The path that held all that was scanned. Release 0.1.0 did not write it down.
    pub root: Option<String>,
    /// With those that it could not check itself, so that none drops out of a chain of reports.
    pub findings: Vec<Finding>,
}

#[derive(Deserialize)]
struct ReportKeys {
    schema: u32,
    findings: Vec<FindingKeys>,
    #[serde(default)]
    not_checked: Vec<FindingKeys>,
    #[serde(default)]
    summary: SummaryKeys,
}

#[derive(Default, Deserialize)]
struct SummaryKeys {
    root: Option<String>,
}

#[derive(Deserialize)]
struct FindingKeys {
    rule: String,
    #[serde(deserialize_with = "severity")]
    severity: Severity,
    message: String,
    path: String,
    inside: Vec<String>,
    document: Option<String>,
    version: Option<String>,
    commit: Option<String>,
    item: String,
    line: Option<u32>,
    column: Option<u32>,
    fingerprint: String,
    step: Option<String>,
    editor_line: Option<u32>,
    user: Option<String>,
    server: Option<String>,
    owner: Option<String>,
    repair: Option<String>,
}

fn severity<'de, D: Deserializer<'de>>(written: D) -> Result<Severity, D::Error> {
    Severity::from_name(&String::deserialize(written)?).map_err(D::Error::custom)
}

impl EarlierReport {
    pub fn read(path: &Path, inspector: &Inspector) -> Result<Self, Error> {
        // The parser's own message may quote the file, which could be any file.
        let keys: ReportKeys =
            serde_json::from_str(&read_text(path)?).map_err(|error| FileError {
                file: path.display().to_string(),
                line: error.line() as u32,
                column: error.column() as u32,
                problem: NOT_A_REPORT.into(),
            })?;
        if keys.schema != SCHEMA {
            let problem = format!("the report has schema {}; upgrade connlint", keys.schema);
            return Err(Error::at(path, problem));
        }
        let mut rules = HashMap::new();
        let findings = keys.findings.into_iter().chain(keys.not_checked).map(|keys| {
            let rule = rules
                .entry((keys.rule.clone(), keys.severity))
                .or_insert_with(|| Arc::new(keys.rule_info(&inspector.config.rules)));
            keys.into_finding(Arc::clone(rule))
        });
        Ok(Self {
            name: inspector.project.display(path),
            root: keys.summary.root,
            findings: findings.collect(),
        })
    }
}

impl FindingKeys {
    /// Today's words, where the rule still exists, and the severity that it had.
    fn rule_info(&self, rules: &RuleSet) -> RuleInfo {
        match rules.get(&self.rule) {
            Ok(rule) => RuleInfo { severity: self.severity, ..RuleInfo::clone(&rule.info) },
            Err(_) => RuleInfo::bare(self.rule.clone(), self.severity),
        }
    }

    fn into_finding(self, rule: Arc<RuleInfo>) -> Finding {
        let depths = Depths::by_name(&self.path, &self.inside, self.document.as_deref());
        let document = self.document.map(|url| Document {
            url,
            version: self.version,
            depth: depths.payload,
            identity_url: None,
        });
        let location = Location {
            path: self.path,
            inside: self.inside,
            position: self.line.zip(self.column).map(|(line, column)| Position { line, column }),
            file_depth: depths.file,
            document: document.map(Arc::new),
            commit: self.commit.map(Arc::from),
        };
        let [item, message] = [self.item, self.message].map(Shown::reported);
        Finding {
            in_editor: EditorPlace { step: self.step.map(Shown::reported), line: self.editor_line },
            repair: self.repair.map(Shown::reported),
            user: self.user.map(Shown::reported),
            server: self.server.map(Shown::reported),
            owner: self.owner.map(Shown::reported),
            fingerprint: self.fingerprint,
            ..Finding::new(rule, location, item, message)
        }
    }
}
