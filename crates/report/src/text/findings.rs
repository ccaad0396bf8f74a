//! Each finding, then what to change, then the counts.

use std::io::{self, Write};

use connlint_model::{Finding, Report, Rotation, SsoUse, printable};

use super::gaps::gaps;
use super::style::{BOLD, DIM, colour};
use crate::wording;

/// How many lines each list at the end has.
const MOST_LISTED: usize = 5;
/// How many accounts with the same password a line names.
const MOST_SHARING: usize = 2;

/// What `connlint scan` prints.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    report.findings.iter().try_for_each(|one| finding(one, out))?;
    gaps(report, out)?;
    if report.skipped.len() + report.not_followed.len() + report.notices.len() > 0 {
        writeln!(out)?;
    }
    first_few(
        "Secrets to change, the most widespread first",
        &report.rotation,
        rotation_line,
        out,
    )?;
    first_few("Secure Store applications in use", &report.sso, sso_line, out)?;
    writeln!(out, "{BOLD}{}{BOLD:#}", wording::findings(report))?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn finding(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let Finding { rule, location, item, .. } = finding;
    let style = colour(rule.severity);
    // A person looks for a SharePoint document by its URL, so that comes first.
    let place = wording::place(location);
    let headline = match (location.url(), location.version()) {
        (Some(url), Some(version)) => format!("{url} (version {version})"),
        (Some(url), None) => url.to_owned(),
        (None, _) => place.clone(),
    };
    let within =
        if location.url().is_some() { format!("{item} at {place}") } else { item.to_string() };
    writeln!(
        out,
        "{style}{}{style:#}  {BOLD}{}{BOLD:#}  {}",
        rule.severity,
        rule.id,
        printable(&headline)
    )?;
    writeln!(out, "  {}", printable(&finding.message))?;
    if let Some(excerpt) = &finding.excerpt {
        writeln!(out, "    {DIM}{}{DIM:#}", printable(excerpt))?;
    }
    detail("in", &within, out)?;
    detail("commit", location.commit.as_deref().unwrap_or_default(), out)?;
    detail("fix", &rule.fix, out)?;
    writeln!(out)
}

fn detail(label: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {DIM}{label}:{DIM:#} {}", printable(text))
}

fn rotation_line(entry: &Rotation) -> String {
    let mut line = format!("{}: {}", entry.account, wording::count(entry.files.len(), "file"));
    line.extend(wording::same_password(entry, MOST_SHARING).map(|words| format!("; {words}")));
    line
}

fn sso_line(entry: &SsoUse) -> String {
    format!("{}: {}", entry.app_id, wording::count(entry.files.len(), "file"))
}

fn first_few<T>(
    heading: &str,
    entries: &[T],
    line: fn(&T) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    writeln!(out, "{BOLD}{heading}{BOLD:#}")?;
    for entry in entries.iter().take(MOST_LISTED) {
        writeln!(out, "  {}", printable(&line(entry)))?;
    }
    if entries.len() > MOST_LISTED {
        let more = wording::grouped(entries.len() - MOST_LISTED);
        writeln!(out, "  {DIM}and {more} more; the JSON and HTML reports list all{DIM:#}")?;
    }
    writeln!(out)
}
