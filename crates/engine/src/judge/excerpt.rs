//! The line under a finding, which is rebuilt from names and never copied from the file.

use connlint_model::{Fact, Item, MASK, Origin, Setting, Shown};
use connlint_source::Span;
use connlint_vocabulary::keyword;

use super::unit::Unit;
use crate::field::Field;
use crate::subject::Subject;

/// No real connection string has more, and the bound keeps a made-up one from taking quadratic time.
const MOST_PAIRS: usize = 128;

/// The pairs of the connection string that give its provider, server and user, and the secret's.
pub(super) fn excerpt(unit: &Unit<'_>, subject: &Subject<'_>, secret: &Setting) -> Option<Shown> {
    if secret.origin != Origin::ConnectionString {
        return None;
    }
    let is_the_user = unit.vocabulary.keys.user.contains(&keyword(&secret.key));
    let mut line = Shown::default();
    for field in [Field::Provider, Field::Server, Field::User] {
        // The item's provider is not that of a string which names a server of its own.
        let value =
            subject.text(field).filter(|_| field != Field::Provider || secret.server.is_none());
        if let Some(value) = value.filter(|_| field != Field::User || !is_the_user)
            && let Some((_, pair)) = pair_with_value(unit, subject.item, value)
        {
            line.push(&unit.gate.name(&pair.key));
            line.push_words("=");
            line.push(&unit.gate.name(value));
            line.push_words(";");
        }
    }
    line.push(&unit.gate.name(&secret.key));
    line.push_words("=");
    line.push_words(MASK);
    Some(line)
}

/// The pair of the item's connection string that has this name as its value. A weak password may
/// have the same value, and must not be taken for it.
pub(super) fn pair_with_value<'a>(
    unit: &Unit<'_>,
    item: &'a Item,
    name: &str,
) -> Option<(Span, &'a Setting)> {
    for stated in item.facts.iter().take(MOST_PAIRS) {
        let Fact::Setting(setting) = &stated.fact else { continue };
        let has_name = setting.origin == Origin::ConnectionString && setting.value.expose() == name;
        if has_name && !unit.vocabulary.keys.may_hold_secret(&setting.keyword) {
            return Some((stated.span, setting));
        }
    }
    None
}
