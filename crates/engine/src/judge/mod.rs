//! Runs the rules over one unit's facts.

mod comments;
mod excerpt;
mod findings;
mod inventory;
mod released;
mod sameness;
mod secrets;
mod unit;

use connlint_model::{Fact, Facts, Finding, Gate, InventoryEntry, Item, Parts, Severity, Shown};
use connlint_source::Span;

use crate::rule::Rule;
use crate::rule_set::RuleSet;
use crate::subject::Subject;
use comments::Comments;
pub use comments::IdleComment;
use findings::{Findings, Match};
use secrets::{ItemSecrets, Reading, Secrets};
use unit::Unit;

/// What the rules have to say about one unit.
pub struct Verdict {
    /// Without their fingerprints, which depend on the rest of the scan.
    pub findings: Vec<Finding>,
    /// How many rows its inventory has.
    pub connections: usize,
    /// Those rows; empty unless they were asked for.
    pub inventory: Vec<InventoryEntry>,
    /// The Secure Store applications that it depends on.
    pub sso_app_ids: Vec<Shown>,
    /// The comments that were meant to hide a finding, and hide none.
    pub idle_comments: Vec<IdleComment>,
    /// What anything else that is said about the unit must pass.
    pub gate: Gate,
}

/// Rules below `lowest` are not run.
pub fn judge(
    rules: &RuleSet,
    parts: &Parts,
    facts: &Facts,
    lowest: Severity,
    with_inventory: bool,
) -> Verdict {
    let vocabulary = rules.vocabulary();
    let mut found = secrets::find(rules.secret_finders(), vocabulary, parts, &facts.items);
    found.retain(|found| !found.is_superseded());
    let former_secrets = released::other_secrets(rules, parts, &facts.items, &found);
    let secrets = Secrets::new(found);
    let mut gate = Gate::new(secrets.values(), secrets::key_like_users(&facts.items));
    if let Some(former) = &former_secrets {
        gate.identify_by(former.values());
    }
    let unit =
        Unit { parts, items: &facts.items, outlines: &facts.outlines, vocabulary, secrets, gate };
    let active: Vec<_> = rules.enabled().filter(|rule| rule.info.severity >= lowest).collect();

    let mut comments = Comments::new(&facts.ignores);
    let mut findings = findings_of(&unit, &unit.secrets, &active, &mut comments);
    if let Some(former) = &former_secrets {
        let former_rules = released::rules_in_place_of(rules, &active);
        released::reconcile(
            &mut findings,
            findings_of(&unit, former, &former_rules, &mut comments),
        );
    }
    let rows = inventory::rows(&unit);
    let listed = rows.iter().filter(|_| with_inventory);
    Verdict {
        findings,
        connections: rows.len(),
        inventory: listed.map(|row| row.entry(&unit)).collect(),
        sso_app_ids: facts
            .items
            .iter()
            .flat_map(sso_app_ids)
            .map(|id| unit.gate.name(id))
            .collect(),
        idle_comments: comments.idle(rules, &active, parts),
        gate: unit.gate,
    }
}

fn findings_of(
    unit: &Unit<'_>,
    secrets: &Secrets<'_>,
    rules: &[&Rule],
    comments: &mut Comments<'_>,
) -> Vec<Finding> {
    let mut findings = Findings::new(unit);
    // A cache comes last, because it only adds what the originals lack.
    for is_cache in [false, true] {
        for index in (0..unit.items.len()).filter(|&index| unit.items[index].is_cache == is_cache) {
            judge_item(unit, index, secrets.of(index), rules, &mut |found| {
                findings.add(found, comments);
            });
        }
    }
    findings.finish()
}

fn judge_item<'a>(
    unit: &'a Unit<'a>,
    index: usize,
    secrets: &ItemSecrets<'_>,
    rules: &[&'a Rule],
    add: &mut impl FnMut(&Match<'a>),
) {
    let item = &unit.items[index];
    let mut judge_one = |span: Span, fact: Option<&'a Fact>, reading: Reading| {
        if reading == Reading::Echo || (item.is_cache && reading != Reading::Secret) {
            return;
        }
        let mut subject = Subject::new(unit.vocabulary, unit.parts[span.part].format, item, fact);
        subject.has_secret = secrets.any();
        subject.sends_secret =
            matches!(fact, Some(Fact::Endpoint(endpoint)) if secrets.go_to(item, endpoint));
        // The rules that find secrets have been tried on every setting already.
        let is_harmless_setting = reading == Reading::Plain && subject.setting().is_some();
        for &rule in rules.iter().filter(|rule| !(rule.finds_secrets && is_harmless_setting)) {
            if let Some(matcher) = rule.matcher(&subject) {
                add(&Match { rule, matcher, subject: subject.clone(), item_index: index, span });
            }
        }
    };
    // A link only repeats its query's source, which is judged where it stands.
    if item.is_connection && item.source.is_none() {
        judge_one(item.span, None, Reading::Plain);
    }
    for (fact_index, stated) in item.facts.iter().enumerate() {
        judge_one(stated.span, Some(&stated.fact), secrets.reading(fact_index));
    }
}

fn sso_app_ids(item: &Item) -> impl Iterator<Item = &str> {
    let is_live = !item.connection.deleted && !item.is_cache;
    item.facts.iter().filter_map(move |stated| match &stated.fact {
        Fact::SignOn(sign_on) if is_live && !sign_on.commented => sign_on.app_id.as_deref(),
        _ => None,
    })
}
