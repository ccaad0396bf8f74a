//! `connlint baseline`.

use std::path::PathBuf;

use clap::Args;
use connlint_model::{Severity, printable};
use connlint_scan::{Error, FailOn, Options, Status};

use crate::arguments::InputFlags;
use crate::output::{self, OutputFile};

const EXAMPLES: &str = "\
Examples:
  connlint baseline --output connlint-baseline.json
  connlint scan --baseline connlint-baseline.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The baseline file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Accept findings from this level up
    #[arg(long, value_name = "LEVEL", default_value_t = Severity::Info)]
    min_severity: Severity,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(Arguments { output, min_severity, input }: Arguments) -> Result<Status, Error> {
    let (inputs, options) = input.resolve()?;
    let name = printable(&output.to_string_lossy()).into_owned();
    let file = OutputFile::new(output, inputs.paths())?;
    let options = Options {
        min_severity: Some(min_severity),
        fail_on: Some(FailOn(None)),
        no_baseline: true,
        ..options
    };
    let (scanner, scan) = super::run_scan(&inputs, &options)?;
    // A mistyped path must not cost the team the entries that it has.
    if !scan.missing.is_empty() {
        return Ok(Status::Misuse);
    }
    super::gaps_to_stderr(&scan.report);
    file.write(false, |out| out.write_all(scanner.baseline(&scan.report).as_bytes()))?;
    let accepted = connlint_report::text::totals(&scan.report);
    output::to_stdout(false, |out| {
        writeln!(
            out,
            "{accepted}\nWritten to {name}. Scan with --baseline {name} to see only new findings."
        )
    })?;
    Ok(scan.status())
}
