//! The lists of one run, from whichever files they came.

use std::collections::BTreeMap;
use std::sync::Arc;

use connlint_vocabulary::{Entries, List, Pattern, Vocabulary};
use foldhash::HashMap;
use serde::Deserialize;

use crate::list_examples::ListExamples;
use crate::located::Located;
use crate::toml_file::{FileError, TomlFile};

/// A file with `list = "name"` and the entries beside it, or one table under `[lists]`.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct ListKeys {
    list: String,
    values: Vec<String>,
    prefixes: Vec<String>,
    suffixes: Vec<String>,
    infixes: Vec<String>,
    words: Vec<String>,
    patterns: Vec<Located<String>>,
    examples: ListExamples,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SeveralLists {
    lists: BTreeMap<String, ListKeys>,
    #[serde(default)]
    examples: BTreeMap<Located<String>, ListExamples>,
}

/// Lists that later files can still add to.
#[derive(Default)]
pub(crate) struct OpenLists<'a> {
    lists: HashMap<String, List>,
    /// Each with its file and the name of its list.
    examples: Vec<(TomlFile<'a>, String, ListExamples)>,
}

impl<'a> OpenLists<'a> {
    pub fn add_several(
        &mut self,
        file: TomlFile<'a>,
        several: SeveralLists,
        check_patterns: bool,
    ) -> Result<(), FileError> {
        for (list, keys) in several.lists {
            self.add(file, ListKeys { list, ..keys }, check_patterns)?;
        }
        for (list, examples) in several.examples {
            if !self.lists.contains_key(&list.value) {
                return Err(file.error(&list, format!("unknown list `{}`", list.value)));
            }
            self.examples.push((file, list.value, examples));
        }
        Ok(())
    }

    pub fn add(
        &mut self,
        file: TomlFile<'a>,
        keys: ListKeys,
        check_patterns: bool,
    ) -> Result<(), FileError> {
        let ListKeys { list, values, prefixes, suffixes, infixes, words, patterns, examples } =
            keys;
        let patterns = patterns.iter().map(|source| pattern(file, source, check_patterns));
        let patterns = patterns.collect::<Result<_, _>>()?;
        if !examples.is_empty() {
            self.examples.push((file, list.clone(), examples));
        }
        let entries = Entries { values, prefixes, suffixes, infixes, words, patterns };
        self.lists.entry(list).or_default().extend(entries);
        Ok(())
    }

    /// The outcome of each example that has come since the last call. Called after each layer, it
    /// keeps what users add to a list from failing the built-in examples.
    pub fn run_examples(&mut self) -> Vec<Result<(), FileError>> {
        let mut outcomes = Vec::new();
        for (file, name, examples) in self.examples.drain(..) {
            outcomes.extend(examples.run(file, &name, &self.lists[&name]));
        }
        outcomes
    }

    pub fn close(self) -> Lists {
        Lists(self.lists.into_iter().map(|(name, list)| (name, Arc::new(list))).collect())
    }
}

pub(crate) struct Lists(HashMap<String, Arc<List>>);

impl Lists {
    /// The list that a condition in `file` names.
    pub fn named(
        &self,
        file: TomlFile<'_>,
        name: &Located<String>,
    ) -> Result<Arc<List>, FileError> {
        if let Some(list) = self.0.get(&name.value) {
            return Ok(Arc::clone(list));
        }
        let mut known: Vec<_> = self.0.keys().map(String::as_str).collect();
        known.sort_unstable();
        Err(file.error(
            name,
            format!("unknown list `{}`; expected one of: {}", name.value, known.join(", ")),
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
    source: &Located<String>,
    check: bool,
) -> Result<Pattern, FileError> {
    let pattern = Pattern::new(source.value.clone());
    if check {
        pattern.check().map_err(|cause| file.error(source, format!("bad regex: {cause}")))?;
    }
    Ok(pattern)
}

#[test]
fn the_built_in_files_define_every_list_of_the_vocabulary_and_give_each_examples() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../rules/lists"));
    let texts: Vec<_> = folder
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
        .collect();
    let mut open = OpenLists::default();
    for text in &texts {
        let file = TomlFile { name: "list", text };
        match file.read() {
            Ok(several) => open.add_several(file, several, true).unwrap(),
            Err(_) => open.add(file, file.read().unwrap(), true).unwrap(),
        }
    }
    for name in open.lists.keys() {
        assert!(open.examples.iter().any(|(_, list, _)| list == name), "{name} has no examples");
    }
    Vocabulary::new(|name| {
        assert!(open.lists.contains_key(name), "{name}");
        Arc::default()
    });
}
