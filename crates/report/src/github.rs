//! Workflow commands, from which GitHub Actions makes annotations.

use std::io::{self, Write};

use connlint_model::{Finding, Location, Report, Severity, printable};

use crate::places;
use crate::wording::{self, NOT_FOLLOWED, NOT_FOLLOWED_REASON};

/// The runner decodes these in a message, and in a property's value also those after them.
const MESSAGE_ESCAPES: [(char, &str); 3] = [('%', "%25"), ('\r', "%0D"), ('\n', "%0A")];
const PROPERTY_ESCAPES: [(char, &str); 2] = [(':', "%3A"), (',', "%2C")];

/// One command.
struct Annotation<'a> {
    level: &'static str,
    location: Option<&'a Location>,
    title: &'a str,
    lines: Vec<String>,
}

/// A command for each finding, gap and notice, and then the counts as plain lines.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for finding in &report.findings {
        let lines = wording::explanation(finding);
        let location = Some(&finding.location);
        Annotation { level: level(report, finding), location, title: &finding.rule.id, lines }
            .write(out)?;
    }
    for skipped in &report.skipped {
        let level = if report.is_incomplete_without(skipped) { "error" } else { "notice" };
        let lines = vec![format!("{}: {}", places::whole(&skipped.location), skipped.reason)];
        Annotation { level, location: Some(&skipped.location), title: skipped.kind.into(), lines }
            .write(out)?;
    }
    for location in &report.not_followed {
        let lines = vec![format!("{}: {NOT_FOLLOWED_REASON}", location.path)];
        Annotation { level: "notice", location: Some(location), title: NOT_FOLLOWED, lines }
            .write(out)?;
    }
    for notice in &report.notices {
        Annotation { level: "notice", location: None, title: "note", lines: vec![notice.clone()] }
            .write(out)?;
    }
    writeln!(out, "{}", wording::findings(report))?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// GitHub shows only the first ten of each level, so errors are kept for what fails.
fn level(report: &Report, finding: &Finding) -> &'static str {
    match finding.rule.severity {
        _ if report.fails(finding) => "error",
        Severity::High | Severity::Medium => "warning",
        Severity::Low | Severity::Info => "notice",
    }
}

impl Annotation<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut properties = Vec::new();
        if let Some(location) = self.location {
            properties.push(format!("file={}", property(&location.path)));
            // A line in a member is none of the file's.
            if let Some(at) = location.position.filter(|_| location.inside.is_empty()) {
                properties.push(format!("line={},col={}", at.line, at.column));
            }
        }
        properties.push(format!("title=connlint {}", property(self.title)));
        let lines: Vec<_> = self.lines.iter().map(|line| printable(line)).collect();
        let message = escaped(lines.join("\n"), &MESSAGE_ESCAPES);
        writeln!(out, "::{} {}::{message}", self.level, properties.join(","))
    }
}

fn property(value: &str) -> String {
    escaped(escaped(printable(value).into_owned(), &MESSAGE_ESCAPES), &PROPERTY_ESCAPES)
}

fn escaped(text: String, escapes: &[(char, &str)]) -> String {
    escapes.iter().fold(text, |text, (plain, escape)| text.replace(*plain, escape))
}

#[test]
fn a_value_cannot_end_its_property_or_its_command() {
    assert_eq!(property("a,line=1::b%0A\n::error"), r"a%2Cline=1%3A%3Ab%250A\n%3A%3Aerror");
}
