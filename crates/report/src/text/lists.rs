//! The lists at the end of a report.

use std::io::{self, Write};

use connlint_model::{Report, Rotation, SsoUse, printable};

use super::style::{BOLD, DIM};
use crate::wording;

/// How many accounts with the same password, and how many owners, a line names.
const MOST_NAMED: usize = 2;

/// At most `most` of the secrets to change.
pub(super) fn rotation(
    heading: &str,
    report: &Report,
    most: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    first_few(heading, report.rotation.iter().map(rotation_line), most, out)
}

/// At most `most` of the Secure Store's applications.
pub(super) fn secure_store(report: &Report, most: usize, out: &mut dyn Write) -> io::Result<()> {
    first_few("Secure Store applications in use", report.sso.iter().map(sso_line), most, out)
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
    Ok(())
}
