//! Code in a language other than M and SQL: macros, scripts and expressions.

use std::collections::HashMap;
use std::sync::Arc;

use connlint_source::Text;

/// A language that connlint reads the literals of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// VBA, and the Visual Basic of reports and script tasks.
    VisualBasic,
    /// Of script tasks, Biml and ASP.NET pages.
    CSharp,
    /// In `Python.Execute`.
    Python,
    /// In `R.Execute`.
    R,
    /// The expressions of Integration Services.
    PackageExpression,
    /// The formulas of a tabular model.
    Dax,
}

/// The values that a file gives its variables and parameters, by the name that code calls them
/// in lower case.
pub type Constants = HashMap<String, Text>;

/// A module, a script or one expression.
#[derive(Clone, Debug)]
pub struct Code {
    /// What it is written in.
    pub language: Language,
    /// Its source.
    pub text: Text,
    /// What its file defines around it.
    pub constants: Option<Arc<Constants>>,
}

impl Code {
    /// Code that stands by itself.
    pub fn new(language: Language, text: Text) -> Self {
        Self { language, text, constants: None }
    }
}

/// Code that may open connections of its own.
#[derive(Debug)]
pub struct Module {
    /// The first word of a finding's `item`, outside any procedure.
    pub noun: &'static str,
    /// What its program calls it.
    pub name: Option<String>,
    /// All of it.
    pub code: Code,
}
