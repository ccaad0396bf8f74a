//! `connlint inventory`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use connlint_model::{Hidden, Report, Severity};
use connlint_report::{csv, json, text};
use connlint_scan::{Error, FailOn, Options, Status};

use crate::arguments::InputFlags;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  connlint inventory export.cmp
  connlint inventory Finance --output connections.csv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The format of standard output
    #[arg(long, short, value_enum, default_value_t = Format::Table, ignore_case = true)]
    format: Format,
    /// Also write the list to this .txt, .json or .csv file; repeatable
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    #[value(aliases = ["text", "txt"])]
    Table,
    Json,
    Csv,
}

pub fn run(Arguments { format, output, input }: Arguments) -> Result<Status, Error> {
    let (inputs, options) = input.resolve()?;
    let files = output::report_files::<Format>(output, inputs.paths(), ".txt, .json or .csv")?;
    let options = Options {
        min_severity: Some(Severity::High),
        fail_on: Some(FailOn(None)),
        no_baseline: true,
        inventory: true,
        ..options
    };
    let (_, mut scan) = super::run_scan(&inputs, &options)?;
    // An ignore hides findings, never a connection.
    scan.report.summary.hidden = Hidden::default();
    if format == Format::Csv {
        super::gaps_to_stderr(&scan.report);
    }
    Ok(super::publish(scan, &files, format, Format::Table, write))
}

fn write(format: Format, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Table => text::inventory(report, out),
        Format::Json => json::inventory(report, out),
        Format::Csv => csv::inventory(report, out),
    }
}
