//! The findings, then what to change, then the counts.

use std::io::{self, Write};

use connlint_model::{Finding, Report, Severity, printable};

use super::style::{BOLD, DIM};
use super::{finding, folded, follow_up, gaps, lists};
use crate::{places, wording};

/// How many lines each list at the end has.
const MOST_LISTED: usize = 5;
/// Where nothing fails a scan, findings from this level up are still shown in full.
const USUALLY_FAILING: Severity = Severity::Medium;

/// How much a report says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Verbosity {
    /// Only what fails the scan.
    Quiet,
    /// That in full, and the rest in short.
    #[default]
    Normal,
    /// Everything in full, and each file that was inspected.
    Verbose,
}

/// What `connlint scan` prints.
pub fn findings(report: &Report, verbosity: Verbosity, out: &mut dyn Write) -> io::Result<()> {
    if verbosity == Verbosity::Quiet {
        return failures(report, out);
    }
    let is_verbose = verbosity == Verbosity::Verbose;
    inspected(report, out)?;
    let lowest_in_full = report.fail_on.unwrap_or(USUALLY_FAILING);
    let is_in_full = |finding: &&Finding| is_verbose || finding.rule.severity >= lowest_in_full;
    let (in_full, others): (Vec<_>, Vec<_>) = report.findings.iter().partition(is_in_full);
    in_full.into_iter().try_for_each(|one| finding::in_full(one, out))?;
    folded::lines(&others, out)?;
    follow_up::lists(report, is_in_full, out)?;
    gaps::block(report, out)?;
    let most = if is_verbose { usize::MAX } else { MOST_LISTED };
    if !report.rotation.is_empty() {
        lists::rotation("Secrets to change, the most widespread first", report, most, out)?;
        writeln!(out)?;
    }
    if !report.sso.is_empty() {
        lists::secure_store(report, most, out)?;
        writeln!(out)?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", wording::findings(report))?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// Whatever makes the exit code other than 0.
fn failures(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut failing = report.findings.iter().filter(|finding| report.fails(finding));
    failing.try_for_each(|one| finding::in_full(one, out))?;
    let mut gaps = report.skipped.iter().filter(|skipped| report.is_incomplete_without(skipped));
    gaps.try_for_each(|skipped| gaps::skipped(skipped, out))?;
    wording::hidden_failures(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn inspected(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for location in &report.inspected {
        writeln!(out, "{DIM}inspected{DIM:#}  {}", printable(&places::whole(location)))?;
    }
    if report.inspected.is_empty() { Ok(()) } else { writeln!(out) }
}
