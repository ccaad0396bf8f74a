//! A rule as a `reportingDescriptor`.

use std::collections::BTreeMap;

use connlint_model::{RuleInfo, Severity};
use serde_sarif::sarif::{
    MultiformatMessageString, PropertyBag, ReportingConfiguration, ReportingDescriptor, ResultLevel,
};

use super::message::shortened;
use crate::{text, wording};

pub(super) fn level(severity: Severity) -> ResultLevel {
    match severity {
        Severity::High => ResultLevel::Error,
        Severity::Medium => ResultLevel::Warning,
        Severity::Low | Severity::Info => ResultLevel::Note,
    }
}

/// A score in the band that GitHub shows under the same name, or as low.
fn security_severity(severity: Severity) -> &'static str {
    match severity {
        Severity::High => "8.0",
        Severity::Medium => "5.5",
        Severity::Low => "2.0",
        Severity::Info => "0.1",
    }
}

pub(super) fn descriptor(info: &RuleInfo) -> ReportingDescriptor {
    let why = if info.why.is_empty() { &info.title } else { &info.why };
    let score = ("security-severity".to_owned(), security_severity(info.severity).into());
    let mut descriptor = ReportingDescriptor::builder()
        .id(&info.id)
        .name(info.id.split(['-', '_', '.']).map(wording::capitalised).collect::<String>())
        .short_description(MultiformatMessageString::from(&shortened(&info.title)))
        .full_description(MultiformatMessageString::from(&shortened(why)))
        .help(help(info, why))
        .default_configuration(
            ReportingConfiguration::builder().level(level(info.severity).to_string()).build(),
        )
        .properties(PropertyBag {
            tags: Some(tags(info)),
            additional_properties: BTreeMap::from([score]),
        })
        .build();
    descriptor.help_uri = info
        .references
        .iter()
        .find(|url| url.starts_with("https://") && !url.contains(' '))
        .cloned();
    descriptor
}

fn help(info: &RuleInfo, why: &str) -> MultiformatMessageString {
    let plain =
        if info.fix.is_empty() { why.to_owned() } else { format!("{why}\nFix: {}", info.fix) };
    let markdown = Some(text::rules::help(info)).filter(|help| !help.is_empty());
    MultiformatMessageString { markdown, ..MultiformatMessageString::from(&plain) }
}

/// GitHub reads the long form of a CWE tag, and GitLab the short one.
fn tags(info: &RuleInfo) -> Vec<String> {
    let both_forms = |id| [format!("external/cwe/cwe-{id}"), format!("cwe-{id}")];
    let mut tags: Vec<_> = info.cwe.iter().flat_map(both_forms).collect();
    tags.sort_unstable();
    tags.dedup();
    tags.insert(0, "security".into());
    tags
}
