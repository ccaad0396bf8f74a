//! One page that opens offline. Its long lists are data that a script shows a page at a time.

mod charts;
mod data;

use std::io::{self, Write};

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use connlint_model::{Report, RuleInfo, Severity, SkipKind, printable};
use sha2::{Digest, Sha256};

use crate::{VERSION, wording};
use charts::Chart;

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
    /// The rules that have findings, the most severe first, each with its count.
    rules: Vec<(&'a RuleInfo, usize)>,
    style: &'a str,
    script: &'a str,
    policy: String,
    data: String,
}

/// One thing to do, and where on the page its details are.
struct Step {
    severity: Severity,
    title: String,
    detail: String,
    section: &'static str,
    /// The rule to filter the findings by; empty for none.
    rule: String,
}

pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // A browser hashes the text after turning CRLF, which a checkout on Windows has, into LF.
    let [style, script] =
        [include_str!("../../templates/report.css"), include_str!("../../templates/report.js")]
            .map(|text| text.replace('\r', ""));
    let hash = |text: &str| BASE64_STANDARD.encode(Sha256::digest(text));
    let count = |rule: &RuleInfo| {
        report.findings.iter().filter(|finding| finding.rule.id == rule.id).count()
    };
    let mut rules: Vec<_> = report
        .rules
        .iter()
        .map(|rule| (&**rule, count(rule)))
        .filter(|(_, count)| *count > 0)
        .collect();
    rules.sort_by_key(|(rule, count)| std::cmp::Reverse((rule.severity, *count)));
    let page = Page {
        version: VERSION,
        date: jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date().to_string(),
        headline: wording::findings(report),
        coverage: wording::coverage(report),
        notices: report.notices.iter().map(|notice| printable(notice).into_owned()).collect(),
        steps: steps(report, &rules),
        charts: charts::all(report, &rules),
        policy: format!(
            "default-src 'none'; style-src 'sha256-{}'; script-src 'sha256-{}'; \
             img-src data:; base-uri 'none'; form-action 'none'",
            hash(&style),
            hash(&script)
        ),
        style: &style,
        script: &script,
        data: data::json(report, &rules)?,
        rules,
    };
    page.write_into(out)
}

fn steps(report: &Report, rules: &[(&RuleInfo, usize)]) -> Vec<Step> {
    let mut steps = Vec::new();
    if let Some(first) = report.rotation.first() {
        steps.push(Step {
            severity: Severity::High,
            title: format!("Change {}", wording::count(report.rotation.len(), "exposed secret")),
            detail: format!(
                "Start with {}, found in {}. Cleaning a file is not enough, because its \
                 earlier versions keep the secret. Then move the connections to Windows \
                 authentication or a credential store.",
                printable(&first.account.to_string()),
                wording::count(first.files.len(), "file"),
            ),
            section: "rotation",
            rule: String::new(),
        });
    }
    let is_covered = |rule: &RuleInfo| {
        report
            .findings
            .iter()
            .any(|finding| finding.rule.id == rule.id && !finding.accounts.is_empty())
    };
    steps.extend(
        rules
            .iter()
            .filter(|(rule, _)| rule.severity >= Severity::Medium && !is_covered(rule))
            .map(|(rule, count)| Step {
                severity: rule.severity,
                title: format!("{} ({})", rule.title, wording::count(*count, "finding")),
                detail: sentence(&rule.fix),
                section: "findings",
                rule: rule.id.clone(),
            }),
    );
    if !report.skipped.is_empty() {
        let [unreadable, opaque] = [SkipKind::Unreadable, SkipKind::Opaque]
            .map(|kind| wording::grouped(report.count_skipped(kind)));
        steps.push(Step {
            severity: Severity::Info,
            title: format!(
                "Check {} that could not be inspected in full",
                wording::count(report.skipped.len(), "item")
            ),
            detail: format!(
                "Damaged or over a limit: {unreadable}. Encrypted or in a closed format: \
                 {opaque}. They may hold secrets too."
            ),
            section: "skipped",
            rule: String::new(),
        });
    }
    steps
}

/// A rule's fix is written to follow `fix:`.
fn sentence(fix: &str) -> String {
    let mut letters = fix.trim_end_matches('.').chars();
    letters
        .next()
        .map(|first| first.to_uppercase().chain(letters).chain(['.']).collect())
        .unwrap_or_default()
}
