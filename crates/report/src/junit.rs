//! JUnit XML, which most CI servers show as test results.

use std::io::{self, Write};

use connlint_model::{Finding, Report, Skipped, printable};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::{places, wording};

const SUITE: &str = "connlint";
const INDENT: usize = 2;
/// XML 1.0 has no way to write these, and they are no control characters.
const NOT_IN_XML: [char; 2] = ['\u{FFFE}', '\u{FFFF}'];

/// What a test case has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failure,
    Error,
    Skipped,
}

struct Case {
    file: String,
    name: String,
    verdict: Verdict,
    message: String,
    lines: Vec<String>,
}

/// A case for each finding and each skipped file, and one that passes and has the counts. Some
/// servers take a report without any case for an error.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut cases: Vec<_> = report.findings.iter().map(|one| finding(report, one)).collect();
    cases.extend(report.skipped.iter().map(|one| skipped(report, one)));
    cases.push(summary(report));
    let count = |verdict| cases.iter().filter(|case| case.verdict == verdict).count().to_string();
    let attributes = [
        ("name", SUITE.to_owned()),
        ("tests", cases.len().to_string()),
        ("failures", count(Verdict::Failure)),
        ("errors", count(Verdict::Error)),
    ];
    let attributes = attributes.each_ref().map(|(name, value)| (*name, value.as_str()));
    let mut xml = Writer::new_with_indent(&mut *out, b' ', INDENT);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(attributes).write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(attributes);
        let suite = suite.with_attribute(("skipped", count(Verdict::Skipped).as_str()));
        suite.write_inner_content(|xml| cases.iter().try_for_each(|case| case.write(xml))).map(drop)
    })?;
    writeln!(out)
}

/// Servers merge cases of one name, so it ends with the fingerprint.
fn finding(report: &Report, finding: &Finding) -> Case {
    Case {
        file: finding.location.file(),
        name: format!("{}: {} ({})", finding.rule.id, finding.item, finding.fingerprint),
        verdict: if report.fails(finding) { Verdict::Failure } else { Verdict::Passed },
        message: finding.message.to_string(),
        lines: [vec![places::headline(finding)], wording::explanation(finding)].concat(),
    }
}

fn skipped(report: &Report, skipped: &Skipped) -> Case {
    let verdict =
        if report.is_incomplete_without(skipped) { Verdict::Error } else { Verdict::Skipped };
    Case {
        file: skipped.location.file(),
        name: format!("{}: {}", skipped.kind, places::whole(&skipped.location)),
        verdict,
        message: skipped.reason.to_string(),
        lines: vec![skipped.reason.to_string()],
    }
}

fn summary(report: &Report) -> Case {
    let hidden_failures = wording::hidden_failures(report);
    let mut lines = vec![wording::findings(report)];
    lines.extend(wording::coverage(report));
    lines.extend(
        report.not_followed.iter().map(|link| format!("{}: {}", wording::NOT_FOLLOWED, link.path)),
    );
    lines.extend(report.notices.iter().cloned());
    Case {
        file: SUITE.into(),
        name: "scan".into(),
        verdict: if hidden_failures.is_some() { Verdict::Failure } else { Verdict::Passed },
        message: hidden_failures.unwrap_or_default(),
        lines,
    }
}

impl Case {
    fn write(&self, xml: &mut Writer<impl Write>) -> io::Result<()> {
        let [file, name, message] = [&self.file, &self.name, &self.message].map(|text| inert(text));
        let text = self.lines.iter().map(|line| inert(line)).collect::<Vec<_>>().join("\n");
        let case = xml.create_element("testcase");
        let case = case.with_attributes([("classname", file.as_str()), ("name", name.as_str())]);
        case.write_inner_content(|xml| {
            let message = ("message", message.as_str());
            let detail = match self.verdict {
                Verdict::Passed => xml.create_element("system-out"),
                Verdict::Failure => xml.create_element("failure").with_attribute(message),
                Verdict::Error => xml.create_element("error").with_attribute(message),
                Verdict::Skipped => xml.create_element("skipped").with_attribute(message),
            };
            detail.write_text_content(BytesText::new(&text)).map(drop)
        })?;
        Ok(())
    }
}

/// Jenkins and GitLab attach the file that `[[ATTACHMENT|path]]` names in a case's output.
fn inert(text: &str) -> String {
    printable(text).replace(NOT_IN_XML, "\u{FFFD}").replace("[[", "[\\[")
}

#[test]
fn text_is_legal_xml_and_attaches_nothing() {
    assert_eq!(inert("a\0\u{FFFF}[[ATTACHMENT|x]]"), "a\\u{0}\u{FFFD}[\\[ATTACHMENT|x]]");
}
