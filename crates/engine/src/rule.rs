//! One rule: its file's keys, and its conditions once they are checked.

use std::sync::Arc;

use connlint_model::RuleInfo;
use serde::Deserialize;
use toml::Spanned;

use crate::FileError;
use crate::condition::{Condition, ConditionFile, Context};
use crate::field::{Field, Kind};
use crate::subject::Subject;
use crate::template::Template;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RuleKeys {
    pub id: Spanned<String>,
    title: Option<String>,
    severity: Spanned<String>,
    #[serde(default)]
    secret: bool,
    #[serde(default)]
    cwe: Vec<u32>,
    message: Spanned<String>,
    #[serde(default)]
    why: String,
    #[serde(default)]
    fix: String,
    #[serde(default)]
    references: Vec<String>,
    #[serde(rename = "match")]
    matches: Vec<MatchKeys>,
    #[serde(default, rename = "example")]
    examples: Vec<Spanned<Example>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MatchKeys {
    on: Spanned<String>,
    message: Option<Spanned<String>>,
    #[serde(default)]
    all: Vec<ConditionFile>,
    #[serde(default)]
    any: Vec<ConditionFile>,
    #[serde(default)]
    none: Vec<ConditionFile>,
}

/// A file that the rule must, or must not, fire on.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    pub file: String,
    pub text: String,
    pub fires: bool,
    #[serde(default)]
    pub encoding: Encoding,
    /// Built, and put in the place of `{mashup}` in the text as base64.
    pub mashup: Option<Mashup>,
    /// The mashup of a second file that is scanned with the first.
    pub beside: Option<Mashup>,
}

/// How an example's text is saved.
#[derive(Clone, Copy, Default, Deserialize)]
pub enum Encoding {
    #[default]
    #[serde(rename = "utf-8", alias = "UTF-8")]
    Utf8,
    #[serde(rename = "utf-16", alias = "UTF-16")]
    Utf16,
}

/// The fields of a DataMashup stream. One that is left out gets ordinary content.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mashup {
    #[serde(default)]
    pub version: u32,
    pub formulas: Option<String>,
    pub package_xml: Option<String>,
    pub permissions: Option<String>,
    pub metadata: Option<String>,
    /// In hexadecimal.
    pub binding: Option<String>,
}

pub struct Rule {
    pub info: Arc<RuleInfo>,
    pub examples: Vec<Spanned<Example>>,
    /// The name and text of its file.
    pub file: String,
    pub text: String,
    pub(crate) layer: usize,
    /// Whether the settings that it matches are secrets.
    pub(crate) secret: bool,
    pub(crate) matchers: Vec<Matcher>,
}

pub(crate) struct Matcher {
    pub kind: Kind,
    pub message: Template,
    all: Vec<Condition>,
    any: Vec<Condition>,
    none: Vec<Condition>,
}

impl Rule {
    pub(crate) fn new(
        keys: RuleKeys,
        layer: usize,
        context: Context<'_>,
    ) -> Result<Self, FileError> {
        let (file, id) = (context.file, keys.id.get_ref().to_ascii_lowercase());
        if id.is_empty() || !id.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b)) {
            return Err(file.error(&keys.id, "an id is made of letters, digits, `-`, `_` and `.`"));
        } else if keys.matches.is_empty() {
            return Err(file.error(&keys.id, "the rule needs a [[match]]"));
        }
        let severity = file.named("severity", &keys.severity)?;
        let matcher = |written: MatchKeys| {
            let kind = file.named("fact", &written.on)?;
            let conditions = |list: Vec<ConditionFile>| -> Result<Vec<_>, _> {
                list.into_iter().map(|condition| Condition::new(condition, kind, context)).collect()
            };
            let text = written.message.as_ref().unwrap_or(&keys.message);
            Ok(Matcher {
                kind,
                message: Template::parse(text.get_ref(), kind)
                    .map_err(|problem| file.error(text, problem))?,
                all: conditions(written.all)?,
                any: conditions(written.any)?,
                none: conditions(written.none)?,
            })
        };
        let matchers = keys.matches.into_iter().map(matcher).collect::<Result<_, _>>()?;
        let flowed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let info = RuleInfo {
            title: keys.title.unwrap_or_else(|| id.clone()),
            id,
            severity,
            cwe: keys.cwe,
            why: flowed(&keys.why),
            fix: flowed(&keys.fix),
            references: keys.references,
        };
        Ok(Self {
            info: Arc::new(info),
            examples: keys.examples,
            file: file.name.into(),
            text: file.text.into(),
            layer,
            secret: keys.secret,
            matchers,
        })
    }

    /// The first `[[match]]` that holds. A rule fires once on a fact, however many do.
    pub(crate) fn matcher(&self, subject: &Subject<'_>) -> Option<&Matcher> {
        let (kind, holds) = (subject.kind(), |condition: &Condition| condition.holds(subject));
        self.matchers.iter().find(|matcher| {
            matcher.kind == kind
                && matcher.all.iter().all(holds)
                && (matcher.any.is_empty() || matcher.any.iter().any(holds))
                && !matcher.none.iter().any(holds)
        })
    }
}

impl Matcher {
    pub fn tests(&self, field: Field) -> bool {
        self.all.iter().chain(&self.any).any(|condition| condition.field == field)
    }
}
