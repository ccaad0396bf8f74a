//! Reports for people at a terminal. They always carry colour; the writer strips it where it
//! does not belong.

mod inventory;
pub mod rules;

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use connlint_model::{Finding, Report, Severity, SkipKind, printable};

use crate::wording;
pub use crate::wording::findings as totals;
pub use inventory::inventory;

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const MOST_ACCOUNTS: usize = 5;

fn style(severity: Severity) -> Style {
    match severity {
        Severity::High => AnsiColor::Red.on_default().bold(),
        Severity::Medium => AnsiColor::Yellow.on_default().bold(),
        Severity::Low => AnsiColor::Cyan.on_default(),
        Severity::Info => DIM,
    }
}

pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    report.findings.iter().try_for_each(|one| finding(one, out))?;
    gaps(report, out)?;
    if !report.skipped.is_empty() || !report.notices.is_empty() {
        writeln!(out)?;
    }
    rotation(report, out)?;
    writeln!(out, "{BOLD}{}{BOLD:#}", wording::findings(report))?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn finding(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let Finding { rule, location, .. } = finding;
    let (colour, place) = (style(rule.severity), wording::place(location));
    let (lead, within) = match (location.url(), wording::version(location)) {
        (Some(url), Some(version)) => {
            (format!("{url} (version {version})"), format!("{} at {place}", finding.item))
        }
        (Some(url), None) => (url.to_owned(), format!("{} at {place}", finding.item)),
        (None, _) => (place, finding.item.clone()),
    };
    writeln!(
        out,
        "{colour}{}{colour:#}  {BOLD}{}{BOLD:#}  {}",
        rule.severity,
        rule.id,
        printable(&lead)
    )?;
    writeln!(out, "  {}", printable(&finding.message))?;
    if let Some(excerpt) = &finding.excerpt {
        writeln!(out, "    {DIM}{}{DIM:#}", printable(excerpt))?;
    }
    for (label, text) in
        [("in", Some(&*within)), ("commit", location.commit.as_deref()), ("fix", Some(&*rule.fix))]
    {
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            writeln!(out, "  {DIM}{label}:{DIM:#} {}", printable(text))?;
        }
    }
    writeln!(out)
}

/// What was not inspected, and the notices.
pub fn gaps(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for skipped in &report.skipped {
        let (kind, location) = (skipped.skip.kind, &skipped.location);
        let colour = if kind == SkipKind::Unreadable { style(Severity::Medium) } else { DIM };
        let mut place = location
            .url()
            .map_or_else(|| location.route(), |url| format!("{url} at {}", location.route()));
        place.extend(location.commit.iter().map(|commit| format!(" in commit {commit}")));
        writeln!(
            out,
            "{colour}{kind}{colour:#}  {}: {}",
            printable(&place),
            printable(&skipped.skip.reason)
        )?;
    }
    report
        .notices
        .iter()
        .try_for_each(|notice| writeln!(out, "{BOLD}note:{BOLD:#} {}", printable(notice)))
}

fn rotation(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if !report.rotation.is_empty() {
        writeln!(out, "{BOLD}Secrets to change, the most widespread first{BOLD:#}")?;
        let lines = report.rotation.iter().map(|entry| {
            let shared = wording::same_password(entry, 2).map(|words| format!("; {words}"));
            format!(
                "{}: {}{}",
                entry.account,
                wording::count(entry.files.len(), "file"),
                shared.unwrap_or_default()
            )
        });
        first_few(lines, out)?;
    }
    if !report.sso.is_empty() {
        writeln!(out, "{BOLD}Secure Store applications in use{BOLD:#}")?;
        first_few(
            report.sso.iter().map(|entry| {
                format!("{}: {}", entry.app_id, wording::count(entry.files.len(), "file"))
            }),
            out,
        )?;
    }
    Ok(())
}

fn first_few(
    mut lines: impl ExactSizeIterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    lines
        .by_ref()
        .take(MOST_ACCOUNTS)
        .try_for_each(|line| writeln!(out, "  {}", printable(&line)))?;
    if lines.len() > 0 {
        writeln!(
            out,
            "  {DIM}and {} more; the JSON and HTML reports list all{DIM:#}",
            wording::grouped(lines.len())
        )?;
    }
    writeln!(out)
}

/// Aligns every column but the last. The first row is the heading.
fn table<const N: usize>(rows: &[[String; N]], out: &mut dyn Write) -> io::Result<()> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(40)
    });
    for (index, row) in rows.iter().enumerate() {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        let style = if index == 0 { BOLD } else { Style::new() };
        writeln!(out, "{style}{}{style:#}", cells.join("  ").trim_end())?;
    }
    Ok(())
}
