//! `connlint fix`.

use std::path::PathBuf;

use clap::Args;
use connlint_fix::{Destination, Fixer, Repairer};
use connlint_report::{csv, text};
use connlint_scan::{Error, Inputs, Options, Scanner, Status};

use crate::built_in;
use crate::flags::{PathFlags, VerdictFlags};
use crate::output::{self, Colours};
use crate::output_file::OutputFile;
use crate::pipeline::Pipeline;

const EXAMPLES: &str = "\
Examples:
  connlint fix Finance                          show what would change
  connlint fix Finance --output-dir repaired    write copies, to try them first
  connlint fix Finance --write --rotation rotation.csv

Exit codes:
  0  no failing finding is left in the scanned files
  1  one is, as always without --write
  2  wrong arguments or configuration, a missing path, or a file that could not be written
  3  no failing finding is left, but something was unreadable";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Replace the files
    #[arg(long, conflicts_with = "output_dir")]
    write: bool,
    /// Write repaired copies below this folder, and leave the originals
    #[arg(long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
    /// Also make the edits after which a refresh needs a person
    #[arg(long = "unsafe")]
    allows_unsafe: bool,
    #[command(flatten)]
    verdict: VerdictFlags,
    #[command(flatten)]
    input: PathFlags,
}

pub fn run(arguments: Arguments) -> Result<Status, Error> {
    let Arguments { write, output_dir, allows_unsafe, verdict, input } = arguments;
    let (paths, options) = input.resolve()?;
    let options = Options { shows_all_failures: true, ..verdict.add_to(options) };
    let verifier = Scanner::new(built_in::rules(), &options.for_verifying(), &paths)?;
    let pipeline = Pipeline::new(Inputs::Paths(paths), &options)?;
    verdict.rotation.iter().try_for_each(|path| pipeline.check_report_file(path))?;
    let rotation = verdict.rotation.as_deref().map(OutputFile::new).transpose()?;
    let mut scan = pipeline.scan()?;
    // The list comes first, because no later scan finds a secret that has been removed.
    if let Some(file) = rotation {
        file.write(Colours::None, |out| csv::rotation(&scan.report, out))?;
    }

    let destination = match output_dir {
        Some(folder) => Destination::Folder(folder),
        None if write => Destination::InPlace,
        None => Destination::Nowhere,
    };
    let repairer = Repairer::new(verifier, allows_unsafe, !options.no_ignores);
    let outcome = Fixer { repairer, destination }.run(&scan.report);
    outcome.failures.iter().for_each(|failure| output::complain("error", failure));
    output::to_stdout(Colours::ForTerminal, |out| text::fixes(&scan.report, &outcome.fixes, out))?;
    scan.has_failing_findings = outcome.has_failing_findings;
    Ok(if outcome.failures.is_empty() { scan.status() } else { Status::Misuse })
}
