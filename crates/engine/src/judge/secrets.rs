//! Which settings of a file are secrets. The rules marked `secret` decide, enabled or not, so
//! that no configuration changes what is kept out of a report.

use std::collections::{HashMap, HashSet};

use connlint_model::{Endpoint, Fact, Item, Origin, Part, Setting};

use crate::RuleSet;
use crate::ranges::Ranges;
use crate::subject::Subject;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Secret,
    /// A second, vaguer reading of the same characters, such as the parameter whose value ends
    /// up in a connection string.
    Echo,
}

/// The secrets of one item.
#[derive(Default)]
pub(super) struct Held<'a> {
    /// By the fact's index.
    roles: HashMap<usize, Role>,
    /// Whether one goes wherever the connection goes.
    for_connection: bool,
    /// The hosts whose URL holds one.
    for_hosts: HashSet<&'a str>,
}

#[derive(Default)]
pub(super) struct Secrets<'a> {
    by_item: HashMap<(usize, usize), Held<'a>>,
    none: Held<'a>,
    values: Vec<&'a str>,
}

impl<'a> Secrets<'a> {
    pub fn find(rules: &RuleSet, parts: &'a [Part]) -> Self {
        let classifiers: Vec<_> = rules.rules.iter().filter(|rule| rule.secret).collect();
        let mut secrets = Self::default();
        for (part_index, part) in parts.iter().enumerate() {
            let mut found = Vec::new();
            for (item_index, item) in part.items.iter().enumerate() {
                for (index, (_, fact)) in item.facts.iter().enumerate() {
                    let subject = Subject {
                        format: part.format,
                        item,
                        fact: Some(fact),
                        has_secret: false,
                        sends_secret: false,
                    };
                    if let Fact::Setting(setting) = fact
                        && classifiers.iter().any(|rule| rule.matcher(&subject).is_some())
                    {
                        found.push((item_index, index, setting));
                    }
                }
            }
            found.sort_by_key(|(.., setting)| vagueness(setting));
            let mut claimed = Ranges::default();
            for (item_index, index, setting) in found {
                let is_echo = vagueness(setting) > 0
                    && setting.sources.iter().any(|source| claimed.overlaps(source));
                setting.sources.iter().for_each(|source| claimed.insert(source.clone()));
                let held = secrets.by_item.entry((part_index, item_index)).or_default();
                held.roles.insert(index, if is_echo { Role::Echo } else { Role::Secret });
                held.note_destination(setting);
                secrets.values.push(setting.value.expose());
            }
        }
        secrets
    }

    pub fn of(&self, part: usize, item: usize) -> &Held<'a> {
        self.by_item.get(&(part, item)).unwrap_or(&self.none)
    }

    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        self.values.iter().copied()
    }
}

fn vagueness(setting: &Setting) -> u8 {
    match setting.origin {
        Origin::Text if setting.key.is_empty() => 3,
        Origin::Variable => 2,
        Origin::Text => 1,
        _ => 0,
    }
}

impl<'a> Held<'a> {
    fn note_destination(&mut self, setting: &'a Setting) {
        match (setting.origin, &setting.server) {
            _ if setting.commented => {}
            (Origin::Text | Origin::Variable | Origin::Sql, _) => {}
            (Origin::Url, Some(host)) => _ = self.for_hosts.insert(host),
            (_, server) => self.for_connection |= server.is_none(),
        }
    }

    pub fn role(&self, fact: usize) -> Option<Role> {
        self.roles.get(&fact).copied()
    }

    pub fn any(&self) -> bool {
        !self.roles.is_empty()
    }

    /// Whether requests to this endpoint of the item carry credentials as they are.
    pub fn goes_to(&self, item: &Item, endpoint: &Endpoint) -> bool {
        endpoint.host.as_deref().is_some_and(|host| self.for_hosts.contains(host))
            || (endpoint.role == connlint_model::Role::Data
                && (self.for_connection || item.connection.sends_credentials))
    }
}
