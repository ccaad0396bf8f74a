//! One test of one field.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use crate::field::{Field, Kind, Type};
use crate::list::{List, Pattern};
use crate::subject::Subject;
use crate::{FileError, TomlFile};

const TESTS: &str =
    "present, equals, not_equals, one_of, not_one_of, matches, not_matches, in, not_in, min_length";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ConditionFile {
    field: Spanned<String>,
    present: Option<bool>,
    equals: Option<Literal>,
    not_equals: Option<Literal>,
    one_of: Option<Vec<String>>,
    not_one_of: Option<Vec<String>>,
    matches: Option<Spanned<String>>,
    not_matches: Option<Spanned<String>>,
    #[serde(rename = "in")]
    in_list: Option<Spanned<String>>,
    not_in: Option<Spanned<String>>,
    min_length: Option<usize>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, true or false")]
enum Literal {
    Flag(bool),
    Text(String),
}

pub(crate) struct Condition {
    pub field: Field,
    test: Test,
    negated: bool,
}

enum Test {
    Set,
    OneOf(Vec<String>),
    Matches(Pattern),
    In(Arc<List>),
    MinLength(usize),
}

/// What compiling one rule file needs.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub file: TomlFile<'a>,
    pub lists: &'a HashMap<String, Arc<List>>,
    pub check_patterns: bool,
}

impl Context<'_> {
    fn list(&self, name: &Spanned<String>) -> Result<Arc<List>, FileError> {
        self.lists.get(name.get_ref()).cloned().ok_or_else(|| {
            let mut known: Vec<_> = self.lists.keys().map(String::as_str).collect();
            known.sort_unstable();
            self.file.error(
                name,
                format!("unknown list `{}`; expected one of: {}", name.get_ref(), known.join(", ")),
            )
        })
    }
}

impl Condition {
    pub fn new(
        written: ConditionFile,
        kind: Kind,
        context: Context<'_>,
    ) -> Result<Self, FileError> {
        let error = |problem: String| context.file.error(&written.field, problem);
        let field = kind.field(written.field.get_ref()).map_err(error)?;
        let mut tests = Vec::new();
        tests.extend(written.present.map(|present| (Test::Set, !present)));
        tests.extend(written.min_length.map(|length| (Test::MinLength(length), false)));
        let positive = (written.equals, written.one_of, written.matches, written.in_list, false);
        let negative =
            (written.not_equals, written.not_one_of, written.not_matches, written.not_in, true);
        for (literal, values, pattern, list, negated) in [positive, negative] {
            tests.extend(values.map(|values| (Test::OneOf(values), negated)));
            tests.extend(literal.map(|literal| match literal {
                Literal::Flag(flag) if field.holds() == Type::Flag => (Test::Set, flag == negated),
                Literal::Flag(flag) => (Test::OneOf(vec![flag.to_string()]), negated),
                Literal::Text(text) => (Test::OneOf(vec![text]), negated),
            }));
            if let Some(source) = pattern {
                tests.push((
                    Test::Matches(Pattern::new(context.file, &source, context.check_patterns)?),
                    negated,
                ));
            }
            if let Some(name) = list {
                tests.push((Test::In(context.list(&name)?), negated));
            }
        }
        let (Some((test, negated)), true) = (tests.pop(), tests.is_empty()) else {
            return Err(error(format!("a condition needs exactly one of: {TESTS}")));
        };
        match (field.holds(), &test) {
            (_, Test::Set) => {}
            (Type::Flag, _) => {
                return Err(error(format!(
                    "`{field}` is a flag; test it with `equals = true` or `equals = false`"
                )));
            }
            (Type::Word(words @ [_, ..]), Test::OneOf(values)) => {
                if let Some(value) = values
                    .iter()
                    .find(|value| !words.iter().any(|word| word.eq_ignore_ascii_case(value)))
                {
                    return Err(error(format!(
                        "`{field}` is never `{value}`; expected one of: {}",
                        words.join(", ")
                    )));
                }
            }
            _ => {}
        }
        Ok(Self { field, test, negated })
    }

    /// An absent field fails every test, and so passes every negated one.
    pub fn holds(&self, subject: &Subject<'_>) -> bool {
        let text = || subject.text(self.field);
        let passes = match &self.test {
            Test::Set => subject.is_set(self.field),
            Test::OneOf(values) => text()
                .is_some_and(|text| values.iter().any(|value| value.eq_ignore_ascii_case(text))),
            Test::Matches(pattern) => text().is_some_and(|text| pattern.is_match(text)),
            Test::In(list) => text().is_some_and(|text| list.contains(text)),
            Test::MinLength(length) => {
                text().is_some_and(|text| text.chars().take(*length).count() == *length)
            }
        };
        passes != self.negated
    }
}
