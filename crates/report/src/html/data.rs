//! The page's lists, as the JSON that report.js describes in its types.

use std::cmp::Reverse;
use std::io;

use connlint_model::{
    Finding, InventoryEntry, Location, Named, Report, Rotation, Skipped, SsoUse, printable,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::tally::RuleTally;
use crate::serialize::{self, Each};
use crate::wording;

#[derive(Serialize)]
struct Data<F, I> {
    rules: Value,
    rotation: Value,
    sso: Value,
    findings: F,
    inventory: I,
    skipped: Value,
}

pub(super) fn json(report: &Report, rules: &[RuleTally<'_>]) -> io::Result<String> {
    let mut findings: Vec<_> = report.findings.iter().collect();
    findings.sort_by_key(|finding| Reverse(finding.rule.severity));
    serialize::compact(&Data {
        rules: rules.iter().map(rule).collect(),
        rotation: report.rotation.iter().map(rotation).collect(),
        sso: report.sso.iter().map(sso_use).collect(),
        findings: Each(&findings, |one: &&Finding| finding(one, rules)),
        inventory: Each(&report.inventory, connection),
        skipped: report
            .skipped
            .iter()
            .map(skipped)
            .chain(report.not_followed.iter().map(not_followed))
            .collect(),
    })
}

fn rule(RuleTally { rule, .. }: &RuleTally<'_>) -> Value {
    json!({ "id": rule.id, "severity": rule.severity.as_str(), "why": rule.why, "fix": wording::fix_sentence(rule) })
}

fn rotation(entry: &Rotation) -> Value {
    let account = &entry.account;
    let key = account.key.as_ref().map(|key| format!("({key})"));
    let name = account.user.as_deref().or(key.as_deref());
    let sharing = wording::same_password(entry, usize::MAX);
    json!([
        cell(name),
        cell(account.server.as_deref()),
        cell(sharing.as_deref()),
        files(&entry.files)
    ])
}

fn sso_use(entry: &SsoUse) -> Value {
    json!([printable(&entry.app_id), files(&entry.files)])
}

fn finding(finding: &Finding, rules: &[RuleTally<'_>]) -> Value {
    let rule_index = rules.iter().position(|tally| tally.rule.id == finding.rule.id);
    json!([
        rule_index,
        printable(&finding.message),
        printable(&finding.item),
        place(&finding.location)
    ])
}

fn connection(entry: &InventoryEntry) -> Value {
    let cells = wording::connection(entry);
    json!([cells.map(cell), entry.has_secret, printable(&entry.location.file())])
}

fn skipped(skipped: &Skipped) -> Value {
    json!([skipped.kind.as_str(), printable(&skipped.reason), place(&skipped.location)])
}

fn not_followed(location: &Location) -> Value {
    json!([wording::NOT_FOLLOWED, wording::NOT_FOLLOWED_REASON, place(location)])
}

fn cell(text: Option<&str>) -> Value {
    printable(text.unwrap_or_default()).into()
}

fn files(files: &[String]) -> Value {
    files.iter().map(|file| printable(file)).collect()
}

/// The file as a person would look for it, and whatever more there is to say of the place.
fn place(location: &Location) -> Value {
    let file = location.file();
    let mut details = Vec::new();
    details.extend(location.version().map(|version| format!("version {version}")));
    details.extend(within(&file, location));
    details.extend(location.commit.as_ref().map(|commit| format!("commit {commit}")));
    json!([printable(&file), printable(&details.join(" · "))])
}

/// What the route adds to the name of the file.
fn within(file: &str, location: &Location) -> Option<String> {
    if location.route() == file {
        return location.position.map(|at| format!("line {}, column {}", at.line, at.column));
    }
    let place = wording::place(location);
    Some(place.strip_prefix(file).unwrap_or(&place).trim_start_matches(" > ").to_owned())
}
