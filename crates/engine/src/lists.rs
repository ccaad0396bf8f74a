//! The lists of one run, from whichever files they came.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use connlint_vocabulary::{List, Pattern, Vocabulary};
use serde::Deserialize;
use toml::Spanned;
use toml::de::DeTable;

use crate::toml_file::{FileError, TomlFile};

/// A file with `list = "name"` and the entries beside it, or one table under `[lists]`.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct ListKeys {
    list: String,
    values: Vec<String>,
    prefixes: Vec<String>,
    suffixes: Vec<String>,
    infixes: Vec<String>,
    words: Vec<String>,
    patterns: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SeveralLists {
    lists: BTreeMap<String, ListKeys>,
}

/// Lists that later files can still add to.
#[derive(Default)]
pub(crate) struct OpenLists(HashMap<String, List>);

impl OpenLists {
    pub fn is_list_file(table: &DeTable<'_>) -> bool {
        table.contains_key("list") || table.contains_key("lists")
    }

    pub fn add<'a>(
        &mut self,
        file: TomlFile<'a>,
        table: Spanned<DeTable<'a>>,
        check_patterns: bool,
    ) -> Result<(), FileError> {
        if table.get_ref().contains_key("list") {
            return self.extend(file, file.convert(table)?, check_patterns);
        }
        let several: SeveralLists = file.convert(table)?;
        several.lists.into_iter().try_for_each(|(list, keys)| {
            self.extend(file, ListKeys { list, ..keys }, check_patterns)
        })
    }

    fn extend(
        &mut self,
        file: TomlFile<'_>,
        more: ListKeys,
        check_patterns: bool,
    ) -> Result<(), FileError> {
        let list = self.0.entry(more.list).or_default();
        list.values.extend(more.values);
        list.prefixes.extend(more.prefixes);
        list.suffixes.extend(more.suffixes);
        list.infixes.extend(more.infixes);
        list.words.extend(more.words);
        for source in &more.patterns {
            list.patterns.push(pattern(file, source, check_patterns)?);
        }
        Ok(())
    }

    pub fn close(self) -> Lists {
        Lists(self.0.into_iter().map(|(name, list)| (name, Arc::new(list))).collect())
    }
}

pub(crate) struct Lists(HashMap<String, Arc<List>>);

impl Lists {
    /// The list that a condition in `file` names.
    pub fn named(
        &self,
        file: TomlFile<'_>,
        name: &Spanned<String>,
    ) -> Result<Arc<List>, FileError> {
        if let Some(list) = self.0.get(name.get_ref()) {
            return Ok(Arc::clone(list));
        }
        let mut known: Vec<_> = self.0.keys().map(String::as_str).collect();
        known.sort_unstable();
        Err(file.error(
            name,
            format!("unknown list `{}`; expected one of: {}", name.get_ref(), known.join(", ")),
        ))
    }

    /// A list that no file defines is empty.
    pub fn vocabulary(&self) -> Vocabulary {
        Vocabulary::new(|name| self.0.get(name).cloned().unwrap_or_default())
    }
}

/// With `check`, the expression is compiled at once so that an error can point at its line.
pub(crate) fn pattern(
    file: TomlFile<'_>,
    source: &Spanned<String>,
    check: bool,
) -> Result<Pattern, FileError> {
    let pattern = Pattern::new(source.get_ref().clone());
    if check {
        pattern.check().map_err(|cause| file.error(source, format!("bad regex: {cause}")))?;
    }
    Ok(pattern)
}

#[test]
fn the_built_in_files_define_every_list_of_the_vocabulary() {
    let mut open = OpenLists::default();
    for entry in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../rules/lists")).unwrap()
    {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let file = TomlFile { name: "list", text: &text };
        open.add(file, file.table().unwrap(), true).unwrap();
    }
    let lists = open.close();
    Vocabulary::new(|name| {
        assert!(lists.0.contains_key(name), "{name}");
        Arc::default()
    });
}
