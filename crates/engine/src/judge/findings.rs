//! Turns matches into findings, one for each problem.

use std::collections::{HashMap, HashSet};

use connlint_model::{
    Account, Fact, Finding, Item, MASK, Offset, Origin, Secret, Setting, may_be_secret,
};

use super::{File, Judged};
use crate::Rule;
use crate::field::Field;
use crate::ranges::Ranges;
use crate::rule::Matcher;
use crate::subject::Subject;

/// No real connection string has more, and the bound keeps a made-up one from taking quadratic time.
const MOST_PAIRS: usize = 128;

/// What makes two matches of a rule the same problem. A named item is the same in every part,
/// because a file may hold several copies of a query.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Problem<'a> {
    /// A secret at one place, however many queries use it.
    Literal {
        part: usize,
        at: Offset,
        secret: &'a Secret,
    },
    /// A secret that one item states twice, as Word and Excel do with a connection string.
    Restated {
        item: String,
        secret: &'a Secret,
        account: Account,
        origin: Origin,
        commented: bool,
    },
    Other {
        item: String,
        unnamed: Option<(usize, usize)>,
        message: String,
    },
}

pub(super) struct Findings<'a> {
    file: &'a File<'a>,
    part: usize,
    /// What the current part's comments cover, by rule.
    ignores: HashMap<&'a str, Ranges>,
    found: Vec<Judged>,
    /// Each with its rule's id, and the index of its finding.
    problems: HashMap<(&'a str, Problem<'a>), usize>,
    /// For each secret of each item, the part and finding that had it first.
    first_copies: HashMap<(&'a str, String, &'a Secret), (usize, usize)>,
    reported: HashSet<(&'a str, &'a Secret)>,
}

impl<'a> Findings<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let (ignores, found, problems, first_copies, reported) = Default::default();
        Self { file, part: 0, ignores, found, problems, first_copies, reported }
    }

    pub fn start_part(&mut self, part: usize) {
        self.part = part;
        self.ignores.clear();
        for ignore in &self.file.parts[part].ignores {
            self.ignores.entry(&ignore.rule).or_default().insert(ignore.covers.clone());
        }
    }

    pub fn add(
        &mut self,
        rule: &'a Rule,
        matcher: &Matcher,
        subject: &Subject<'a>,
        item_index: usize,
        at: Offset,
    ) {
        let (file, id) = (self.file, rule.info.id.as_str());
        let setting = match subject.fact {
            Some(Fact::Setting(setting)) => Some(setting),
            _ => None,
        };
        let item = file.label(subject.item, setting.and_then(|setting| setting.holder.as_deref()));
        let mut message = String::new();
        matcher.message.render(subject, &file.redaction, &mut message);
        let secret = setting.filter(|_| rule.secret);
        let account = secret.map(|_| self.account(matcher, subject));
        match secret.zip(account.as_ref()) {
            Some((setting, account)) if self.is_repeat(id, &item, setting, account, at) => return,
            Some(_) => {}
            None => {
                let unnamed =
                    subject.item.connection.name.is_none().then_some((self.part, item_index));
                let problem =
                    Problem::Other { item: item.clone(), unnamed, message: message.clone() };
                if self.problems.insert((id, problem), self.found.len()).is_some() {
                    return;
                }
            }
        }
        let finding = Finding {
            rule: rule.info.clone(),
            message,
            location: file.locate(&file.parts[self.part], login(matcher, subject).unwrap_or(at)),
            item,
            excerpt: secret.and_then(|setting| self.excerpt(setting, subject)),
            fingerprint: String::new(),
            secret: secret.map(|setting| setting.value.clone()),
            accounts: account.into_iter().collect(),
        };
        // A comment on any piece of a connection speaks for the connection.
        let pieces =
            subject.item.facts.iter().filter(|_| subject.fact.is_none()).map(|(at, _)| *at);
        let is_ignored = self
            .ignores
            .get(id)
            .is_some_and(|covered| pieces.chain([at]).any(|at| covered.overlaps(&(at..at + 1))));
        self.found.push(Judged { finding, is_ignored });
    }

    /// Whether the secret has its finding already, which then gains the account.
    fn is_repeat(
        &mut self,
        id: &'a str,
        item: &str,
        setting: &'a Setting,
        account: &Account,
        at: Offset,
    ) -> bool {
        let (secret, next) = (&setting.value, self.found.len());
        if !self.reported.insert((id, secret)) && self.file.parts[self.part].is_cache {
            return true;
        }
        let at = setting.sources.first().map_or(at, |source| source.start);
        let problems = [
            Problem::Literal { part: self.part, at, secret },
            Problem::Restated {
                item: item.to_owned(),
                secret,
                account: account.clone(),
                origin: setting.origin,
                commented: setting.commented,
            },
        ]
        .map(|problem| (id, problem));
        let earlier = problems.iter().find_map(|problem| self.problems.get(problem).copied());
        let (part, first) = *self
            .first_copies
            .entry((id, item.to_owned(), secret))
            .or_insert((self.part, earlier.unwrap_or(next)));
        let earlier = earlier.or((part != self.part).then_some(first));
        self.problems.extend(problems.map(|problem| (problem, earlier.unwrap_or(next))));
        earlier.inspect(|&index| self.found[index].finding.accounts.push(account.clone())).is_some()
    }

    /// The secret is a user's only where the rule's message says so.
    fn account(&self, matcher: &Matcher, subject: &Subject<'_>) -> Account {
        let show = |field| subject.text(field).map(|name| self.file.redaction.show(name));
        let user = show(Field::User).filter(|_| matcher.message.prints(Field::User));
        Account {
            key: show(Field::Key).filter(|_| user.is_none()),
            user,
            server: show(Field::Server),
        }
    }

    /// The pairs of the connection string that give its provider, server and user, and the secret's.
    fn excerpt(&self, setting: &Setting, subject: &Subject<'_>) -> Option<String> {
        let show = |name| self.file.redaction.show(name);
        let pair = |field| {
            let value = subject
                .text(field)
                .filter(|_| field != Field::Provider || setting.server.is_none())?;
            Some(format!("{}={};", show(&stated(subject.item, value)?.1.key), show(value)))
        };
        let known = || {
            [Field::Provider, Field::Server, Field::User]
                .into_iter()
                .filter_map(pair)
                .collect::<String>()
        };
        (setting.origin == Origin::ConnectionString)
            .then(|| format!("{}{}={MASK}", known(), show(&setting.key)))
    }

    pub fn finish(mut self) -> Vec<Judged> {
        for Judged { finding, .. } in &mut self.found {
            finding.accounts.sort();
            finding.accounts.dedup();
        }
        self.found
    }
}

/// Where the user is written, for a finding about a connection's user.
fn login(matcher: &Matcher, subject: &Subject<'_>) -> Option<Offset> {
    let user = subject
        .text(Field::User)
        .filter(|_| subject.fact.is_none() && matcher.tests(Field::User))?;
    stated(subject.item, user).map(|(at, _)| at)
}

/// The pair of the item's connection string that has this name as its value. A weak password may
/// have the same value, and must not be taken for it.
fn stated<'a>(item: &'a Item, name: &str) -> Option<(Offset, &'a Setting)> {
    item.facts.iter().take(MOST_PAIRS).find_map(|(at, fact)| match fact {
        Fact::Setting(setting)
            if setting.origin == Origin::ConnectionString
                && setting.value.expose() == name
                && !may_be_secret(&setting.keyword) =>
        {
            Some((*at, setting))
        }
        _ => None,
    })
}
