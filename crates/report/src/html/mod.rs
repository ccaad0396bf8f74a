//! One page that opens offline. Its long lists are data that a script shows a page at a time.

mod charts;
mod data;
mod steps;
mod tally;

use std::io::{self, Write};

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use connlint_model::{Report, printable};
use sha2::{Digest, Sha256};

use crate::{VERSION, wording};
use charts::Chart;
use steps::Step;
use tally::RuleTally;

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
    rules: Vec<RuleTally<'a>>,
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
    let page = Page {
        version: VERSION,
        date: jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date().to_string(),
        headline: wording::findings(report),
        coverage: wording::coverage(report),
        notices: report.notices.iter().map(|notice| printable(notice).into_owned()).collect(),
        steps: steps::all(report, &rules),
        charts: charts::all(report, &rules),
        policy: content_security_policy(&style, &script),
        style: &style,
        script: &script,
        data: data::json(report, &rules)?,
        rules,
    };
    page.write_into(out)
}

/// The page may use its own style and script, and load nothing.
fn content_security_policy(style: &str, script: &str) -> String {
    let [style, script] = [style, script].map(|text| BASE64_STANDARD.encode(Sha256::digest(text)));
    format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; \
         img-src data:; base-uri 'none'; form-action 'none'"
    )
}
