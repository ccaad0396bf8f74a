//! `connlint inventory`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use connlint_model::{Hidden, Report, Severity};
use connlint_report::text::{self, Verbosity};
use connlint_report::{csv, json};
use connlint_scan::{Error, FailOn, Options, Status};

use crate::flags::InputFlags;
use crate::pipeline::Pipeline;
use crate::reports::{self, Outputs, ReportFormat};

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

impl ReportFormat for Format {
    const EXTENSIONS: &str = ".txt, .json or .csv";
    const COLOURED: Self = Self::Table;

    fn write(self, report: &Report, _: Verbosity, out: &mut dyn Write) -> io::Result<Vec<String>> {
        match self {
            Self::Table => text::inventory(report, out)?,
            Self::Json => json::inventory(report, out)?,
            Self::Csv => csv::inventory(report, out)?,
        }
        Ok(Vec::new())
    }
}

pub fn run(Arguments { format, output, input }: Arguments) -> Result<Status, Error> {
    let (inputs, options) = input.resolve()?;
    let outputs = Outputs::new(format, &output)?;
    let options = Options {
        min_severity: Some(Severity::High),
        fail_on: Some(FailOn(None)),
        no_baseline: true,
        no_owners: true,
        inventory: true,
        ..options
    };
    let pipeline = Pipeline::new(inputs, &options)?;
    output.iter().try_for_each(|path| pipeline.check_report_file(path))?;
    let mut scan = pipeline.scan()?;
    // An ignore hides findings, never a connection.
    scan.report.summary.hidden = Hidden::default();
    if format == Format::Csv {
        reports::gaps_to_stderr(&scan.report);
    }
    Ok(outputs.publish(scan, Verbosity::Normal))
}
