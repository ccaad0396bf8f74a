//! The findings, then what to change, then the counts.

use std::io::{self, Write};

use connlint_model::{Finding, Report, Rotation, Severity, SsoUse, printable};

use super::style::{BOLD, DIM};
use super::{finding, folded, follow_up, gaps};
use crate::{places, wording};

/// How many lines each list at the end has.
const MOST_LISTED: usize = 5;
/// How many accounts with the same password, and how many owners, a line names.
const MOST_NAMED: usize = 2;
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
    gaps::gaps(report, out)?;
    if report.skipped.len() + report.not_followed.len() + report.notices.len() > 0 {
        writeln!(out)?;
    }
    let most = if is_verbose { usize::MAX } else { MOST_LISTED };
    let rotation = report.rotation.iter().map(rotation_line);
    first_few("Secrets to change, the most widespread first", rotation, most, out)?;
    first_few("Secure Store applications in use", report.sso.iter().map(sso_line), most, out)?;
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

fn rotation_line(entry: &Rotation) -> String {
    let mut line = format!("{}: {}", entry.account, wording::spread(entry));
    line.extend(wording::same_password(entry, MOST_NAMED).map(|words| format!("; {words}")));
    line.extend(wording::owners(entry, MOST_NAMED).map(|words| format!("; {words}")));
    line
}

fn sso_line(entry: &SsoUse) -> String {
    format!("{}: {}", entry.app_id, wording::count(entry.files.len(), "file"))
}

fn first_few(
    heading: &str,
    lines: impl ExactSizeIterator<Item = String>,
    most: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = lines.len();
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "{BOLD}{heading}{BOLD:#}")?;
    for line in lines.take(most) {
        writeln!(out, "  {}", printable(&line))?;
    }
    if count > most {
        let more = wording::grouped(count - most);
        writeln!(out, "  {DIM}and {more} more; --verbose lists all{DIM:#}")?;
    }
    writeln!(out)
}
