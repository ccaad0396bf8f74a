//! The findings of an earlier report that are fixed, and those that could not be checked.

use std::io::{self, Write};

use connlint_model::{Finding, Report};

use super::finding::in_short;

/// Only the findings that pass `is_listed` get a line. The summary counts all.
pub(super) fn lists(
    report: &Report,
    is_listed: impl Fn(&&Finding) -> bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(follow_up) = &report.follow_up else { return Ok(()) };
    let fixed = follow_up.fixed.iter().filter(&is_listed).map(|finding| in_short("fixed", finding));
    block(fixed.collect(), out)?;
    let not_checked = follow_up.not_checked.iter().filter(|(finding, _)| is_listed(&finding));
    let line = |(finding, reason): &_| format!("{}: {reason}", in_short("not checked", finding));
    block(not_checked.map(line).collect(), out)
}

fn block(lines: Vec<String>, out: &mut dyn Write) -> io::Result<()> {
    if lines.is_empty() { Ok(()) } else { writeln!(out, "{}\n", lines.join("\n")) }
}
