//! One rule: its file's keys, and its conditions once they are checked.

use std::borrow::Cow;
use std::sync::Arc;

use connlint_model::{Edit, Named, RuleInfo};
use serde::Deserialize;

use crate::condition::{Condition, ConditionKeys, Context};
use crate::example::Example;
use crate::field::{Field, Kind, Type};
use crate::located::Located;
use crate::repair::{Repair, RepairKeys};
use crate::subject::Subject;
use crate::template::Template;
use crate::toml_file::{FileError, TomlFile, on_one_line};

/// A rule as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RuleKeys {
    pub id: Located<String>,
    title: Option<String>,
    severity: Located<String>,
    #[serde(default)]
    secret: bool,
    #[serde(default)]
    cwe: Vec<u32>,
    message: Located<String>,
    #[serde(default)]
    why: String,
    #[serde(default)]
    fix: String,
    edit: Option<Located<String>>,
    #[serde(default)]
    references: Vec<String>,
    #[serde(default)]
    none: Vec<ConditionKeys>,
    #[serde(rename = "match")]
    matches: Vec<MatchKeys>,
    #[serde(default, rename = "repair")]
    repairs: Vec<RepairKeys>,
    #[serde(default, rename = "example")]
    examples: Vec<Located<Example>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MatchKeys {
    on: Located<String>,
    message: Option<Located<String>>,
    per: Option<Vec<Located<String>>>,
    #[serde(default)]
    all: Vec<ConditionKeys>,
    #[serde(default)]
    any: Vec<ConditionKeys>,
    #[serde(default)]
    none: Vec<ConditionKeys>,
}

/// A rule that is ready to run.
pub struct Rule {
    /// What reports say about it.
    pub info: Arc<RuleInfo>,
    /// Empty for a file that is [packed](crate::RuleFile::packed).
    pub examples: Vec<Located<Example>>,
    /// The name of its file.
    pub file: String,
    /// The text of that file.
    pub text: Cow<'static, str>,
    /// Whether it gives findings.
    pub is_enabled: bool,
    /// The index of the group of files that it came from.
    pub(crate) layer: usize,
    /// Whether the settings that it matches are secrets.
    pub(crate) finds_secrets: bool,
    pub(crate) matchers: Vec<Matcher>,
    pub(crate) repairs: Vec<Repair>,
}

/// One `[[match]]`.
pub(crate) struct Matcher {
    /// Its place in its rule.
    pub index: usize,
    pub kind: Kind,
    pub message: Template,
    /// In one item, it gives a finding for each distinct value of these fields.
    pub per: Vec<Field>,
    all: Vec<Condition>,
    any: Vec<Condition>,
    none: Vec<Condition>,
}

impl Rule {
    /// `text` is that of the context's file. A built-in one needs no copy.
    pub(crate) fn new(
        keys: RuleKeys,
        text: Cow<'static, str>,
        layer: usize,
        context: Context<'_>,
    ) -> Result<Self, FileError> {
        let file = context.file;
        let id = keys.id.value.to_ascii_lowercase();
        if id.is_empty() || !id.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)) {
            return Err(file.error(&keys.id, "an id is made of letters, digits, `-`, `_` and `.`"));
        }
        if keys.matches.is_empty() {
            return Err(file.error(&keys.id, "the rule needs a [[match]]"));
        }
        let severity = file.named("severity", &keys.severity)?;
        let mut matchers = Vec::new();
        for (index, mut written) in keys.matches.into_iter().enumerate() {
            written.none.extend(keys.none.iter().cloned());
            matchers.push(Matcher::new(index, written, &keys.message, context)?);
        }
        let repairs = keys.repairs.into_iter().map(|written| Repair::new(written, file));
        let repairs = repairs.collect::<Result<Vec<_>, _>>()?;
        let info = RuleInfo {
            title: keys.title.unwrap_or_else(|| id.clone()),
            id,
            severity,
            cwe: keys.cwe,
            why: on_one_line(&keys.why),
            fix: on_one_line(&keys.fix),
            repairs: repairs.iter().map(Repair::described).collect(),
            edit: keys.edit.map(|name| edit(file, &name, &matchers)).transpose()?,
            references: keys.references,
        };
        Ok(Self {
            info: Arc::new(info),
            examples: keys.examples,
            file: file.name.into(),
            text,
            is_enabled: true,
            layer,
            finds_secrets: keys.secret,
            matchers,
            repairs,
        })
    }

    /// The first `[[match]]` that holds. A rule fires once on a fact, however many do.
    pub(crate) fn matcher(&self, subject: &Subject<'_>) -> Option<&Matcher> {
        let kind = subject.kind();
        self.matchers.iter().find(|matcher| matcher.kind == kind && matcher.holds(subject))
    }
}

/// Only a setting has a value that can be taken out.
fn edit(
    file: TomlFile<'_>,
    name: &Located<String>,
    matchers: &[Matcher],
) -> Result<Edit, FileError> {
    if matchers.iter().any(|matcher| matcher.kind != Kind::Setting) {
        return Err(file.error(name, "a rule with an edit can only match on `setting`"));
    }
    file.named("edit", name)
}

impl Matcher {
    fn new(
        index: usize,
        keys: MatchKeys,
        rule_message: &Located<String>,
        context: Context<'_>,
    ) -> Result<Self, FileError> {
        let file = context.file;
        let kind = file.named::<Kind>("fact", &keys.on)?;
        let conditions = |written: Vec<ConditionKeys>| -> Result<Vec<_>, _> {
            written.into_iter().map(|condition| Condition::new(condition, kind, context)).collect()
        };
        let message = keys.message.as_ref().unwrap_or(rule_message);
        Ok(Self {
            index,
            kind,
            message: Template::parse(&message.value, kind)
                .map_err(|problem| file.error(message, problem))?,
            per: match &keys.per {
                Some(names) => names
                    .iter()
                    .map(|name| per_field(file, kind, name))
                    .collect::<Result<_, _>>()?,
                None => kind.distinguishing_fields().to_vec(),
            },
            all: conditions(keys.all)?,
            any: conditions(keys.any)?,
            none: conditions(keys.none)?,
        })
    }

    fn holds(&self, subject: &Subject<'_>) -> bool {
        let holds = |condition: &Condition| condition.holds(subject);
        let has_alternative = || self.any.is_empty() || self.any.iter().any(holds);
        self.all.iter().all(holds) && has_alternative() && !self.none.iter().any(holds)
    }

    /// Whether it asks something of the field.
    pub fn tests(&self, field: Field) -> bool {
        self.all.iter().chain(&self.any).any(|condition| condition.field == field)
    }
}

/// A count by a value would tell which values are equal.
fn per_field(file: TomlFile<'_>, kind: Kind, name: &Located<String>) -> Result<Field, FileError> {
    match kind.field(&name.value) {
        Ok(field) if field.holds() == Type::Private => Err(file
            .error(name, format!("`per` cannot name `{}`, which may be a secret", field.as_str()))),
        found => found.map_err(|problem| file.error(name, problem)),
    }
}
