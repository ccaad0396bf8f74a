//! One test of one field.

use std::sync::Arc;

use connlint_model::{Named, Shape};
use connlint_vocabulary::{List, Pattern};
use serde::Deserialize;

use crate::field::{Field, Kind, Type};
use crate::lists::{self, Lists};
use crate::located::Located;
use crate::subject::Subject;
use crate::toml_file::{FileError, TomlFile};

const TESTS: &str =
    "present, equals, not_equals, one_of, not_one_of, matches, not_matches, in, not_in, min_length";

/// A condition as it is written.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ConditionKeys {
    field: Located<String>,
    present: Option<bool>,
    equals: Option<Literal>,
    not_equals: Option<Literal>,
    one_of: Option<Vec<String>>,
    not_one_of: Option<Vec<String>>,
    matches: Option<Located<String>>,
    not_matches: Option<Located<String>>,
    #[serde(rename = "in")]
    in_list: Option<Located<String>>,
    not_in: Option<Located<String>>,
    min_length: Option<usize>,
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "expected a string, true or false")]
enum Literal {
    Flag(bool),
    Text(String),
}

pub(crate) struct Condition {
    pub field: Field,
    test: Test,
}

enum Test {
    IsSet,
    OneOf(Vec<String>),
    /// The same for `shape`, which takes less work to deny than to name.
    HasShape(Vec<Shape>),
    Matches(Pattern),
    In(Arc<List>),
    MinLength(usize),
    Not(Box<Test>),
}

/// What compiling one rule file needs.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub file: TomlFile<'a>,
    pub lists: &'a Lists,
    pub check_patterns: bool,
}

impl Condition {
    pub fn new(keys: ConditionKeys, kind: Kind, context: Context<'_>) -> Result<Self, FileError> {
        let written_field = keys.field.clone();
        let error = |problem: String| context.file.error(&written_field, problem);
        let field = kind.field(&written_field.value).map_err(error)?;
        let tests = <[Test; 1]>::try_from(keys.into_tests(field, context)?);
        let [test] =
            tests.map_err(|_| error(format!("a condition needs exactly one of: {TESTS}")))?;
        test.check_against(field).map_err(error)?;
        let test = if field == Field::Shape { test.of_shapes() } else { test };
        Ok(Self { field, test })
    }

    pub fn holds(&self, subject: &Subject<'_>) -> bool {
        self.test.passes(subject, self.field)
    }
}

impl ConditionKeys {
    /// Every test that is written, of which there should be one.
    fn into_tests(self, field: Field, context: Context<'_>) -> Result<Vec<Test>, FileError> {
        let matches = |source| {
            lists::pattern(context.file, &source, context.check_patterns).map(Test::Matches)
        };
        let is_in = |name| context.lists.named(context.file, &name).map(Test::In);
        let tests = [
            self.present.map(Test::is_set),
            self.min_length.map(Test::MinLength),
            self.equals.map(|literal| Test::equals(literal, field)),
            self.not_equals.map(|literal| Test::equals(literal, field).negated()),
            self.one_of.map(Test::OneOf),
            self.not_one_of.map(Test::OneOf).map(Test::negated),
            self.matches.map(matches).transpose()?,
            self.not_matches.map(matches).transpose()?.map(Test::negated),
            self.in_list.map(is_in).transpose()?,
            self.not_in.map(is_in).transpose()?.map(Test::negated),
        ];
        Ok(tests.into_iter().flatten().collect())
    }
}

impl Test {
    fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    fn is_set(wanted: bool) -> Self {
        if wanted { Self::IsSet } else { Self::IsSet.negated() }
    }

    fn equals(literal: Literal, field: Field) -> Self {
        match literal {
            Literal::Flag(flag) if field.holds() == Type::Flag => Self::is_set(flag),
            Literal::Flag(flag) => Self::OneOf(vec![flag.to_string()]),
            Literal::Text(text) => Self::OneOf(vec![text]),
        }
    }

    /// Refuses a test that the field could never pass.
    fn check_against(&self, field: Field) -> Result<(), String> {
        let name = field.as_str();
        match (self, field.holds()) {
            (Self::Not(inner), _) => inner.check_against(field),
            (Self::IsSet, _) => Ok(()),
            (_, Type::Flag) => {
                Err(format!("`{name}` is a flag; test it with `equals = true` or `equals = false`"))
            }
            (Self::OneOf(values), Type::OneOf(words)) => {
                match values.iter().find(|value| !is_among(value, words)) {
                    Some(value) => Err(format!(
                        "`{name}` is never `{value}`; expected one of: {}",
                        words.join(", ")
                    )),
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    /// Its words must have been [checked](Self::check_against).
    fn of_shapes(self) -> Self {
        match self {
            Self::Not(inner) => inner.of_shapes().negated(),
            Self::OneOf(words) => {
                Self::HasShape(words.iter().flat_map(|word| Shape::from_name(word)).collect())
            }
            other => other,
        }
    }

    /// An absent field fails every test, and so passes every negated one.
    fn passes(&self, subject: &Subject<'_>, field: Field) -> bool {
        let text = || subject.text(field);
        match self {
            Self::Not(inner) => !inner.passes(subject, field),
            Self::IsSet => subject.is_set(field),
            Self::OneOf(values) => text().is_some_and(|text| is_among(text, values)),
            Self::HasShape(shapes) => shapes.iter().any(|&shape| subject.has_shape(shape)),
            Self::Matches(pattern) => text().is_some_and(|text| pattern.is_match(text)),
            Self::In(list) => text().is_some_and(|text| list.contains(text)),
            Self::MinLength(length) => {
                text().is_some_and(|text| text.chars().take(*length).count() == *length)
            }
        }
    }
}

fn is_among(text: &str, values: &[impl AsRef<str>]) -> bool {
    values.iter().any(|value| value.as_ref().eq_ignore_ascii_case(text))
}
