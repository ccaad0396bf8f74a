//! `connlint scan`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use connlint_model::{Named, Report, Severity};
use connlint_report::{csv, html, json, sarif, text};
use connlint_scan::{Error, FailOn, Options, Status};

use crate::flags::InputFlags;
use crate::pipeline::Pipeline;
use crate::reports::{self, Outputs, ReportFormat};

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
    /// Also write a SARIF report to this file, whatever it is called
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
    /// Show findings from this level up: info, low, medium or high [default: low]
    #[arg(long, value_name = "LEVEL", value_parser = Severity::from_name)]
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

impl ReportFormat for Format {
    const EXTENSIONS: &str = ".txt, .json, .sarif, .html or .csv";
    const COLOURED: Self = Self::Text;

    fn write(self, report: &Report, out: &mut dyn Write) -> io::Result<Vec<String>> {
        match self {
            Self::Text => text::findings(report, out)?,
            Self::Json => json::findings(report, out)?,
            Self::Sarif => return sarif::findings(report, &variable, out),
            Self::Html => html::findings(report, out)?,
            Self::Csv => csv::findings(report, out)?,
        }
        Ok(Vec::new())
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

pub fn run(arguments: Arguments) -> Result<Status, Error> {
    let Arguments { format, output, sarif, min_severity, fail_on, baseline, no_ignores, input } =
        arguments;
    let (inputs, options) = input.resolve()?;
    let mut outputs = Outputs::new(format, &output)?;
    if let Some(path) = &sarif {
        outputs.add(path, Format::Sarif)?;
    }
    let inventory = outputs.includes(Format::Html);
    let pipeline = Pipeline::new(
        inputs,
        &Options { min_severity, fail_on, baseline, no_ignores, inventory, ..options },
    )?;
    output.iter().chain(&sarif).try_for_each(|path| pipeline.check_report_file(path))?;
    let scan = pipeline.scan()?;
    if format == Format::Csv {
        reports::gaps_to_stderr(&scan.report);
    }
    Ok(outputs.publish(scan))
}
