//! Counts of findings by severity, by rule, and by site or folder.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use connlint_model::{Location, Report, RuleInfo, Severity, printable};

use crate::wording;

const MOST_BARS: usize = 8;

pub(super) struct Chart {
    pub title: &'static str,
    pub bars: Vec<Bar>,
}

pub(super) struct Bar {
    pub label: String,
    pub count: String,
    /// Each severity's share, with its start and width in percent of the longest bar.
    pub segments: Vec<(Severity, f32, f32)>,
}

/// Findings by severity, the highest first.
type Counts = [usize; 4];

const LEVELS: [Severity; 4] = [Severity::High, Severity::Medium, Severity::Low, Severity::Info];

fn counts(severity: Severity, count: usize) -> Counts {
    LEVELS.map(|level| if level == severity { count } else { 0 })
}

fn sum(a: Counts, b: Counts) -> Counts {
    std::array::from_fn(|index| a[index] + b[index])
}

pub(super) fn all(report: &Report, rules: &[(&RuleInfo, usize)]) -> Vec<Chart> {
    if report.findings.is_empty() {
        return Vec::new();
    }
    let by_severity = LEVELS
        .iter()
        .map(|&level| (level, report.count_findings(level)))
        .filter(|&(level, count)| count > 0 || level > Severity::Info);
    vec![
        chart(
            "By severity",
            by_severity.map(|(level, count)| (level.to_string(), counts(level, count))).collect(),
        ),
        chart(
            "By rule",
            rules
                .iter()
                .map(|(rule, count)| (rule.id.clone(), counts(rule.severity, *count)))
                .collect(),
        ),
        chart("By site or folder", by_place(report)),
    ]
}

fn chart(title: &'static str, mut rows: Vec<(String, Counts)>) -> Chart {
    if rows.len() > MOST_BARS {
        let rest = rows.split_off(MOST_BARS - 1);
        rows.push((
            wording::count(rest.len(), "other"),
            rest.into_iter().map(|(_, counts)| counts).fold([0; 4], sum),
        ));
    }
    let longest =
        rows.iter().map(|(_, counts)| counts.iter().sum()).max().unwrap_or(1_usize) as f32;
    let bar = |(label, counts): (String, Counts)| {
        let (mut segments, mut start) = (Vec::new(), 0.0);
        for (level, count) in LEVELS.into_iter().zip(counts).filter(|(_, count)| *count > 0) {
            let width = (100.0 * count as f32 / longest).max(1.0);
            segments.push((level, start, width));
            start += width;
        }
        Bar {
            label: printable(&label).into_owned(),
            count: wording::grouped(counts.iter().sum()),
            segments,
        }
    };
    Chart { title, bars: rows.into_iter().map(bar).collect() }
}

fn folders(location: &Location) -> Vec<&str> {
    let mut names: Vec<_> = [&*location.path]
        .into_iter()
        .chain(location.members())
        .flat_map(|name| name.split('/'))
        .collect();
    names.pop();
    names
}

/// A document counts for its site. Any other file counts for the first folder in which the
/// findings differ.
fn by_place(report: &Report) -> Vec<(String, Counts)> {
    let mut files = report
        .findings
        .iter()
        .filter(|finding| finding.location.document.is_none())
        .map(|finding| folders(&finding.location));
    let first = files.next().unwrap_or_default();
    let shared = files.fold(first.len(), |shared, other| {
        first.iter().zip(other).take(shared).take_while(|(a, b)| *a == b).count()
    });
    let mut places = BTreeMap::<String, Counts>::new();
    for finding in &report.findings {
        let place =
            match finding.location.url().map(|url| url.split('/').collect::<Vec<_>>()).as_deref() {
                Some(["", kind @ ("sites" | "teams" | "personal"), site, _, ..]) => {
                    format!("/{kind}/{site}")
                }
                Some(["", library, _, ..]) => format!("/{library}"),
                Some(_) => "/".into(),
                None => {
                    let folders = folders(&finding.location);
                    folders
                        .get(shared)
                        .or(folders.last())
                        .filter(|name| !name.is_empty())
                        .map_or("(top folder)", |name| name)
                        .to_owned()
                }
            };
        let total = places.entry(place).or_default();
        *total = sum(*total, counts(finding.rule.severity, 1));
    }
    let mut rows: Vec<_> = places.into_iter().collect();
    rows.sort_by_key(|(_, counts)| Reverse(*counts));
    rows
}
