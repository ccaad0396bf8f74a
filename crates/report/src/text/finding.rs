//! One finding in full.

use std::io::{self, Write};

use connlint_model::{Finding, printable};

use super::style::{BOLD, DIM, colour};
use crate::{places, wording};

pub(super) fn in_full(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    with_reason_left(finding, None, out)
}

/// With the reason why `connlint fix` has left it, if it has.
pub(super) fn with_reason_left(
    finding: &Finding,
    reason: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Finding { rule, location, .. } = finding;
    let style = colour(rule.severity);
    let standing = finding.standing.map(|standing| format!("  ({standing})")).unwrap_or_default();
    writeln!(
        out,
        "{style}{}{style:#}  {BOLD}{}{BOLD:#}  {}{standing}",
        rule.severity,
        rule.id,
        printable(&places::headline(finding))
    )?;
    writeln!(out, "  {}", printable(&finding.message))?;
    if let Some(excerpt) = &finding.excerpt {
        writeln!(out, "    {DIM}{}{DIM:#}", printable(excerpt))?;
    }
    let stored_at = (!places::is_plain_file(location)).then(|| places::route(location));
    let details = [
        ("at", stored_at.as_deref()),
        ("commit", location.commit.as_deref()),
        ("owner", finding.owner.as_deref()),
        ("left", reason),
        ("fix", Some(rule.fix.as_str())),
        ("how", finding.repair.as_deref()),
    ];
    for (label, text) in details {
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            writeln!(out, "  {DIM}{label}:{DIM:#} {}", printable(text))?;
        }
    }
    writeln!(out)
}

/// The rule and the place on one line, after a word that says what has become of it.
pub(super) fn in_short(label: &str, finding: &Finding) -> String {
    let commit = finding.location.commit.as_ref().map(|commit| format!(" in commit {commit}"));
    let place = places::headline(finding) + &commit.unwrap_or_default();
    let owner = finding.owner.as_ref().map(|owner| format!("; {}", wording::owner(owner)));
    let line = format!("{}  {place}{}", finding.rule.id, owner.unwrap_or_default());
    format!("{DIM}{label}{DIM:#}  {}", printable(&line))
}
