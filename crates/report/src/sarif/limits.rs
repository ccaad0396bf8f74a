//! How much SARIF each platform takes.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::wording::grouped;

/// GitLab takes no more, and GitHub shows no more.
const MOST_SHOWN: usize = 5_000;
const GITHUB_RESULTS: usize = 25_000;
const GITHUB_GZIPPED: usize = 10_000_000;

pub(super) fn warnings(results: usize, report: &[u8]) -> io::Result<Vec<String>> {
    let mut passed = Vec::new();
    if results > MOST_SHOWN {
        let most = grouped(MOST_SHOWN);
        passed.push(format!(
            "has {} results, over GitLab's limit of {most}; GitHub shows only the top {most}",
            grouped(results)
        ));
    }
    if results > GITHUB_RESULTS {
        passed.push(format!(
            "is over GitHub's limit of {} results, so the upload will be rejected",
            grouped(GITHUB_RESULTS)
        ));
    }
    if report.len() > GITHUB_GZIPPED && gzipped_size(report)? > GITHUB_GZIPPED {
        passed.push("may be over GitHub's limit of 10 MB gzipped".into());
    }
    let advice = "raise --min-severity or use a baseline";
    Ok(passed.iter().map(|problem| format!("the SARIF report {problem}; {advice}")).collect())
}

fn gzipped_size(report: &[u8]) -> io::Result<usize> {
    let mut gzipped = GzEncoder::new(Vec::new(), Compression::fast());
    gzipped.write_all(report)?;
    Ok(gzipped.finish()?.len())
}
