//! Runs the rules over one file's facts.

mod findings;
mod inventory;
mod secrets;

use connlint_model::{Fact, Finding, InventoryEntry, Item, Location, Offset, Part, Severity};

use crate::RuleSet;
use crate::redaction::Redaction;
use crate::subject::Subject;
use findings::Findings;
use secrets::Secrets;

pub struct Verdict {
    pub findings: Vec<Judged>,
    pub connections: usize,
    /// Empty unless it was asked for.
    pub inventory: Vec<InventoryEntry>,
    /// The Secure Store applications that the file depends on.
    pub sso_app_ids: Vec<String>,
}

pub struct Judged {
    /// Without its fingerprint, which depends on the rest of the scan.
    pub finding: Finding,
    /// Whether a `connlint:ignore` comment covers it.
    pub is_ignored: bool,
}

/// One file, and what is known of its secrets.
struct File<'a> {
    location: &'a Location,
    parts: &'a [Part],
    secrets: Secrets<'a>,
    redaction: Redaction<'a>,
}

impl File<'_> {
    fn locate(&self, part: &Part, at: Offset) -> Location {
        Location {
            position: part.lines.as_ref().map(|lines| lines.position(at)),
            ..self.location.part(&part.inside)
        }
    }

    /// Such as `connection "Ledger"`.
    fn label(&self, item: &Item, name: Option<&str>) -> String {
        match name.or(item.connection.name.as_deref()) {
            Some(name) => format!("{} \"{}\"", item.noun, self.redaction.show(name)),
            None => item.noun.to_owned(),
        }
    }
}

impl RuleSet {
    /// Rules below `lowest` are not run.
    pub fn judge(
        &self,
        location: &Location,
        parts: &[Part],
        lowest: Severity,
        with_inventory: bool,
    ) -> Verdict {
        let secrets = Secrets::find(self, parts);
        let file = File { location, parts, redaction: Redaction::new(secrets.values()), secrets };
        let (mut findings, mut sso_app_ids) = (Findings::new(&file), Vec::new());
        // A cache comes last, because it only adds what the other parts lack.
        let mut order: Vec<_> = parts.iter().enumerate().collect();
        order.sort_by_key(|(_, part)| part.is_cache);
        for (part_index, part) in order {
            findings.start_part(part_index);
            for (item_index, item) in part.items.iter().enumerate() {
                let held = file.secrets.of(part_index, item_index);
                // A link only repeats its query's source, which is judged where it stands.
                let own =
                    (item.is_connection && item.source.is_none()).then_some((item.at, None, None));
                let facts = item
                    .facts
                    .iter()
                    .enumerate()
                    .map(|(index, (at, fact))| (*at, Some(fact), held.role(index)));
                for (at, fact, role) in own.into_iter().chain(facts) {
                    if role == Some(secrets::Role::Echo) || (part.is_cache && role.is_none()) {
                        continue;
                    }
                    let sends_secret = matches!(fact, Some(Fact::Endpoint(endpoint)) if held.goes_to(item, endpoint));
                    let subject = Subject {
                        format: part.format,
                        item,
                        fact,
                        has_secret: held.any(),
                        sends_secret,
                    };
                    for rule in self.by_kind[subject.kind() as usize]
                        .iter()
                        .map(|&index| &self.rules[index])
                    {
                        let is_spared =
                            rule.secret && role.is_none() && matches!(fact, Some(Fact::Setting(_)));
                        if rule.info.severity >= lowest
                            && !is_spared
                            && let Some(matcher) = rule.matcher(&subject)
                        {
                            findings.add(rule, matcher, &subject, item_index, at);
                        }
                    }
                    if let Some(Fact::SignOn(sign_on)) = fact.filter(|_| !item.connection.deleted)
                        && !sign_on.commented
                    {
                        sso_app_ids.extend(sign_on.app_id.iter().map(|id| file.redaction.show(id)));
                    }
                }
            }
        }
        let rows = inventory::rows(&file);
        let connections = rows.len();
        let inventory = if with_inventory {
            rows.into_iter().map(|row| row.entry(&file)).collect()
        } else {
            Vec::new()
        };
        Verdict { findings: findings.finish(), connections, inventory, sso_app_ids }
    }
}
