//! Which settings of a unit are secrets.

use std::collections::{HashMap, HashSet};

use connlint_model::{Endpoint, Fact, Item, Origin, Parts, Role, Secret, Setting};
use connlint_source::is_guid;
use connlint_vocabulary::looks_random;

use crate::rule_set::RuleSet;
use crate::span_set::SpanSet;
use crate::subject::Subject;

/// What one fact is, as far as secrets go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Plain,
    Secret,
    /// A second, less exact reading of a secret's characters, such as the parameter whose value
    /// ends up in a connection string.
    Echo,
}

/// How much a setting's context says about what its value is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// A grammar or a function gives it its place.
    Use,
    /// It has a key in free text.
    KeyInText,
    /// It has a name in code.
    Name,
    /// It has only its own shape.
    Shape,
}

impl Evidence {
    const STRONGEST_FIRST: [Self; 4] = [Self::Use, Self::KeyInText, Self::Name, Self::Shape];

    fn of(setting: &Setting) -> Self {
        match setting.origin {
            Origin::Text if setting.key.is_empty() => Self::Shape,
            Origin::Text => Self::KeyInText,
            Origin::Variable => Self::Name,
            _ => Self::Use,
        }
    }
}

/// The secrets of one item.
#[derive(Default)]
pub(super) struct ItemSecrets<'a> {
    /// By the fact's index.
    readings: HashMap<usize, Reading>,
    /// Whether one goes wherever the connection goes.
    is_for_connection: bool,
    /// The hosts whose URL holds one.
    for_hosts: HashSet<&'a str>,
}

#[derive(Default)]
pub(super) struct Secrets<'a> {
    by_item: HashMap<usize, ItemSecrets<'a>>,
    none: ItemSecrets<'a>,
    values: Vec<&'a Secret>,
}

/// A setting that a rule calls a secret.
struct Found<'a> {
    item: usize,
    fact: usize,
    setting: &'a Setting,
}

impl<'a> Secrets<'a> {
    pub fn find(rules: &RuleSet, parts: &Parts, items: &'a [Item]) -> Self {
        let found = secret_settings(rules, parts, items);
        let mut secrets = Self::default();
        let mut claimed = SpanSet::default();
        for evidence in Evidence::STRONGEST_FIRST {
            for &Found { item, fact, setting } in
                found.iter().filter(|found| Evidence::of(found.setting) == evidence)
            {
                let is_echo = evidence != Evidence::Use
                    && setting.sources.iter().any(|&source| claimed.overlaps(source));
                setting.sources.iter().for_each(|&source| claimed.insert(source));
                let of_item = secrets.by_item.entry(item).or_default();
                of_item
                    .readings
                    .insert(fact, if is_echo { Reading::Echo } else { Reading::Secret });
                of_item.note_destination(setting);
                secrets.values.push(&setting.value);
            }
        }
        secrets
    }

    pub fn of(&self, item: usize) -> &ItemSecrets<'a> {
        self.by_item.get(&item).unwrap_or(&self.none)
    }

    pub fn values(&self) -> impl Iterator<Item = &'a Secret> {
        self.values.iter().copied()
    }
}

/// The logins that may be a key, whatever their password is. A GUID is an application's id.
pub(super) fn key_like_users(items: &[Item]) -> impl Iterator<Item = &str> {
    let of_connections = items.iter().filter_map(|item| item.connection.user.as_deref());
    let of_facts =
        items.iter().flat_map(|item| &item.facts).filter_map(|stated| user_of(&stated.fact));
    let users: HashSet<_> = of_connections
        .chain(of_facts)
        .filter(|user| looks_random(user) && !is_guid(user))
        .collect();
    users.into_iter()
}

fn user_of(fact: &Fact) -> Option<&str> {
    match fact {
        Fact::Setting(setting) => setting.user.as_deref(),
        Fact::Explicit(explicit) => explicit.user.as_deref(),
        _ => None,
    }
}

fn secret_settings<'a>(rules: &RuleSet, parts: &Parts, items: &'a [Item]) -> Vec<Found<'a>> {
    let finders: Vec<_> = rules.secret_finders().collect();
    let mut found = Vec::new();
    for (item_index, item) in items.iter().enumerate() {
        for (fact_index, stated) in item.facts.iter().enumerate() {
            let Fact::Setting(setting) = &stated.fact else { continue };
            let format = parts[stated.span.part].format;
            let subject = Subject {
                format,
                item,
                fact: Some(&stated.fact),
                has_secret: false,
                sends_secret: false,
            };
            if finders.iter().any(|rule| rule.matcher(&subject).is_some()) {
                found.push(Found { item: item_index, fact: fact_index, setting });
            }
        }
    }
    found
}

impl<'a> ItemSecrets<'a> {
    fn note_destination(&mut self, setting: &'a Setting) {
        match (setting.origin, &setting.server) {
            _ if setting.commented => {}
            (Origin::Text | Origin::Variable | Origin::Sql, _) => {}
            (Origin::Url, Some(host)) => _ = self.for_hosts.insert(host),
            (_, server) => self.is_for_connection |= server.is_none(),
        }
    }

    pub fn reading(&self, fact: usize) -> Reading {
        self.readings.get(&fact).copied().unwrap_or(Reading::Plain)
    }

    pub fn any(&self) -> bool {
        !self.readings.is_empty()
    }

    /// Whether requests to this endpoint of the item carry credentials as they are.
    pub fn go_to(&self, item: &Item, endpoint: &Endpoint) -> bool {
        let is_in_its_url =
            endpoint.host.as_deref().is_some_and(|host| self.for_hosts.contains(host));
        let connection_sends = self.is_for_connection || item.connection.sends_credentials;
        is_in_its_url || (endpoint.role == Role::Data && connection_sends)
    }
}
