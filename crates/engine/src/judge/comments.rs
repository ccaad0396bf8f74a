//! What `connlint:ignore` comments cover, and which of them do nothing.

use connlint_model::{Ignore, Location, Parts};
use connlint_source::{Span, SpanSet};
use foldhash::HashMap;

use crate::rule::Rule;
use crate::rule_set::RuleSet;

/// A word that so many edits turn into an id is a slip of the pen. Any other may be a secret.
const MOST_EDITS: usize = 3;

/// A comment that is addressed to connlint and hides nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdleComment {
    /// Where it stands.
    pub location: Location,
    /// What is wrong with it, as a clause of its own.
    pub problem: String,
}

/// The comments of one unit.
pub(super) struct Comments<'a> {
    ignores: &'a [Ignore],
    /// What they cover, by rule.
    covered: HashMap<&'a str, SpanSet>,
    /// Where they have hidden a match, by rule.
    used: HashMap<&'a str, SpanSet>,
}

impl<'a> Comments<'a> {
    pub fn new(ignores: &'a [Ignore]) -> Self {
        let mut covered = HashMap::<_, SpanSet>::default();
        for ignore in ignores {
            if let Some(rule) = &ignore.rule {
                covered.entry(rule.as_str()).or_default().insert(ignore.covers);
            }
        }
        Self { ignores, covered, used: HashMap::default() }
    }

    /// Whether a comment for the rule covers the start of any of the places.
    pub fn hide(&mut self, rule: &str, places: impl Iterator<Item = Span>) -> bool {
        let Some((&rule, covered)) = self.covered.get_key_value(rule) else { return false };
        let mut is_hidden = false;
        for place in places.filter(|place| covered.overlaps(place.at_start())) {
            let first_byte = Span { end: place.start.saturating_add(1), ..place };
            self.used.entry(rule).or_default().insert(first_byte);
            is_hidden = true;
        }
        is_hidden
    }

    /// Once the `active` rules have been run. Nothing is said of a comment for any other rule.
    pub fn idle(&self, rules: &RuleSet, active: &[&Rule], parts: &Parts) -> Vec<IdleComment> {
        let mut comments = HashMap::default();
        // One comment may have been read in several texts, and is of use if it is in any.
        for ignore in self.ignores {
            let key = (ignore.span.at_start(), ignore.rule.as_deref());
            *comments.entry(key).or_default() |= ignore.is_cached || self.is_used(ignore);
        }
        comments.retain(|(span, _), is_used: &mut bool| !*is_used && !parts[span.part].is_context);
        let idle = comments.into_keys().filter_map(|(span, id)| {
            let problem = problem(id, rules, active)?;
            Some(IdleComment { location: parts.locate(span), problem })
        });
        idle.collect()
    }

    fn is_used(&self, ignore: &Ignore) -> bool {
        let used = ignore.rule.as_deref().and_then(|rule| self.used.get(rule));
        used.is_some_and(|used| used.overlaps(ignore.covers))
    }
}

fn problem(id: Option<&str>, rules: &RuleSet, active: &[&Rule]) -> Option<String> {
    let Some(id) = id else {
        return Some("a comment for connlint must read `connlint:ignore RULE`".into());
    };
    if rules.get(id).is_err() {
        return Some(unknown_rule(id, rules));
    }
    let was_run = active.iter().any(|rule| rule.info.id == id);
    was_run.then(|| format!("the ignore of {id} is unused: it covers no finding"))
}

fn unknown_rule(written: &str, rules: &RuleSet) -> String {
    let ids = rules.all().iter().map(|rule| rule.info.id.as_str());
    let alike = ids.filter(|id| id.len().abs_diff(written.len()) <= MOST_EDITS);
    match alike.map(|id| (strsim::osa_distance(id, written), id)).min() {
        Some((edits, id)) if edits <= MOST_EDITS && id.len() > 2 * edits => {
            format!("the ignore names the unknown rule `{written}`; did you mean `{id}`?")
        }
        _ => "the ignore names an unknown rule; `connlint rules list` has the ids".into(),
    }
}
