//! Counts of findings by severity, by rule, and by site or folder.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use connlint_model::{Report, Severity, printable};

use super::sites::Sites;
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

pub(super) fn all(report: &Report, rules: &[RuleTally<'_>], sites: &Sites) -> Vec<Chart> {
    if report.findings.is_empty() {
        return Vec::new();
    }
    let by_rule = rules
        .iter()
        .map(|tally| (tally.rule.id.clone(), Counts::of(tally.rule.severity, tally.count)));
    vec![
        chart("By severity", by_severity(report)),
        chart("By rule", by_rule.collect()),
        chart("By site or folder", by_site(report, sites)),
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

fn by_site(report: &Report, sites: &Sites) -> Vec<Row> {
    let mut by_site = BTreeMap::<_, Counts>::new();
    for finding in &report.findings {
        let counts = by_site.entry(sites.of(finding)).or_default();
        *counts = counts.plus(Counts::of(finding.rule.severity, 1));
    }
    let mut rows: Vec<_> =
        by_site.into_iter().map(|(site, counts)| (site.into(), counts)).collect();
    rows.sort_by_key(|(_, counts)| Reverse(*counts));
    rows
}
