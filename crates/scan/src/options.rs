//! What the command line asks of a scan.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use connlint_model::Severity;

#[derive(Default)]
pub struct Options {
    pub config: Option<PathBuf>,
    pub rules: Vec<PathBuf>,
    pub disable: Vec<String>,
    /// Runs the rules that the flags or the configuration disable, too.
    pub every_rule: bool,
    pub exclude: Vec<String>,
    pub min_severity: Option<Severity>,
    pub fail_on: Option<FailOn>,
    pub baseline: Option<PathBuf>,
    /// Leaves out the baseline that the configuration names.
    pub no_baseline: bool,
    pub no_ignores: bool,
    pub binding_keys: Option<PathBuf>,
    pub strict: bool,
    pub jobs: Option<NonZeroUsize>,
    pub limits: LimitOverrides,
    /// Whether an output lists every connection.
    pub inventory: bool,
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
        text.parse().map(|severity| Self(Some(severity))).map_err(|expected| expected + ", never")
    }
}

#[derive(Clone, Copy, Default)]
pub struct LimitOverrides {
    pub depth: Option<u64>,
    pub part_size: Option<u64>,
    pub members: Option<u64>,
    pub total_size: Option<u64>,
}

/// A number of bytes, with or without a unit such as `MiB`, `MB` or `M`. All units are binary.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_uppercase();
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let bytes = power
        .zip(digits.parse::<u64>().ok())
        .and_then(|(power, count)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or_else(|| "expected a size such as 500MiB or 2GiB".into())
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
