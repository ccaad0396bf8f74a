//! The rules of one run, from whichever files they came.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use connlint_model::Severity;
use connlint_vocabulary::Vocabulary;

use crate::condition::Context;
use crate::lists::{Lists, OpenLists};
use crate::released_rules::{self, BUILT_IN_LAYER};
use crate::rule::Rule;
use crate::rule_file::{FileKeys, RuleFile};
use crate::toml_file::FileError;

/// The rules and the vocabulary of one run.
pub struct RuleSet {
    /// In order of id.
    rules: Vec<Rule>,
    /// They give no findings, and still say what is a secret.
    replaced: Vec<Rule>,
    vocabulary: Vocabulary,
    layers: usize,
    lists: Lists,
    /// For each layer, the outcomes of its lists' examples.
    list_examples: Vec<Vec<Result<(), FileError>>>,
    /// Compiled when the first secret is found.
    released: OnceLock<Vec<Rule>>,
}

impl RuleSet {
    /// A rule in a later layer replaces the one with its id, and a list adds to the one with its
    /// name. Within a layer, ids must differ.
    pub fn new(layers: &[Vec<RuleFile>]) -> Result<Self, FileError> {
        let mut lists = OpenLists::default();
        let mut list_examples = Vec::new();
        let mut written = Vec::new();
        for (layer, files) in layers.iter().enumerate() {
            for source in files {
                let file = source.toml();
                let check_patterns = source.checks_patterns();
                match source.keys()? {
                    FileKeys::Rule(keys) => written.push((layer, source, keys)),
                    FileKeys::List(keys) => lists.add(file, keys, check_patterns)?,
                    FileKeys::Lists(keys) => lists.add_several(file, keys, check_patterns)?,
                }
            }
            list_examples.push(lists.run_examples());
        }
        let lists = lists.close();
        let mut current = BTreeMap::new();
        let mut replaced = Vec::new();
        for (layer, source, keys) in written {
            let file = source.toml();
            let context = Context { file, lists: &lists, check_patterns: source.checks_patterns() };
            let id = keys.id.clone();
            let rule = Rule::new(keys, source.text.clone(), layer, context)?;
            let Some(earlier) = current.insert(rule.info.id.clone(), rule) else { continue };
            if earlier.layer == layer {
                return Err(file.error(
                    &id,
                    format!("the id `{}` is also used by {}", earlier.info.id, earlier.file),
                ));
            }
            replaced.push(earlier);
        }
        Ok(Self {
            rules: current.into_values().collect(),
            replaced,
            vocabulary: lists.vocabulary(),
            layers: layers.len(),
            lists,
            list_examples,
            released: OnceLock::new(),
        })
    }

    /// Every rule, enabled or not, in order of id.
    pub fn all(&self) -> &[Rule] {
        &self.rules
    }

    /// The rules that give findings, in order of id.
    pub fn enabled(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.is_enabled)
    }

    /// The rules that say what is a secret. Disabled and replaced ones do too, so that no
    /// configuration changes what is kept out of a report.
    pub(crate) fn secret_finders(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(&self.replaced).filter(|rule| rule.finds_secrets)
    }

    /// The same as release 0.1.0 had them: its own built-in rules, and the user's.
    pub(crate) fn released_secret_finders(&self) -> impl Iterator<Item = &Rule> {
        let built_in =
            self.released.get_or_init(|| released_rules::compile(&self.lists).unwrap_or_default());
        built_in.iter().chain(self.secret_finders().filter(|rule| rule.layer != BUILT_IN_LAYER))
    }

    /// The outcome of each example in the list files that are not
    /// [packed](RuleFile::packed), layer by layer.
    pub fn list_examples(&self) -> &[Vec<Result<(), FileError>>] {
        &self.list_examples
    }

    /// What the lists say about keys and providers.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// Whether the rule came from the files that were given last.
    pub fn is_in_last_layer(&self, rule: &Rule) -> bool {
        rule.layer + 1 == self.layers
    }

    /// The rule with this id, in any letter case.
    pub fn get(&self, id: &str) -> Result<&Rule, String> {
        self.rules
            .iter()
            .find(|rule| rule.info.id.eq_ignore_ascii_case(id))
            .ok_or_else(|| unknown(id))
    }

    /// The ids that `selector` names: one id, or with a final `*` all that start alike.
    pub fn select(&self, selector: &str) -> Result<Vec<String>, String> {
        let wanted = selector.trim().to_ascii_lowercase();
        let is_wanted = |id: &&String| {
            wanted.strip_suffix('*').map_or(**id == wanted, |start| id.starts_with(start))
        };
        let found: Vec<_> =
            self.rules.iter().map(|rule| &rule.info.id).filter(is_wanted).cloned().collect();
        if found.is_empty() { Err(unknown(selector)) } else { Ok(found) }
    }

    /// Keeps the selected rules from giving findings.
    pub fn disable(&mut self, selector: &str) -> Result<(), String> {
        self.change(selector, |rule| rule.is_enabled = false)
    }

    /// Gives the selected rules another severity.
    pub fn set_severity(&mut self, selector: &str, severity: Severity) -> Result<(), String> {
        self.change(selector, |rule| Arc::make_mut(&mut rule.info).severity = severity)
    }

    fn change(&mut self, selector: &str, change: impl Fn(&mut Rule)) -> Result<(), String> {
        let ids = self.select(selector)?;
        self.rules.iter_mut().filter(|rule| ids.contains(&rule.info.id)).for_each(change);
        Ok(())
    }
}

fn unknown(id: &str) -> String {
    format!("no rule has the id `{id}`; `connlint rules list` shows them all")
}
