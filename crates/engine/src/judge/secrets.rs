//! Which settings of a unit are secrets.

use connlint_model::{Endpoint, Fact, Item, Origin, Parts, Role, Secret, Setting};
use connlint_source::{Span, SpanSet, is_guid};
use connlint_vocabulary::{Vocabulary, looks_like_key};
use foldhash::{HashMap, HashSet};

use crate::rule::Rule;
use crate::subject::Subject;

/// What one fact is, as far as secrets go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reading {
    #[default]
    Plain,
    Secret,
    /// A second, less exact reading of a secret's characters, such as the parameter whose value
    /// ends up in a connection string.
    Echo,
}

/// How much a setting's context says about what its value is for, the most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// A grammar or a function gives it its place.
    Use,
    /// It has a key in free text.
    KeyInText,
    /// It has a name in code.
    Name,
    /// A telling word stands somewhere before it.
    Mention,
    /// It has only its own shape.
    Shape,
}

impl Evidence {
    fn of(setting: &Setting) -> Self {
        match setting.origin {
            Origin::Text if setting.key.is_empty() => Self::Shape,
            Origin::Text if setting.is_late => Self::Mention,
            Origin::Text => Self::KeyInText,
            Origin::Variable => Self::Name,
            _ => Self::Use,
        }
    }
}

/// The secrets of one item.
#[derive(Default)]
pub(super) struct ItemSecrets<'a> {
    /// Of its facts, up to the last that is a secret or an echo.
    readings: Vec<Reading>,
    /// Whether one goes wherever the connection goes.
    is_for_connection: bool,
    /// The hosts whose URL holds one.
    for_hosts: HashSet<&'a str>,
}

#[derive(Default)]
pub(super) struct Secrets<'a> {
    /// Up to the last item that has any.
    by_item: Vec<ItemSecrets<'a>>,
    none: ItemSecrets<'a>,
    values: Vec<&'a Secret>,
}

/// A setting that a rule calls a secret.
pub(super) struct Found<'a> {
    item: usize,
    fact: usize,
    setting: &'a Setting,
    /// The id of the first such rule.
    rule: &'a str,
}

impl PartialEq for Found<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.item, self.fact, self.rule) == (other.item, other.fact, other.rule)
    }
}

impl Found<'_> {
    pub fn is_superseded(&self) -> bool {
        self.setting.is_superseded
    }

    pub fn is_late(&self) -> bool {
        self.setting.is_late
    }
}

/// The characters that have been read as a secret.
#[derive(Default)]
struct Claims<'a> {
    spans: SpanSet,
    values: HashMap<Span, HashSet<&'a Secret>>,
}

impl<'a> Claims<'a> {
    /// Each use of a secret counts. Anything else only does where nothing better has read it.
    fn is_echo(&self, setting: &Setting) -> bool {
        let may_echo = Evidence::of(setting) != Evidence::Use || setting.is_late;
        let is_claimed = setting.sources.iter().any(|&source| self.spans.overlaps(source));
        may_echo && is_claimed && !self.only_shares_span(setting)
    }

    /// All the cells of a compressed table have the span of the whole table.
    fn only_shares_span(&self, setting: &Setting) -> bool {
        let packed = setting.sources.first().filter(|span| !span.is_exact());
        let claimed = packed.and_then(|span| self.values.get(span));
        setting.is_late && claimed.is_some_and(|values| !values.contains(&setting.value))
    }

    fn add(&mut self, setting: &'a Setting) {
        setting.sources.iter().for_each(|&source| self.spans.insert(source));
        if let Some(&span) = setting.sources.first().filter(|_| setting.is_late) {
            self.values.entry(span).or_default().insert(&setting.value);
        }
    }
}

impl<'a> Secrets<'a> {
    pub fn new(mut found: Vec<Found<'a>>) -> Self {
        found.sort_by_key(|found| (Evidence::of(found.setting), found.is_late()));
        let mut secrets = Self::default();
        let mut claims = Claims::default();
        for Found { item, fact, setting, .. } in found {
            let reading = if claims.is_echo(setting) { Reading::Echo } else { Reading::Secret };
            claims.add(setting);
            let of_item = grown_to(&mut secrets.by_item, item);
            *grown_to(&mut of_item.readings, fact) = reading;
            of_item.note_destination(setting);
            secrets.values.push(&setting.value);
        }
        secrets
    }

    pub fn of(&self, item: usize) -> &ItemSecrets<'a> {
        self.by_item.get(item).unwrap_or(&self.none)
    }

    pub fn values(&self) -> impl Iterator<Item = &'a Secret> {
        self.values.iter().copied()
    }
}

/// The entry at `index`, once the list has been filled up to it.
fn grown_to<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    list.resize_with(list.len().max(index + 1), T::default);
    &mut list[index]
}

/// The logins that may be a key, whatever their password is. A GUID is an application's id.
pub(super) fn key_like_users(items: &[Item]) -> impl Iterator<Item = &str> {
    let of_connections = items.iter().filter_map(|item| item.connection.user.as_deref());
    let of_facts =
        items.iter().flat_map(|item| &item.facts).filter_map(|stated| user_of(&stated.fact));
    let users: HashSet<_> = of_connections
        .chain(of_facts)
        .filter(|user| looks_like_key(user) && !is_guid(user))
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

/// The settings that any of the `finders` matches, in the order of the unit.
pub(super) fn find<'a>(
    finders: impl Iterator<Item = &'a Rule>,
    vocabulary: &Vocabulary,
    parts: &Parts,
    items: &'a [Item],
) -> Vec<Found<'a>> {
    let finders: Vec<_> = finders.collect();
    let mut found = Vec::new();
    for (item_index, item) in items.iter().enumerate() {
        for (fact_index, stated) in item.facts.iter().enumerate() {
            let Fact::Setting(setting) = &stated.fact else { continue };
            let format = parts[stated.span.part].format;
            let subject = Subject::new(vocabulary, format, item, Some(&stated.fact));
            if let Some(rule) = finders.iter().find(|rule| rule.matcher(&subject).is_some()) {
                let rule = rule.info.id.as_str();
                found.push(Found { item: item_index, fact: fact_index, setting, rule });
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
        self.readings.get(fact).copied().unwrap_or_default()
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
