//! Writes a scan's report to standard output and to files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use connlint_model::Report;
use connlint_report::text::Verbosity;
use connlint_scan::{Error, Scan, Status};

use crate::output::{self, Colours};
use crate::output_file::OutputFile;

/// For an output that has no room for what was skipped.
pub fn gaps_to_stderr(report: &Report) {
    _ = connlint_report::text::gaps(report, &mut anstream::stderr().lock());
}

/// The formats of one command. Their names are also the extensions that choose them.
pub trait ReportFormat: ValueEnum + Copy + PartialEq {
    /// For the error about any other extension.
    const EXTENSIONS: &str;
    /// The one that is written with colours.
    const COLOURED: Self;

    /// Returns warnings about what it wrote.
    fn write(
        self,
        report: &Report,
        verbosity: Verbosity,
        out: &mut dyn Write,
    ) -> io::Result<Vec<String>>;

    fn colours(self) -> Colours {
        if self == Self::COLOURED { Colours::ForTerminal } else { Colours::None }
    }
}

/// Where a report goes. It is checked before the scan, so that a mistake does not cost one.
pub struct Outputs<F> {
    stdout: F,
    files: Vec<(OutputFile, F)>,
}

impl<F: ReportFormat> Outputs<F> {
    pub fn new(stdout: F, paths: &[PathBuf]) -> Result<Self, Error> {
        let mut outputs = Self { stdout, files: Vec::new() };
        for path in paths {
            outputs.add(path, format_of(path)?)?;
        }
        Ok(outputs)
    }

    /// Adds a file whose name does not decide its format.
    pub fn add(&mut self, path: &Path, format: F) -> Result<(), Error> {
        self.files.push((OutputFile::new(path)?, format));
        Ok(())
    }

    pub fn includes(&self, format: F) -> bool {
        self.stdout == format || self.files.iter().any(|(_, of_file)| *of_file == format)
    }

    /// Writes each file, then standard output. One that fails does not cost the others. Returns
    /// the scan's status, unless one did.
    pub fn publish(&self, scan: Scan, verbosity: Verbosity) -> Status {
        let mut warnings = Vec::new();
        let mut write = |format: F, out: &mut dyn Write| {
            format.write(&scan.report, verbosity, out).map(|more| warnings.extend(more))
        };
        let mut failures = Vec::new();
        for (file, format) in &self.files {
            failures.extend(file.write(format.colours(), |out| write(*format, out)).err());
        }
        failures
            .extend(output::to_stdout(self.stdout.colours(), |out| write(self.stdout, out)).err());
        failures.iter().for_each(|failure| output::complain("error", failure));
        warnings.sort_unstable();
        warnings.dedup();
        warnings.iter().for_each(|warning| output::complain("warning", warning));
        let status = if failures.is_empty() { scan.status() } else { Status::Misuse };
        // The process is about to end, and freeing a large report piece by piece takes time.
        std::mem::forget(scan);
        status
    }
}

fn format_of<F: ReportFormat>(path: &Path) -> Result<F, Error> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let ignore_case = true;
    F::from_str(&extension, ignore_case).map_err(|_| {
        Error::at(path, format!("the extension must name a format: {}", F::EXTENSIONS))
    })
}
