//! How much SARIF each platform takes.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::wording::grouped;

const KEPT: usize = 5_000;
const GITHUB_RESULTS: usize = 25_000;
const GITHUB_GZIPPED: usize = 10_000_000;

pub(super) fn warnings(results: usize, report: &[u8]) -> io::Result<Vec<String>> {
    let mut passed = Vec::new();
    if results > KEPT {
        passed.push(format!(
            "has {} results, over GitLab's limit of 5,000; GitHub shows only the top 5,000",
            grouped(results)
        ));
    }
    if results > GITHUB_RESULTS {
        passed.push(
            "is over GitHub's limit of 25,000 results, so the upload will be rejected".into(),
        );
    }
    if report.len() > GITHUB_GZIPPED {
        let mut gzipped = GzEncoder::new(Vec::new(), Compression::fast());
        gzipped.write_all(report)?;
        passed.extend(
            (gzipped.finish()?.len() > GITHUB_GZIPPED)
                .then(|| "may be over GitHub's limit of 10 MB gzipped".into()),
        );
    }
    Ok(passed
        .iter()
        .map(|problem| {
            format!("the SARIF report {problem}; raise --min-severity or use a baseline")
        })
        .collect())
}
