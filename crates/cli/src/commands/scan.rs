//! `connlint scan`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use connlint_model::{Report, Severity};
use connlint_report::{csv, html, json, sarif, text};
use connlint_scan::{Error, FailOn, Options, Status};

use crate::arguments::InputFlags;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  connlint scan Finance \"Data Connections.zip\"
  connlint scan --output connlint.sarif --output audit.html
  connlint scan --baseline connlint-baseline.json
  connlint scan --history --range origin/main..HEAD
  git ls-files -z | connlint scan --files-from -

Exit codes:
  0  nothing at or above --fail-on
  1  findings at or above it
  2  wrong arguments, configuration or rule file, a missing path, or a report that could not be written
  3  no failing finding, but something was unreadable";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The format of standard output
    #[arg(long, short, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,
    /// Also write a report to this .txt, .json, .sarif, .html or .csv file; repeatable
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Show findings from this level up: info, low, medium or high [default: low]
    #[arg(long, value_name = "LEVEL")]
    min_severity: Option<Severity>,
    /// Exit with 1 from this level up, or `never` [default: medium]
    #[arg(long, value_name = "LEVEL")]
    fail_on: Option<FailOn>,
    /// Hide the findings that this baseline accepts
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Show what comments, the configuration's ignores and the baseline would hide
    #[arg(long)]
    no_ignores: bool,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    Json,
    Sarif,
    #[value(alias = "htm")]
    Html,
    Csv,
}

pub fn run(arguments: Arguments) -> Result<Status, Error> {
    let Arguments { format, output, min_severity, fail_on, baseline, no_ignores, input } =
        arguments;
    let (inputs, options) = input.resolve()?;
    let files = output::report_files::<Format>(
        output,
        inputs.paths(),
        ".txt, .json, .sarif, .html or .csv",
    )?;
    let inventory =
        format == Format::Html || files.iter().any(|(_, format)| *format == Format::Html);
    let (_, scan) = super::run_scan(
        &inputs,
        &Options { min_severity, fail_on, baseline, no_ignores, inventory, ..options },
    )?;

    if format == Format::Csv {
        super::gaps_to_stderr(&scan.report);
    }
    let mut warnings = Vec::new();
    let status = super::publish(scan, &files, format, Format::Text, |format, report, out| {
        write(format, report, &mut warnings, out)
    });
    warnings.iter().for_each(|warning| output::complain("warning", warning));
    Ok(status)
}

fn write(
    format: Format,
    report: &Report,
    warnings: &mut Vec<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    match format {
        Format::Text => text::findings(report, out),
        Format::Json => json::findings(report, out),
        Format::Sarif => sarif::findings(report, &variable, out).map(|passed| *warnings = passed),
        Format::Html => html::findings(report, out),
        Format::Csv => csv::findings(report, out),
    }
}
