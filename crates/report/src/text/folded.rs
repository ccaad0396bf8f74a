//! The findings that fail nothing, as a line for each rule and server.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use connlint_model::{Finding, Standing, printable};

use super::style::{BOLD, DIM, colour};
use crate::wording;

pub(super) fn lines(findings: &[&Finding], out: &mut dyn Write) -> io::Result<()> {
    if findings.is_empty() {
        return Ok(());
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for &finding in findings {
        let server = finding.server.as_deref().map(str::to_lowercase);
        let key = (Reverse(finding.rule.severity), &finding.rule.id, server);
        groups.entry(key).or_default().push(finding);
    }
    for ((Reverse(severity), id, _), group) in &groups {
        let style = colour(*severity);
        writeln!(
            out,
            "{style}{severity}{style:#}  {BOLD}{id}{BOLD:#}  {}",
            printable(&summary(group))
        )?;
    }
    writeln!(out, "{DIM}--verbose shows these in full{DIM:#}\n")
}

/// Such as `db7: 3 findings in 2 files, 1 new`. A single file is named.
fn summary(group: &[&Finding]) -> String {
    let server = group.first().and_then(|finding| finding.server.as_ref());
    let server = server.map(|server| format!("{server}: ")).unwrap_or_default();
    let files: BTreeSet<_> = group.iter().map(|finding| finding.location.file()).collect();
    let only_file = files.first().filter(|_| files.len() == 1).cloned();
    let files = only_file.unwrap_or_else(|| wording::count(files.len(), "file"));
    let new = group.iter().filter(|finding| finding.standing == Some(Standing::New)).count();
    let new = if new == 0 { String::new() } else { format!(", {} new", wording::grouped(new)) };
    format!("{server}{} in {files}{new}", wording::count(group.len(), "finding"))
}
