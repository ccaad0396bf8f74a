//! One page that opens offline. Its long lists are data that a script shows a page at a time.

mod charts;
mod data;
mod findings;
mod sites;
mod steps;
mod tally;

use std::cmp::Reverse;
use std::io::{self, Write};

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use connlint_model::{Report, Severity, printable};
use sha2::{Digest, Sha256};

use crate::{VERSION, wording};
use charts::Chart;
use sites::Sites;
use steps::Step;

const STYLE: &str = include_str!("../../templates/report.css");
const SCRIPT: &str = include_str!("../../templates/report.js");

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    version: &'a str,
    date: String,
    headline: String,
    coverage: Vec<String>,
    notices: Vec<String>,
    steps: Vec<Step>,
    charts: Vec<Chart>,
    /// The severities that the charts have.
    legend: Vec<Severity>,
    /// Each extension with its count.
    not_inspected: Vec<(&'a str, String)>,
    style: &'a str,
    script: &'a str,
    policy: String,
    data: String,
}

/// The audit page. The report must have its inventory.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // A browser hashes the text after turning CRLF, which a checkout on Windows has, into LF.
    let style = STYLE.replace('\r', "");
    let script = SCRIPT.replace('\r', "");
    let rules = tally::by_rule(report);
    let sites = &Sites::new(report);
    let page = Page {
        version: VERSION,
        date: jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date().to_string(),
        headline: wording::findings(report),
        coverage: wording::coverage(report),
        notices: report.notices.iter().map(|notice| printable(notice).into_owned()).collect(),
        steps: steps::all(report, &rules),
        charts: charts::all(report, &rules, sites),
        legend: Severity::HIGHEST_FIRST
            .into_iter()
            .filter(|&level| report.count_findings(level) > 0)
            .collect(),
        not_inspected: not_inspected(report),
        policy: content_security_policy(&style, &script),
        style: &style,
        script: &script,
        data: data::json(report, sites)?,
    };
    page.write_into(out)
}

/// The most frequent first.
fn not_inspected(report: &Report) -> Vec<(&str, String)> {
    let mut counts: Vec<_> = report.not_inspected.iter().collect();
    counts.sort_by_key(|(_, count)| Reverse(**count));
    counts
        .into_iter()
        .map(|(extension, count)| (extension.as_str(), wording::grouped(*count)))
        .collect()
}

/// The page may use its own style and script, and load nothing.
fn content_security_policy(style: &str, script: &str) -> String {
    let [style, script] = [style, script].map(|text| BASE64_STANDARD.encode(Sha256::digest(text)));
    format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; \
         img-src data:; base-uri 'none'; form-action 'none'"
    )
}
