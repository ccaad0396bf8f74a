//! SARIF 2.1.0, in the shape that GitHub, Azure DevOps and GitLab accept.

mod artifacts;
mod azure;
mod limits;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use connlint_model::{Finding, Report, RuleInfo, Severity, SkipKind, printable};
use serde_json::Value;
use serde_sarif::sarif::{
    self, Message, MultiformatMessageString, Notification, PropertyBag, ReportingDescriptor,
    ResultLevel,
};

use crate::{VERSION, json, text, wording};
use artifacts::Artifacts;
pub use azure::Environment;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// GitHub's limit for a description; GitLab's for a message is twice this.
const LONGEST_TEXT: usize = 1024;

/// Returns a warning for each platform's limit that the report passes.
pub fn findings(
    report: &Report,
    environment: Environment<'_>,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let mut artifacts = Artifacts::default();
    let indexes: HashMap<_, _> =
        report.rules.iter().zip(0..).map(|(rule, index)| (&rule.id, index)).collect();
    let results: Vec<_> = report
        .findings
        .iter()
        .map(|finding| result(finding, indexes[&finding.rule.id], &mut artifacts))
        .collect();
    let invocation = sarif::Invocation::builder()
        .execution_successful(true)
        .tool_execution_notifications(notifications(report, &mut artifacts))
        .build();
    let driver = sarif::ToolComponent::builder()
        .name("connlint")
        .full_name(format!("connlint {VERSION}"))
        .version(VERSION)
        .semantic_version(VERSION)
        .rules(report.rules.iter().map(|info| rule(info)).collect::<Vec<_>>())
        .build();
    let mut run = sarif::Run::builder()
        .tool(driver)
        .results(results)
        .invocations([invocation])
        .artifacts(artifacts.finish())
        .column_kind("unicodeCodePoints")
        .build();
    run.automation_details = azure::automation_details(environment);
    run.version_control_provenance = azure::provenance(environment).map(|details| vec![details]);
    let mut bytes = Vec::new();
    json::write(
        &sarif::Sarif::builder().schema(SCHEMA).version("2.1.0").runs([run]).build(),
        &mut bytes,
    )?;
    out.write_all(&bytes)?;
    limits::warnings(report.findings.len(), &bytes)
}

fn level(severity: Severity) -> ResultLevel {
    match severity {
        Severity::High => ResultLevel::Error,
        Severity::Medium => ResultLevel::Warning,
        Severity::Low | Severity::Info => ResultLevel::Note,
    }
}

fn shortened(text: &str, longest: usize) -> String {
    text.chars().take(longest).collect()
}

fn rule(info: &RuleInfo) -> ReportingDescriptor {
    let plain = |text: &str| MultiformatMessageString::from(&shortened(text, LONGEST_TEXT));
    let why = if info.why.is_empty() { &info.title } else { &info.why };
    let help_text =
        if info.fix.is_empty() { why.clone() } else { format!("{why}\nFix: {}", info.fix) };
    let markdown = Some(text::rules::help(info)).filter(|help| !help.is_empty());
    let score = match info.severity {
        Severity::High => "8.0",
        Severity::Medium => "5.5",
        Severity::Low => "2.0",
        Severity::Info => "0.1",
    };
    // GitHub reads the long form of a CWE tag, and GitLab the short one.
    let mut tags: Vec<_> = info
        .cwe
        .iter()
        .flat_map(|id| [format!("external/cwe/cwe-{id}"), format!("cwe-{id}")])
        .collect();
    tags.sort_unstable();
    tags.dedup();
    tags.insert(0, "security".into());
    let capitalised =
        |word: &str| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    let mut descriptor = ReportingDescriptor::builder()
        .id(&info.id)
        .name(info.id.split(['-', '_', '.']).filter_map(capitalised).collect::<String>())
        .short_description(plain(&info.title))
        .full_description(plain(why))
        .help(MultiformatMessageString { markdown, ..MultiformatMessageString::from(&help_text) })
        .default_configuration(
            sarif::ReportingConfiguration::builder()
                .level(level(info.severity).to_string())
                .build(),
        )
        .properties(PropertyBag {
            tags: Some(tags),
            additional_properties: BTreeMap::from([("security-severity".into(), score.into())]),
        })
        .build();
    descriptor.help_uri = info
        .references
        .iter()
        .find(|reference| reference.starts_with("https://") && !reference.contains(' '))
        .cloned();
    descriptor
}

/// In a message, `[text](target)` would be a link and `{0}` a placeholder.
fn message(text: &str) -> Message {
    let text = shortened(&printable(text), LONGEST_TEXT);
    Message::from(
        &text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}"),
    )
}

fn result(finding: &Finding, rule_index: i64, artifacts: &mut Artifacts) -> sarif::Result {
    let Finding { rule, location, item, fingerprint, .. } = finding;
    // A platform shows only the committed file, so the message names the place inside it.
    let mut text = format!("{}. In {item}", finding.message);
    text.extend(location.url().map(|url| format!(" of {url}")));
    if !location.inside.is_empty() {
        text += &format!(" at {}", wording::place(location));
    }
    text.extend(location.commit.iter().map(|commit| format!(", since commit {commit}")));
    let logical = sarif::LogicalLocation::builder()
        .name(item)
        .fully_qualified_name(format!("{} > {item}", location.route()))
        .kind("resource")
        .build();
    let known = [
        ("document", location.url()),
        ("version", wording::version(location)),
        ("commit", location.commit.as_deref()),
    ];
    let properties: BTreeMap<_, Value> = known
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?.into())))
        .collect();
    let mut result = sarif::Result::builder()
        .rule_id(&rule.id)
        .rule_index(rule_index)
        .level(level(rule.severity))
        .message(message(&(text + ".")))
        .locations([sarif::Location {
            logical_locations: Some(vec![logical]),
            ..artifacts.outermost(location)
        }])
        // GitHub would otherwise hash the line, and take a workbook's findings for one.
        .partial_fingerprints(BTreeMap::from(
            ["connlint/v1", "primaryLocationLineHash"]
                .map(|key| (key.to_owned(), fingerprint.clone())),
        ))
        .build();
    result.related_locations = artifacts.innermost(location).map(|member| vec![member]);
    result.properties = (!properties.is_empty())
        .then_some(PropertyBag { tags: None, additional_properties: properties });
    result
}

fn notifications(report: &Report, artifacts: &mut Artifacts) -> Vec<Notification> {
    let skipped = report.skipped.iter().map(|skipped| {
        let (skip, location) = (&skipped.skip, &skipped.location);
        Notification::builder()
            .level(if skip.kind == SkipKind::Unreadable { "warning" } else { "note" })
            .message(message(&format!("{} is {}: {skip}.", location.route(), skip.kind)))
            .locations([artifacts.outermost(location)])
            .build()
    });
    skipped
        .chain(
            report.notices.iter().map(|notice| {
                Notification::builder().level("note").message(message(notice)).build()
            }),
        )
        .collect()
}
