//! What `connlint fix` has changed or would change, what it leaves, and which secrets to change.

use std::io::{self, Write};

use connlint_model::{Change, FileFix, Finding, Fixes, Report, Treatment, printable};

use super::style::{BOLD, DIM, colour};
use super::{finding, gaps, lists};
use crate::{places, wording};

const STILL_EXPOSED: &str =
    "Secrets to change, because older versions, backups and git history still hold them";

/// What `connlint fix` prints.
pub fn fixes(report: &Report, fixes: &Fixes, out: &mut dyn Write) -> io::Result<()> {
    for file in fixes.files.iter().filter(|file| file.is_changed()) {
        changes(report, file, fixes.is_preview, out)?;
    }
    let mut left = 0;
    for (index, treatment) in fixes.files.iter().flat_map(|file| &file.treatments) {
        let finding = &report.findings[*index];
        if let Treatment::Left(reason) = treatment
            && (report.fails(finding) || finding.rule.edit.is_some())
        {
            finding::with_reason_left(finding, Some(&reason.to_string()), out)?;
            left += 1;
        }
    }
    gaps::block(report, out)?;
    writeln!(out, "{BOLD}{}{BOLD:#}", totals(fixes, left))?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))?;
    if !report.rotation.is_empty() {
        writeln!(out)?;
    }
    lists::rotation(STILL_EXPOSED, report, usize::MAX, out)
}

fn changes(
    report: &Report,
    file: &FileFix,
    is_preview: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let verb = if is_preview { "would repair" } else { "repaired" };
    let copy = file.copy.as_ref().map(|copy| format!(" as {copy}")).unwrap_or_default();
    writeln!(out, "{BOLD}{verb}{BOLD:#}  {}", printable(&[file.path.as_str(), &copy].concat()))?;
    for (index, treatment) in &file.treatments {
        if let Treatment::Repaired(changes) = treatment {
            repaired(&report.findings[*index], changes, out)?;
        }
    }
    for &change in &file.side_effects {
        writeln!(out, "  {DIM}also:{DIM:#} {}", words(change))?;
    }
    writeln!(out)
}

fn repaired(finding: &Finding, changes: &[Change], out: &mut dyn Write) -> io::Result<()> {
    let style = colour(finding.rule.severity);
    let place = places::in_program(finding);
    writeln!(out, "  {style}{}{style:#}  {}", finding.rule.id, printable(&place))?;
    writeln!(out, "    {}", printable(&finding.message))?;
    if let Some(excerpt) = &finding.excerpt {
        writeln!(out, "      {DIM}{}{DIM:#}", printable(excerpt))?;
    }
    let edits: Vec<_> = changes.iter().copied().map(words).collect();
    writeln!(out, "    {DIM}edit:{DIM:#} {}", edits.join(", and "))
}

fn words(change: Change) -> &'static str {
    match change {
        Change::Removed => "remove it",
        Change::Replaced => "put a placeholder in its place",
        Change::SaveFlagCleared => "clear the flag that saves the password",
        Change::PermissionsReset => {
            "reset the queries' permissions to the defaults, from which they differed: privacy \
             levels are on, and the file has no level of its own"
        }
        Change::SecurityBindingsRemoved => {
            "remove the part SecurityBindings, which Power BI writes again when it saves"
        }
    }
}

fn totals(fixes: &Fixes, left: usize) -> String {
    let treatments = fixes.files.iter().flat_map(|file| &file.treatments);
    let repaired = treatments.filter(|(_, done)| matches!(done, Treatment::Repaired(_))).count();
    let files = wording::count(fixes.files.iter().filter(|file| file.is_changed()).count(), "file");
    let findings = wording::count(repaired, "finding");
    let left = wording::grouped(left);
    match (fixes.is_preview, repaired) {
        (_, 0) => format!("Nothing to repair, {left} left"),
        (false, _) => format!("{findings} repaired in {files}, {left} left"),
        (true, _) => format!(
            "{findings} can be repaired in {files}, {left} left. Nothing was written; add \
             --output-dir DIR or --write"
        ),
    }
}
