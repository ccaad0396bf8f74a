//! The rules of one run, from whichever files they came.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use connlint_model::Severity;

use crate::condition::Context;
use crate::field::Kind;
use crate::list::{List, ListFile};
use crate::rule::RuleKeys;
use crate::{FileError, Rule, TomlFile};

/// A rule, or a list that rules use.
pub struct RuleFile {
    pub name: Cow<'static, str>,
    pub text: Cow<'static, str>,
    /// Whether it has passed `rules check`. Its patterns are then only compiled when they are
    /// needed, and its examples are not read.
    pub is_checked: bool,
}

pub struct RuleSet {
    /// In order of id, then the ones that were replaced.
    pub(crate) rules: Vec<Rule>,
    /// For each kind of fact, the indexes of the enabled rules that have a match on it.
    pub(crate) by_kind: Vec<Vec<usize>>,
    enabled: Vec<bool>,
    layers: usize,
}

impl RuleSet {
    /// A rule in a later layer replaces the one with its id, and a list adds to the one with its
    /// name. Within a layer, ids must differ.
    pub fn new(layers: &[Vec<RuleFile>]) -> Result<Self, FileError> {
        let (mut lists, mut written) = (HashMap::<String, List>::new(), Vec::new());
        for (layer, files) in layers.iter().enumerate() {
            for RuleFile { name, text, is_checked } in files {
                let file = TomlFile { name, text };
                // Examples are half of the text, and a scan has no use for them.
                let examples = text
                    .find("\n[[example]]")
                    .filter(|&at| *is_checked && !text[at..].contains("[[match]]"));
                let table =
                    TomlFile { text: &text[..examples.unwrap_or(text.len())], ..file }.table()?;
                if table.get_ref().contains_key("list") {
                    let more: ListFile = file.convert(table)?;
                    lists.entry(more.list.clone()).or_default().extend(file, more, !is_checked)?;
                } else {
                    written.push((layer, file, !is_checked, file.convert::<RuleKeys>(table)?));
                }
            }
        }
        let lists = &lists.into_iter().map(|(name, list)| (name, Arc::new(list))).collect();
        let (mut current, mut replaced) = (BTreeMap::new(), Vec::new());
        for (layer, file, check_patterns, keys) in written {
            let at = keys.id.span().start;
            let rule = Rule::new(keys, layer, Context { file, lists, check_patterns })?;
            match current.insert(rule.info.id.clone(), rule) {
                Some(rule) if rule.layer == layer => {
                    return Err(file.error_at(
                        at,
                        format!("the id `{}` is also used by {}", rule.info.id, rule.file),
                    ));
                }
                earlier => replaced.extend(earlier),
            }
        }
        let enabled = vec![true; current.len()];
        let rules: Vec<_> = current.into_values().chain(replaced).collect();
        let matching = |kind: &Kind| {
            (0..enabled.len())
                .filter(|&index| rules[index].matchers.iter().any(|matcher| matcher.kind == *kind))
                .collect()
        };
        Ok(Self {
            by_kind: Kind::ALL.iter().map(matching).collect(),
            rules,
            enabled,
            layers: layers.len(),
        })
    }

    /// Every rule in order of id, and whether it is enabled.
    pub fn iter(&self) -> impl Iterator<Item = (&Rule, bool)> {
        self.rules.iter().zip(self.enabled.iter().copied())
    }

    pub fn is_in_last_layer(&self, rule: &Rule) -> bool {
        rule.layer + 1 == self.layers
    }

    pub fn get(&self, id: &str) -> Result<&Rule, String> {
        self.iter()
            .map(|(rule, _)| rule)
            .find(|rule| rule.info.id.eq_ignore_ascii_case(id))
            .ok_or_else(|| unknown(id))
    }

    /// The ids that `selector` names: one id, or with a final `*` all that start alike.
    pub fn select(&self, selector: &str) -> Result<Vec<String>, String> {
        let wanted = selector.trim().to_ascii_lowercase();
        let ids = self.iter().map(|(rule, _)| &rule.info.id);
        let found: Vec<_> = ids
            .filter(|id| {
                wanted.strip_suffix('*').map_or(**id == wanted, |start| id.starts_with(start))
            })
            .cloned()
            .collect();
        if found.is_empty() { Err(unknown(selector)) } else { Ok(found) }
    }

    /// A disabled rule gives no findings. It still says what is a secret, as a replaced one does.
    pub fn disable(&mut self, selector: &str) -> Result<(), String> {
        for index in self.indexes(selector)? {
            self.enabled[index] = false;
            self.by_kind.iter_mut().for_each(|indexes| indexes.retain(|&other| other != index));
        }
        Ok(())
    }

    pub fn set_severity(&mut self, selector: &str, severity: Severity) -> Result<(), String> {
        for index in self.indexes(selector)? {
            Arc::make_mut(&mut self.rules[index].info).severity = severity;
        }
        Ok(())
    }

    fn indexes(&self, selector: &str) -> Result<Vec<usize>, String> {
        let ids = self.select(selector)?;
        Ok((0..self.enabled.len())
            .filter(|&index| ids.contains(&self.rules[index].info.id))
            .collect())
    }
}

fn unknown(id: &str) -> String {
    format!("no rule has the id `{id}`; `connlint rules list` shows them all")
}
