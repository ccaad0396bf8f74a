//! SARIF 2.1.0, in the shape that GitHub, Azure DevOps and GitLab accept.

mod artifacts;
mod azure;
mod limits;
mod message;
mod result;
mod rule;

use std::collections::HashMap;
use std::io::{self, Write};

use connlint_model::{Report, SkipKind, Skipped};
use serde_json::json;
use serde_sarif::sarif::{Invocation, Notification, PropertyBag, Run, Sarif, ToolComponent};

use crate::wording::{NOT_FOLLOWED, NOT_FOLLOWED_REASON};
use crate::{VERSION, places, serialize};
use artifacts::Artifacts;
pub use azure::Environment;
use message::message;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// Writes the report. Returns a warning for each platform's limit that it passes.
pub fn findings(
    report: &Report,
    environment: Environment<'_>,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let mut run = run(report);
    run.automation_details = azure::automation_details(environment);
    run.version_control_provenance = azure::provenance(environment).map(|details| vec![details]);
    let log = Sarif::builder().schema(SCHEMA).version("2.1.0").runs([run]).build();
    let mut bytes = Vec::new();
    serialize::pretty(&log, &mut bytes)?;
    out.write_all(&bytes)?;
    limits::warnings(report.findings.len(), &bytes)
}

fn run(report: &Report) -> Run {
    let rule_indexes: HashMap<_, _> = report.rules.iter().map(|rule| &rule.id).zip(0..).collect();
    let mut artifacts = Artifacts::default();
    let mut results = Vec::new();
    let fixed = report.follow_up.iter().flat_map(|follow_up| &follow_up.fixed);
    for finding in report.findings.iter().chain(fixed) {
        let rule_index = rule_indexes.get(&finding.rule.id).copied();
        results.push(result::result(finding, rule_index, &mut artifacts));
    }
    let invocation = Invocation::builder()
        .execution_successful(true)
        .properties(settings(report))
        .tool_execution_notifications(notifications(report, &mut artifacts))
        .build();
    let driver = ToolComponent::builder()
        .name("connlint")
        .full_name(format!("connlint {VERSION}"))
        .version(VERSION)
        .semantic_version(VERSION)
        .rules(report.rules.iter().map(|info| rule::descriptor(info)).collect::<Vec<_>>())
        .build();
    Run::builder()
        .tool(driver)
        .results(results)
        .invocations([invocation])
        .artifacts(artifacts.finish())
        .column_kind("unicodeCodePoints")
        .build()
}

fn notifications(report: &Report, artifacts: &mut Artifacts) -> Vec<Notification> {
    let mut all: Vec<_> =
        report.skipped.iter().map(|skipped| skip_notification(skipped, artifacts)).collect();
    for location in &report.not_followed {
        let text = format!("{} is {NOT_FOLLOWED}: {NOT_FOLLOWED_REASON}.", location.path);
        all.push(Notification {
            locations: Some(vec![artifacts.outermost(location)]),
            ..note(&text)
        });
    }
    for (finding, reason) in report.follow_up.iter().flat_map(|follow_up| &follow_up.not_checked) {
        let place = places::headline(finding);
        all.push(note(&format!("{} in {place} was not checked: {reason}.", finding.rule.id)));
    }
    all.extend(report.notices.iter().map(|notice| note(notice)));
    all
}

fn note(text: &str) -> Notification {
    Notification::builder().level("note").message(message(text)).build()
}

fn settings(report: &Report) -> PropertyBag {
    let properties = [
        ("configuration".to_owned(), json!(report.configuration)),
        ("disabledRules".to_owned(), json!(report.summary.disabled_rules)),
    ];
    PropertyBag { tags: None, additional_properties: properties.into() }
}

fn skip_notification(
    Skipped { location, kind, reason }: &Skipped,
    artifacts: &mut Artifacts,
) -> Notification {
    Notification::builder()
        .level(if *kind == SkipKind::Unreadable { "warning" } else { "note" })
        .message(message(&format!("{} is {kind}: {reason}.", location.route())))
        .locations([artifacts.outermost(location)])
        .build()
}
