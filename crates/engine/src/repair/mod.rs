//! A rule's `[[repair]]` tables: what to do by hand, in the program that a file belongs to.

mod menus;

use connlint_model::{Format, Named, RepairSteps};
use serde::Deserialize;

use crate::located::Located;
use crate::toml_file::{FileError, TomlFile, on_one_line};
use menus::Program;
pub(crate) use menus::Site;

/// A `[[repair]]` as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RepairKeys {
    #[serde(default)]
    formats: Vec<Located<String>>,
    program: Option<Located<String>>,
    item: Option<String>,
    #[serde(default)]
    deleted: bool,
    menu: Option<String>,
    steps: String,
}

/// The steps for findings of one kind. A condition that is not given holds for all.
pub(crate) struct Repair {
    formats: Vec<Format>,
    program: Option<Program>,
    item: Option<String>,
    only_deleted: bool,
    /// In the place of the usual way to the item.
    menu: Option<String>,
    steps: String,
}

impl Repair {
    pub fn new(keys: RepairKeys, file: TomlFile<'_>) -> Result<Self, FileError> {
        let formats = keys.formats.iter().map(|name| file.named("format", name));
        Ok(Self {
            formats: formats.collect::<Result<_, _>>()?,
            program: keys.program.map(|name| file.named("program", &name)).transpose()?,
            item: keys.item,
            only_deleted: keys.deleted,
            menu: keys.menu.as_deref().map(on_one_line),
            steps: on_one_line(&keys.steps),
        })
    }

    /// The way to the item and the steps, if they are for such a site.
    pub fn advice(&self, site: Site<'_>) -> Option<String> {
        let menu = || self.menu.as_deref().unwrap_or_else(|| menus::way_to(site));
        self.applies_to(site).then(|| joined(menu(), &self.steps))
    }

    /// As the rule's description lists it.
    pub fn described(&self) -> RepairSteps {
        let mut conditions: Vec<_> = self.formats.iter().map(|format| format.as_str()).collect();
        conditions.extend(self.program.map(Named::as_str));
        conditions.extend(self.item.as_deref());
        conditions.extend(self.only_deleted.then_some("deleted"));
        RepairSteps {
            applies_to: conditions.join(", "),
            steps: joined(self.menu.as_deref().unwrap_or_default(), &self.steps),
        }
    }

    fn applies_to(&self, site: Site<'_>) -> bool {
        let fits_format = self.formats.is_empty() || self.formats.contains(&site.format);
        let fits_program = self.program.is_none() || self.program == Program::of(site.location);
        let fits_item = self.item.as_ref().is_none_or(|noun| noun.eq_ignore_ascii_case(site.noun));
        fits_format && fits_program && fits_item && (site.is_deleted || !self.only_deleted)
    }
}

fn joined(menu: &str, steps: &str) -> String {
    format!("{menu} {steps}").trim().to_owned()
}
