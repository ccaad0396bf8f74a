//! What a scan did not see.

use std::io::{self, Write};

use connlint_model::{Location, Report, Severity, SkipKind, Skipped, printable};

use super::style::{BOLD, DIM, colour};
use crate::wording::{NOT_FOLLOWED, NOT_FOLLOWED_REASON};

/// What was not inspected, and the notices.
pub fn gaps(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for Skipped { location, kind, reason } in &report.skipped {
        let style = if *kind == SkipKind::Unreadable { colour(Severity::Medium) } else { DIM };
        writeln!(
            out,
            "{style}{kind}{style:#}  {}: {}",
            printable(&place(location)),
            printable(reason)
        )?;
    }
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

fn place(location: &Location) -> String {
    let mut place = location.url().map(|url| format!("{url} at ")).unwrap_or_default();
    place += &location.route();
    place.extend(location.commit.iter().map(|commit| format!(" in commit {commit}")));
    place
}
