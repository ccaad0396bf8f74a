//! `connlint scan`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use connlint_model::{Named, Report, Severity};
use connlint_report::text::{self, Verbosity};
use connlint_report::{csv, github, html, json, junit, sarif};
use connlint_scan::{Error, Options, Status};

use crate::flags::{InputFlags, VerdictFlags};
use crate::pipeline::Pipeline;
use crate::reports::{self, Outputs, ReportFormat};

const EXAMPLES: &str = "\
Examples:
  connlint scan Finance \"Data Connections.zip\"
  connlint scan --output connlint.sarif --output audit.html
  connlint scan --baseline connlint-baseline.json
  connlint scan dumps/december --since november.json --rotation rotation.csv
  connlint scan --history --range origin/main..HEAD
  connlint scan --files-from changed.txt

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
    /// Also write a report to this .txt, .json, .sarif, .html, .csv or .xml (JUnit) file; repeatable
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Also write a SARIF report to this file, whatever it is called
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,

    /// Compare with this earlier JSON report: what is new, still open and fixed
    #[arg(long, value_name = "FILE")]
    since: Option<PathBuf>,

    /// As text, show every finding in full, and each file that was inspected
    #[arg(long, short, conflicts_with = "quiet")]
    verbose: bool,
    /// As text, show only what fails the scan
    #[arg(long, short)]
    quiet: bool,
    /// Show findings from this level up: info, low, medium or high [default: low]
    #[arg(long, value_name = "LEVEL", value_parser = Severity::from_name)]
    min_severity: Option<Severity>,
    #[command(flatten)]
    verdict: VerdictFlags,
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
    Github,
    #[value(alias = "xml")]
    Junit,
    #[value(skip)]
    Rotation,
}

impl ReportFormat for Format {
    const EXTENSIONS: &str = ".txt, .json, .sarif, .html, .csv or .xml";
    const COLOURED: Self = Self::Text;

    fn write(
        self,
        report: &Report,
        verbosity: Verbosity,
        out: &mut dyn Write,
    ) -> io::Result<Vec<String>> {
        match self {
            Self::Text => text::findings(report, verbosity, out)?,
            Self::Json => json::findings(report, out)?,
            Self::Sarif => return sarif::findings(report, &variable, out),
            Self::Html => html::findings(report, out)?,
            Self::Csv => csv::findings(report, out)?,
            Self::Github => github::findings(report, out)?,
            Self::Junit => junit::findings(report, out)?,
            Self::Rotation => csv::rotation(report, out)?,
        }
        Ok(Vec::new())
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Arguments {
    fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        }
    }

    fn outputs(&self) -> Result<Outputs<Format>, Error> {
        let mut outputs = Outputs::new(self.format, &self.output)?;
        for (path, format) in
            [(&self.sarif, Format::Sarif), (&self.verdict.rotation, Format::Rotation)]
        {
            path.iter().try_for_each(|path| outputs.add(path, format))?;
        }
        Ok(outputs)
    }
}

pub fn run(arguments: Arguments) -> Result<Status, Error> {
    let verbosity = arguments.verbosity();
    let outputs = arguments.outputs()?;
    let (inputs, options) = arguments.input.resolve()?;
    let options = Options {
        min_severity: arguments.min_severity,
        since: arguments.since,
        inventory: outputs.includes(Format::Html),
        list_inspected: arguments.verbose,
        ..arguments.verdict.add_to(options)
    };
    let pipeline = Pipeline::new(inputs, &options)?;
    let mut files =
        arguments.output.iter().chain(&arguments.sarif).chain(&arguments.verdict.rotation);
    files.try_for_each(|path| pipeline.check_report_file(path))?;
    let scan = pipeline.scan()?;
    // The process is about to end, and freeing the rules piece by piece takes time.
    std::mem::forget(pipeline);
    if arguments.format == Format::Csv {
        reports::gaps_to_stderr(&scan.report);
    }
    Ok(outputs.publish(scan, verbosity))
}
