//! Turns matches into findings: one for each problem, with every place that states it.

use std::sync::Arc;

use connlint_model::{
    Account, Finding, Format, Formerly, Item, Location, Occurrence, Origin, Secret, Setting, Shown,
    WrittenSetting,
};
use connlint_source::Span;
use foldhash::HashSet;

use super::comments::Comments;
use super::excerpt::{excerpt, pair_with_value};
use super::sameness::{Id, Sameness, Seen};
use super::unit::Unit;
use crate::field::Field;
use crate::repair::Site;
use crate::rule::{Matcher, Rule};
use crate::subject::Subject;

/// A rule that holds for one fact, or for one connection.
pub(super) struct Match<'a> {
    pub rule: &'a Rule,
    pub matcher: &'a Matcher,
    pub subject: Subject<'a>,
    pub item_index: usize,
    pub span: Span,
}

impl<'a> Match<'a> {
    /// A literal goes by the query that holds it, and not by the one that uses it.
    fn item_name(&self) -> Option<&'a str> {
        let holder = self.subject.setting().and_then(|setting| setting.holder.as_deref());
        holder.or(self.subject.item.connection.name.as_deref())
    }

    fn is_late(&self) -> bool {
        self.subject.setting().is_some_and(|setting| setting.is_late)
    }

    fn formerly(&self) -> Formerly {
        let is_about_late_item = self.subject.item.is_late && self.secret().is_none();
        if self.is_late() || is_about_late_item { Formerly::Absent } else { Formerly::Same }
    }

    /// Where a comment can cover it. One on any piece of a connection speaks for the connection.
    fn places(&self) -> impl Iterator<Item = Span> {
        let is_connection = self.subject.fact.is_none();
        let pieces = if is_connection { &self.subject.item.facts[..] } else { &[] };
        std::iter::once(self.span).chain(pieces.iter().map(|stated| stated.span))
    }

    /// The rule's steps for a finding at `location`.
    fn repair(&self, format: Format, location: &Location) -> Option<Shown> {
        let Item { noun, connection, .. } = self.subject.item;
        let is_deleted = connection.deleted || connection.leftover;
        let site = Site { format, location, noun, is_deleted };
        let advice = self.rule.repairs.iter().find_map(|repair| repair.advice(site))?;
        Some(Shown::own_words(&advice))
    }

    /// The setting, if the rule calls it a secret.
    fn secret(&self) -> Option<&'a Setting> {
        self.subject.setting().filter(|_| self.rule.finds_secrets)
    }
}

pub(super) struct Findings<'a> {
    unit: &'a Unit<'a>,
    found: Vec<Finding>,
    seen: Seen<'a>,
    /// The scope, item and message of each finding that is no secret.
    wordings: HashSet<(Id, Id, Shown)>,
}

impl<'a> Findings<'a> {
    pub fn new(unit: &'a Unit<'a>) -> Self {
        Self { unit, found: Vec::new(), seen: Seen::default(), wordings: HashSet::default() }
    }

    pub fn add(&mut self, found: &Match<'a>, comments: &mut Comments<'_>) {
        let is_ignored = comments.hide(&found.rule.info.id, found.places());
        let item = found.subject.item;
        if self.unit.is_context(found.span) && self.unit.is_context(item.span) {
            return;
        }
        let label = self.unit.identity_label(item.noun, found.item_name());
        let occurrence = self.occurrence(found, is_ignored);
        let index = match found.secret() {
            Some(setting) => self.add_secret(found, &occurrence, setting, label),
            None => self.add_other(found, &occurrence, label),
        };
        self.found[index].occurrences.push(occurrence);
    }

    /// Returns the index of its finding.
    fn add_secret(
        &mut self,
        found: &Match<'a>,
        at: &Occurrence,
        setting: &'a Setting,
        label: Secret,
    ) -> usize {
        let account = self.account(&found.subject, setting);
        let scope = self.scope(found);
        let item = self.seen.item(&label, None);
        let samenesses = self.seen.of_secret(setting, found.span, item, &account);
        let index = self.index_of(found, scope, &samenesses);
        if index == self.found.len() {
            let finding = self.new_finding(found, at, label, setting.value.clone());
            self.found.push(Finding { accounts: vec![account], ..finding });
        } else if !found.subject.item.is_cache {
            // What a cache repeats may be out of date, so it names no further account.
            self.found[index].accounts.push(account);
        }
        index
    }

    /// Returns the index of its finding.
    fn add_other(&mut self, found: &Match<'a>, at: &Occurrence, label: Secret) -> usize {
        let values = self.per_values(found);
        let scope = self.scope(found);
        let is_unnamed = found.subject.item.connection.name.is_none();
        let item = self.seen.item(&label, is_unnamed.then_some(found.item_index));
        let sameness = self.seen.of_fields(item, &values);
        let index = self.index_of(found, scope, &[sameness]);
        if index == self.found.len() {
            let finding = self.new_finding(found, at, label, values);
            let is_twin = !self.wordings.insert((scope, item, finding.message.clone()));
            self.found.push(Finding { is_twin, ..finding });
        }
        index
    }

    fn scope(&mut self, found: &Match<'a>) -> Id {
        self.seen.scope(&found.rule.info.id, self.unit.file(found.span))
    }

    /// The index of the finding that the match belongs to, which is the next one if it is new.
    fn index_of(&mut self, found: &Match<'a>, scope: Id, samenesses: &[Sameness]) -> usize {
        let earlier = samenesses.iter().find_map(|&sameness| {
            self.seen.first(scope, sameness).filter(|&index| self.counts(sameness, found, index))
        });
        let index = earlier.unwrap_or(self.found.len());
        for &sameness in samenesses {
            self.seen.add(scope, sameness, index);
        }
        index
    }

    /// Whether the sameness makes the match an occurrence of the finding at `index`.
    fn counts(&self, sameness: Sameness, found: &Match<'_>, index: usize) -> bool {
        match sameness {
            Sameness::OfItem { .. } => {
                let first_part = &self.found[index].occurrences[0].route;
                found.is_late() || !Arc::ptr_eq(first_part, &self.unit.parts[found.span.part].route)
            }
            Sameness::OfUnit { .. } => found.subject.item.is_cache,
            _ => true,
        }
    }

    /// The match's place in its rule, and the values of its `per` fields, as one text.
    fn per_values(&self, found: &Match<'_>) -> Secret {
        let mut values = found.matcher.index.to_string();
        for &field in &found.matcher.per {
            let name = found.subject.text(field).map(|name| self.unit.gate.identity_name(name));
            values += &format!(
                " {} {:?}",
                found.subject.is_set(field),
                name.as_ref().map(Secret::expose)
            );
        }
        Secret::new(&values)
    }

    /// Only the login's own password is its user's. Any other secret goes by its key.
    fn account(&self, subject: &Subject<'_>, setting: &Setting) -> Account {
        let shown = |field| subject.shown(field, &self.unit.gate);
        let user = shown(Field::User).filter(|_| self.is_login_password(setting));
        let key = shown(Field::Key).filter(|_| user.is_none());
        Account { user, server: shown(Field::Server), key }
    }

    /// A finding about a connection's user points at where that user is written.
    fn place(&self, found: &Match<'_>) -> Span {
        let is_about_user = found.subject.fact.is_none() && found.matcher.tests(Field::User);
        let user = found.subject.text(Field::User).filter(|_| is_about_user);
        let pair = user.and_then(|user| pair_with_value(self.unit, found.subject.item, user));
        pair.map_or(found.span, |(span, _)| span)
    }

    fn new_finding(
        &self,
        found: &Match<'_>,
        at: &Occurrence,
        identity_item: Secret,
        problem: Secret,
    ) -> Finding {
        let mut message = Shown::default();
        found.matcher.message.render(&found.subject, &self.unit.gate, &mut message);
        let location = Location { position: at.position, ..at.route.location.clone() };
        let item = self.unit.label(found.subject.item.noun, found.item_name());
        let shown = |field| found.subject.shown(field, &self.unit.gate);
        Finding {
            in_editor: at.in_editor.clone(),
            identity_item,
            excerpt: found.secret().and_then(|setting| excerpt(self.unit, &found.subject, setting)),
            repair: found.repair(at.format, &location),
            user: shown(Field::User),
            server: shown(Field::Host).or_else(|| shown(Field::Server)),
            problem,
            is_secret: found.secret().is_some(),
            formerly: found.formerly(),
            // Most findings have no more, and a first push would make room for four.
            occurrences: Vec::with_capacity(1),
            ..Finding::new(Arc::clone(&found.rule.info), location, item, message)
        }
    }

    fn occurrence(&self, found: &Match<'_>, is_ignored: bool) -> Occurrence {
        let span = self.place(found);
        Occurrence {
            route: Arc::clone(&self.unit.parts[span.part].route),
            position: self.unit.parts.position(span),
            in_editor: self.unit.in_editor(span),
            spans: found
                .subject
                .setting()
                .map_or_else(|| vec![span], |setting| setting.sources.clone()),
            format: self.unit.parts[span.part].format,
            setting: found.subject.setting().map(|setting| self.written(&found.subject, setting)),
            is_ignored,
            is_cached: found.subject.item.is_cache,
        }
    }

    fn written(&self, subject: &Subject<'_>, setting: &Setting) -> WrittenSetting {
        let is_only_mentioned = setting.commented || setting.is_in_note;
        let is_saved = !is_only_mentioned && self.is_login_password(setting);
        WrittenSetting {
            origin: setting.origin,
            is_only_mentioned,
            clause: setting.clause,
            save_flag: subject.item.connection.save_flag.filter(|_| is_saved),
        }
    }

    fn is_login_password(&self, setting: &Setting) -> bool {
        self.unit.vocabulary.keys.login_password.contains(&setting.keyword)
            && setting.origin != Origin::Variable
    }

    pub fn finish(mut self) -> Vec<Finding> {
        for finding in &mut self.found {
            finding.accounts.sort();
            finding.accounts.dedup();
            name_first_account(finding);
        }
        self.found
    }
}

/// A parameter's literal only has a server and a user in the queries that use it.
fn name_first_account(finding: &mut Finding) {
    let accounts = &finding.accounts;
    let is_own = |account: &&Account| account.server.is_some() && account.server == finding.server;
    let with_server = || accounts.iter().find(|account| account.server.is_some());
    if let Some(account) = accounts.iter().find(is_own).or_else(with_server).or(accounts.first()) {
        finding.user = account.user.clone();
        finding.server = account.server.clone();
    }
}
