//! One file a command.

pub mod baseline;
pub mod completions;
pub mod inventory;
pub mod rules;
pub mod scan;

use std::io::{self, Write};

use connlint_model::Report;
use connlint_scan::{Error, Inputs, Options, Scan, Scanner, Status};

use crate::output::OutputFile;
use crate::{built_in_rules, output, progress};

/// Runs a scan, and names the paths that do not exist.
fn run_scan(inputs: &Inputs, options: &Options) -> Result<(Scanner, Scan), Error> {
    let scanner = Scanner::new(built_in_rules(), options, inputs.paths())?;
    let scan = progress::scan(&scanner, inputs)?;
    scan.missing.iter().for_each(|error| output::complain("error", error));
    Ok((scanner, scan))
}

/// For an output that has no room for what was skipped.
fn gaps_to_stderr(report: &Report) {
    _ = connlint_report::text::gaps(report, &mut anstream::stderr().lock());
}

/// Writes each file, then standard output. One that fails does not cost the others. Returns the
/// scan's status, unless one did.
fn publish<F: Copy + PartialEq>(
    scan: Scan,
    files: &[(OutputFile, F)],
    stdout: F,
    coloured: F,
    mut write: impl FnMut(F, &Report, &mut dyn Write) -> io::Result<()>,
) -> Status {
    let mut written: Vec<_> = files
        .iter()
        .map(|(file, format)| {
            file.write(*format == coloured, |out| write(*format, &scan.report, out))
        })
        .collect();
    written.push(output::to_stdout(stdout == coloured, |out| write(stdout, &scan.report, out)));
    let failures = written
        .into_iter()
        .filter_map(Result::err)
        .inspect(|error| output::complain("error", error));
    let status = if failures.count() > 0 { Status::Misuse } else { scan.status() };
    // The process is about to end, and freeing a large report piece by piece takes time.
    std::mem::forget(scan);
    status
}
