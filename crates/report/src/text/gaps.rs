//! What a scan did not see.

use std::io::{self, Write};

use connlint_model::{Report, Severity, SkipKind, Skipped, printable};

use super::style::{BOLD, DIM, colour};
use crate::places;
use crate::wording::{NOT_FOLLOWED, NOT_FOLLOWED_REASON};

/// What was not inspected, and the notices.
pub fn gaps(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    report.skipped.iter().try_for_each(|one| skipped(one, out))?;
    for location in &report.not_followed {
        writeln!(
            out,
            "{DIM}{NOT_FOLLOWED}{DIM:#}  {}: {NOT_FOLLOWED_REASON}",
            printable(&location.path)
        )?;
    }
    for notice in &report.notices {
        writeln!(out, "{BOLD}note:{BOLD:#} {}", printable(notice))?;
    }
    Ok(())
}

pub(super) fn skipped(
    Skipped { location, kind, reason }: &Skipped,
    out: &mut dyn Write,
) -> io::Result<()> {
    let style = if *kind == SkipKind::Unreadable { colour(Severity::Medium) } else { DIM };
    let place = places::whole(location);
    writeln!(out, "{style}{kind}{style:#}  {}: {}", printable(&place), printable(reason))
}

/// The same, with a blank line after it if there is any.
pub(super) fn block(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    gaps(report, out)?;
    let lines = report.skipped.len() + report.not_followed.len() + report.notices.len();
    if lines > 0 { writeln!(out) } else { Ok(()) }
}
