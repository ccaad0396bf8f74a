//! Counts of findings by severity, by rule, and by site or folder.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use connlint_model::{Location, Report, Severity, printable};

use super::tally::RuleTally;
use crate::wording;

const MOST_BARS: usize = 8;
/// Widths are in percent of the longest bar.
const FULL_WIDTH: f32 = 100.0;
const NARROWEST_SEGMENT: f32 = 1.0;

pub(super) struct Chart {
    pub title: &'static str,
    pub bars: Vec<Bar>,
}

pub(super) struct Bar {
    pub label: String,
    pub count: String,
    pub segments: Vec<Segment>,
}

/// One severity's share of a bar.
pub(super) struct Segment {
    pub severity: Severity,
    pub start: f32,
    pub width: f32,
}

/// Findings by severity, the highest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Counts([usize; Severity::HIGHEST_FIRST.len()]);

impl Counts {
    fn of(severity: Severity, count: usize) -> Self {
        Self(Severity::HIGHEST_FIRST.map(|level| if level == severity { count } else { 0 }))
    }

    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|level| self.0[level] + other.0[level]))
    }

    fn total(self) -> usize {
        self.0.iter().sum()
    }
}

type Row = (String, Counts);

pub(super) fn all(report: &Report, rules: &[RuleTally<'_>]) -> Vec<Chart> {
    if report.findings.is_empty() {
        return Vec::new();
    }
    let by_rule = rules
        .iter()
        .map(|tally| (tally.rule.id.clone(), Counts::of(tally.rule.severity, tally.count)));
    vec![
        chart("By severity", by_severity(report)),
        chart("By rule", by_rule.collect()),
        chart("By site or folder", by_place(report)),
    ]
}

fn chart(title: &'static str, mut rows: Vec<Row>) -> Chart {
    if rows.len() > MOST_BARS {
        let rest = rows.split_off(MOST_BARS - 1);
        let together = rest.iter().fold(Counts::default(), |sum, (_, counts)| sum.plus(*counts));
        rows.push((wording::count(rest.len(), "other"), together));
    }
    let longest = rows.iter().map(|(_, counts)| counts.total()).max().unwrap_or_default();
    Chart { title, bars: rows.iter().map(|row| bar(row, longest)).collect() }
}

fn bar((label, counts): &Row, longest: usize) -> Bar {
    let mut segments = Vec::new();
    let mut start = 0.0;
    for (severity, count) in
        Severity::HIGHEST_FIRST.into_iter().zip(counts.0).filter(|(_, count)| *count > 0)
    {
        let width = (FULL_WIDTH * count as f32 / longest as f32).max(NARROWEST_SEGMENT);
        segments.push(Segment { severity, start, width });
        start += width;
    }
    Bar { label: printable(label).into_owned(), count: wording::grouped(counts.total()), segments }
}

/// `info` is hidden by default, so an empty bar for it would say nothing.
fn by_severity(report: &Report) -> Vec<Row> {
    let counted = Severity::HIGHEST_FIRST.map(|level| (level, report.count_findings(level)));
    let shown = counted.into_iter().filter(|&(level, count)| count > 0 || level != Severity::Info);
    shown.map(|(level, count)| (level.to_string(), Counts::of(level, count))).collect()
}

/// A document counts for its site. Any other file counts for the first folder in which the
/// findings differ.
fn by_place(report: &Report) -> Vec<Row> {
    let shared = shared_folders(report);
    let mut places = BTreeMap::<String, Counts>::new();
    for finding in &report.findings {
        let place =
            finding.location.url().map_or_else(|| folder_at(&finding.location, shared), site);
        let counts = places.entry(place).or_default();
        *counts = counts.plus(Counts::of(finding.rule.severity, 1));
    }
    let mut rows: Vec<_> = places.into_iter().collect();
    rows.sort_by_key(|(_, counts)| Reverse(*counts));
    rows
}

fn site(url: &str) -> String {
    match url.split('/').collect::<Vec<_>>()[..] {
        ["", kind @ ("sites" | "teams" | "personal"), site, _, ..] => format!("/{kind}/{site}"),
        ["", library, _, ..] => format!("/{library}"),
        _ => "/".into(),
    }
}

/// How many folders all the findings without a document have in common.
fn shared_folders(report: &Report) -> usize {
    let locations = report.findings.iter().map(|finding| &finding.location);
    let mut files = locations.filter(|location| location.document.is_none()).map(folders);
    let mut shared = files.next().unwrap_or_default();
    for other in files {
        shared.truncate(shared.iter().zip(&other).take_while(|(a, b)| a == b).count());
    }
    shared.len()
}

fn folder_at(location: &Location, depth: usize) -> String {
    let folders = folders(location);
    let name = folders.get(depth).or(folders.last()).copied();
    name.filter(|name| !name.is_empty()).unwrap_or("(top folder)").to_owned()
}

/// An archive counts as a folder.
fn folders(location: &Location) -> Vec<&str> {
    let route = std::iter::once(location.path.as_str()).chain(location.members());
    let mut names: Vec<_> = route.flat_map(|name| name.split('/')).collect();
    names.pop();
    names
}
