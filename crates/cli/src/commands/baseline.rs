//! `connlint baseline`.

use std::path::PathBuf;

use clap::Args;
use connlint_model::{Named, Severity, printable};
use connlint_report::text;
use connlint_scan::{BaselineTask, Error, FailOn, Options, Scan, Status};

use crate::flags::InputFlags;
use crate::output::{self, Colours};
use crate::output_file::OutputFile;
use crate::pipeline::Pipeline;
use crate::reports;

const EXAMPLES: &str = "\
Examples:
  connlint baseline --output connlint-baseline.json
  connlint scan --baseline connlint-baseline.json
  connlint baseline --prune --output connlint-baseline.json";

const NO_BASELINE: &str = "the configuration names no baseline to prune; name it with --output";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The baseline file to write; its entries for paths that are not scanned are kept
    #[arg(long, short, value_name = "FILE", required_unless_present = "prune")]
    output: Option<PathBuf>,
    /// Only drop the stale entries, from the configuration's baseline unless --output names one
    #[arg(long)]
    prune: bool,
    /// Accept findings from this level up
    #[arg(long, value_name = "LEVEL", default_value_t = Severity::Info, value_parser = Severity::from_name)]
    min_severity: Severity,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(Arguments { output, prune, min_severity, input }: Arguments) -> Result<Status, Error> {
    let (inputs, options) = input.resolve()?;
    let options = Options {
        min_severity: Some(min_severity),
        fail_on: Some(FailOn(None)),
        baseline: output,
        baseline_task: if prune { BaselineTask::Prune } else { BaselineTask::Rewrite },
        no_owners: true,
        ..options
    };
    let pipeline = Pipeline::new(inputs, &options)?;
    let output = pipeline.scanner.baseline_file().ok_or(Error::Other(NO_BASELINE.into()))?;
    pipeline.check_baseline_file(output)?;
    let file = OutputFile::new(output)?;
    let scan = pipeline.scan()?;
    // A mistyped path must not cost the team the entries that it has.
    if !scan.missing.is_empty() {
        return Ok(Status::Misuse);
    }
    reports::gaps_to_stderr(&scan.report);
    let baseline = pipeline.scanner.baseline(&scan);
    file.write(Colours::None, |out| out.write_all(baseline.as_bytes()))?;

    let name = printable(&output.to_string_lossy()).into_owned();
    let words = if prune { pruned(&scan, &name) } else { rewritten(&scan, &name) };
    output::to_stdout(Colours::None, |out| writeln!(out, "{words}"))?;
    Ok(scan.status())
}

fn pruned(scan: &Scan, name: &str) -> String {
    let dropped = scan.report.summary.stale_baseline_entries;
    format!("Stale entries dropped from {name}: {dropped}. Entries kept: {}.", scan.kept_entries())
}

fn rewritten(scan: &Scan, name: &str) -> String {
    let advice =
        format!("Written to {name}. Scan with --baseline {name} to see only new findings.");
    let kept = match scan.kept_entries() {
        0 => String::new(),
        count => format!("\nEntries kept for other paths and rules: {count}"),
    };
    format!("{}{kept}\n{advice}", text::totals(&scan.report))
}
