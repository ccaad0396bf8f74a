//! The texts that a list carries to show what it holds.

use connlint_vocabulary::List;
use serde::Deserialize;

use crate::located::Located;
use crate::toml_file::{FileError, TomlFile};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct ListExamples {
    #[serde(rename = "in")]
    members: Vec<Located<String>>,
    not_in: Vec<Located<String>>,
}

impl ListExamples {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.not_in.is_empty()
    }

    /// An error for each that does not do what it says. It gives the example's place and never its
    /// text, which may be a real secret.
    pub fn run(&self, file: TomlFile<'_>, name: &str, list: &List) -> Vec<Result<(), FileError>> {
        let members = self.members.iter().map(|text| (text, true));
        let others = self.not_in.iter().map(|text| (text, false));
        let outcome = |(text, belongs): (&Located<String>, bool)| {
            let problem = match (belongs, list.contains(&text.value)) {
                (true, false) => format!("this example must be in the list {name}, but is not"),
                (false, true) => format!("this example must not be in the list {name}, but is"),
                _ => return Ok(()),
            };
            Err(file.error(text, problem))
        };
        members.chain(others).map(outcome).collect()
    }
}
