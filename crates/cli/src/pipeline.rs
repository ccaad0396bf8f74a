//! A scan, and the checks that come before it.

use std::path::{Path, PathBuf};

use connlint_scan::{CONFIG_NAME, Error, Inputs, Options, Scan, Scanner, is_baseline};

use crate::{built_in, output, progress};

pub struct Pipeline {
    pub scanner: Scanner,
    inputs: Inputs,
}

impl Pipeline {
    pub fn new(inputs: Inputs, options: &Options) -> Result<Self, Error> {
        Ok(Self { scanner: Scanner::new(built_in::rules(), options, inputs.paths())?, inputs })
    }

    /// Fails if writing a report to `output` would replace anything of the user's.
    pub fn check_report_file(&self, output: &Path) -> Result<(), Error> {
        self.check_baseline_file(output)?;
        if is_baseline(output) {
            return Err(Error::at(output, "connlint never writes a report over a baseline"));
        }
        Ok(())
    }

    /// Fails if writing to `output` would replace a setting, or a file that is scanned.
    pub fn check_baseline_file(&self, output: &Path) -> Result<(), Error> {
        let Ok(real) = output.canonicalize() else { return Ok(()) };
        let is_output = |path: &PathBuf| path.canonicalize().is_ok_and(|path| path == real);
        if self.scanner.setting_files().iter().any(is_output) || real.ends_with(CONFIG_NAME) {
            return Err(Error::at(output, "connlint never writes over its own settings"));
        }
        let mut namesakes =
            self.inputs.paths().iter().filter(|input| input.file_name() == output.file_name());
        if namesakes.any(is_output) || self.is_connection_file(&real) {
            return Err(Error::at(output, "connlint never writes over a file that it scans"));
        }
        Ok(())
    }

    /// A report on `Ledger.udl` may well be called `Ledger.udl.txt`, and quote a connection string.
    fn is_connection_file(&self, path: &Path) -> bool {
        let is_report =
            || std::fs::read(path).is_ok_and(|bytes| connlint_report::is_report(&bytes));
        self.scanner.is_scanned_format(path) && !is_report() && !is_baseline(path)
    }

    /// Runs the scan, and names the paths that do not exist.
    pub fn scan(&self) -> Result<Scan, Error> {
        let scan = progress::scan(&self.scanner, &self.inputs)?;
        scan.missing.iter().for_each(|error| output::complain("error", error));
        Ok(scan)
    }
}
