//! What the command line asks of a scan.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use connlint_model::{Named, Severity};

use crate::windows::cloud::CloudFiles;

/// Each is 1024 times the one before.
const SIZE_UNITS: [&str; 5] = ["", "K", "M", "G", "T"];
const UNIT_FACTOR: u64 = 1024;

/// The flags. Where one is not given, the configuration decides.
#[derive(Clone, Default)]
pub struct Options {
    /// The configuration to use, instead of the one that would be found.
    pub config: Option<PathBuf>,
    /// Files and folders of rules, which are loaded after the configuration's.
    pub rules: Vec<PathBuf>,
    /// Rule ids, each of which may end in `*`.
    pub disable: Vec<String>,
    /// Runs the rules that the flags or the configuration disable, too.
    pub every_rule: bool,
    /// Path patterns, on top of the configuration's.
    pub exclude: Vec<String>,
    /// The lowest severity that is shown.
    pub min_severity: Option<Severity>,
    /// Shows a finding that fails the scan, however low it is.
    pub shows_all_failures: bool,
    /// The lowest severity that fails the scan.
    pub fail_on: Option<FailOn>,
    /// The baseline to use, instead of the configuration's.
    pub baseline: Option<PathBuf>,
    /// Leaves out the baseline that the configuration names.
    pub no_baseline: bool,
    /// What the scan is run to do with the baseline.
    pub baseline_task: BaselineTask,
    /// An earlier JSON report to compare with.
    pub since: Option<PathBuf>,
    /// Keeps the names of people out of the report.
    pub no_owners: bool,
    /// Shows what comments, the configuration and the baseline would hide.
    pub no_ignores: bool,
    /// A file of DPAPI master keys.
    pub binding_keys: Option<PathBuf>,
    /// Whether an opaque file makes the scan incomplete.
    pub strict: bool,
    /// Which online-only files are downloaded.
    pub cloud_files: Option<CloudFiles>,
    /// How many threads to use; one a core by default.
    pub jobs: Option<NonZeroUsize>,
    /// What one input file may cost.
    pub limits: LimitOverrides,
    /// Whether an output lists every connection.
    pub inventory: bool,
    /// Whether an output lists every file that was inspected.
    pub list_inspected: bool,
}

impl Options {
    /// The same rules and limits, for a scan that hides nothing and lists every connection.
    pub fn for_verifying(&self) -> Self {
        Self {
            min_severity: Some(Severity::Info),
            baseline: None,
            no_baseline: true,
            no_ignores: true,
            no_owners: true,
            inventory: true,
            ..self.clone()
        }
    }
}

/// What a scan does with its baseline.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BaselineTask {
    /// It hides the findings that the baseline accepts.
    #[default]
    Apply,
    /// It writes the baseline again, with today's findings. The file need not exist.
    Rewrite,
    /// It writes the baseline again, without its stale entries.
    Prune,
}

/// The lowest severity that fails a scan, if any does.
#[derive(Clone, Copy)]
pub struct FailOn(pub Option<Severity>);

impl FromStr for FailOn {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("never") {
            return Ok(Self(None));
        }
        let severity = Severity::from_name(text).map_err(|expected| expected + ", never")?;
        Ok(Self(Some(severity)))
    }
}

/// The [limits](connlint_model::Limits) that flags set.
#[derive(Clone, Copy, Default)]
pub struct LimitOverrides {
    /// `--max-depth`.
    pub depth: Option<u64>,
    /// `--max-part-size`.
    pub part_size: Option<u64>,
    /// `--max-members`.
    pub members: Option<u64>,
    /// `--max-total-size`.
    pub total_size: Option<u64>,
    /// `--max-memory`.
    pub memory: Option<u64>,
}

/// A number of bytes, with or without a unit such as `MiB`, `MB` or `M`. All units are binary.
pub fn parse_size(text: &str) -> Result<u64, String> {
    bytes_in(&text.trim().to_ascii_uppercase())
        .ok_or_else(|| "expected a size such as 500MiB or 2GiB".into())
}

fn bytes_in(size: &str) -> Option<u64> {
    let digits_end = size.find(|c: char| !c.is_ascii_digit()).unwrap_or(size.len());
    let (digits, unit) = size.split_at(digits_end);
    let unit = unit.trim().trim_end_matches('B').trim_end_matches('I');
    let power = SIZE_UNITS.iter().position(|name| *name == unit)?;
    digits.parse::<u64>().ok()?.checked_mul(UNIT_FACTOR.pow(power as u32))
}

#[test]
fn sizes_take_binary_units() {
    assert_eq!(
        ["512", "2kb", "3 MiB", "1G"].map(parse_size),
        [512, 2 << 10, 3 << 20, 1 << 30].map(Ok)
    );
    assert!(
        ["", "MB", "-1", "1.5G", "99999999999T"].into_iter().all(|text| parse_size(text).is_err())
    );
}
