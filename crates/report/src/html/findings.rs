//! The findings of the page's data, with the earlier ones that are fixed or were not checked.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use connlint_model::{Finding, Location, Named, Report, RuleInfo, printable};
use serde::Serialize;

use super::sites::Sites;
use crate::{places, wording};

/// What many findings have in common is written once.
#[derive(Default, Serialize)]
pub(super) struct Findings {
    rules: Vec<Rule>,
    repairs: Vec<String>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Rule {
    id: String,
    severity: &'static str,
    why: String,
    fix: String,
}

#[derive(Serialize)]
struct Row {
    /// Indexes into the lists beside the rows.
    rule: usize,
    repair: usize,
    message: String,
    item: String,
    place: [String; 2],
    site: String,
    owner: String,
    user: String,
    server: String,
    status: &'static str,
    /// Why it was not checked.
    reason: &'static str,
}

impl Findings {
    pub fn new(report: &Report, sites: &Sites) -> Self {
        let mut listed: Vec<_> = report.findings.iter().map(|finding| (finding, "")).collect();
        if let Some(follow_up) = &report.follow_up {
            listed.extend(follow_up.not_checked.iter().map(|(finding, reason)| (finding, *reason)));
            listed.extend(follow_up.fixed.iter().map(|finding| (finding, "")));
        }
        listed.sort_by_key(|(finding, _)| Reverse(finding.rule.severity));
        let mut findings = Self::default();
        let mut rules = HashMap::new();
        let mut repairs = HashMap::new();
        for (finding, reason) in listed {
            let Finding { rule, repair, .. } = finding;
            let rule = index(&mut rules, (&rule.id, rule.severity), &mut findings.rules, || {
                Rule::new(rule)
            });
            let repair =
                index(&mut repairs, repair, &mut findings.repairs, || cell(repair.as_deref()));
            findings.rows.push(Row {
                rule,
                repair,
                message: cell(Some(&finding.message)),
                item: cell(Some(&places::in_program(finding))),
                place: place(&finding.location),
                site: cell(Some(sites.of(finding))),
                owner: cell(finding.owner.as_deref()),
                user: cell(finding.user.as_deref()),
                server: cell(finding.server.as_deref()),
                status: finding.standing.map(Named::as_str).unwrap_or_default(),
                reason,
            });
        }
        findings
    }
}

impl Rule {
    fn new(rule: &RuleInfo) -> Self {
        Self {
            id: cell(Some(&rule.id)),
            severity: rule.severity.as_str(),
            why: rule.why.clone(),
            fix: wording::fix_sentence(rule),
        }
    }
}

/// The place in `list` of the entry for `key`, which is made if there is none.
fn index<K: Eq + Hash, T>(
    indexes: &mut HashMap<K, usize>,
    key: K,
    list: &mut Vec<T>,
    make: impl FnOnce() -> T,
) -> usize {
    *indexes.entry(key).or_insert_with(|| {
        list.push(make());
        list.len() - 1
    })
}

pub(super) fn cell(text: Option<&str>) -> String {
    printable(text.unwrap_or_default()).into_owned()
}

/// The file as a person would look for it, and whatever more there is to say of the place.
pub(super) fn place(location: &Location) -> [String; 2] {
    let file = location.file();
    let mut details = Vec::new();
    details.extend(location.version().map(|version| format!("version {version}")));
    details.extend(within(&file, location));
    details.extend(location.commit.as_ref().map(|commit| format!("commit {commit}")));
    [cell(Some(&file)), cell(Some(&details.join(" · ")))]
}

/// What the route adds to the name of the file.
fn within(file: &str, location: &Location) -> Option<String> {
    if location.route() == file {
        return location.position.map(|at| format!("line {}, column {}", at.line, at.column));
    }
    let place = places::route(location);
    Some(place.strip_prefix(file).unwrap_or(&place).trim_start_matches(" > ").to_owned())
}
