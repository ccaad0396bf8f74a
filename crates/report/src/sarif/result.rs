//! A finding as a `result`.

use std::collections::BTreeMap;

use connlint_model::{Finding, Location};
use serde_sarif::sarif::{self, LogicalLocation, PropertyBag};

use super::artifacts::Artifacts;
use super::message::message;
use super::rule::level;
use crate::wording;

/// Without the second, GitHub would hash the line, and take a workbook's findings for one.
const FINGERPRINT_KEYS: [&str; 2] = ["connlint/v1", "primaryLocationLineHash"];

pub(super) fn result(
    finding: &Finding,
    rule_index: i64,
    artifacts: &mut Artifacts,
) -> sarif::Result {
    let Finding { rule, location, item, fingerprint, .. } = finding;
    let logical = LogicalLocation::builder()
        .name(item.to_string())
        .fully_qualified_name(format!("{} > {item}", location.route()))
        .kind("resource")
        .build();
    let mut result = sarif::Result::builder()
        .rule_id(&rule.id)
        .rule_index(rule_index)
        .level(level(rule.severity))
        .message(message(&sentences(finding)))
        .locations([sarif::Location {
            logical_locations: Some(vec![logical]),
            ..artifacts.outermost(location)
        }])
        .partial_fingerprints(BTreeMap::from(
            FINGERPRINT_KEYS.map(|key| (key.to_owned(), fingerprint.clone())),
        ))
        .build();
    result.related_locations = artifacts.innermost(location).map(|member| vec![member]);
    result.properties = properties(location);
    result
}

/// A platform shows only the committed file, so the message names the place inside it.
fn sentences(Finding { message, location, item, .. }: &Finding) -> String {
    let mut text = format!("{message}. In {item}");
    text.extend(location.url().map(|url| format!(" of {url}")));
    if !location.inside.is_empty() {
        text += &format!(" at {}", wording::place(location));
    }
    text.extend(location.commit.iter().map(|commit| format!(", since commit {commit}")));
    text + "."
}

fn properties(location: &Location) -> Option<PropertyBag> {
    let all = [
        ("document", location.url()),
        ("version", location.version()),
        ("commit", location.commit.as_deref()),
    ];
    let given = all.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?.into())));
    let bag = PropertyBag { tags: None, additional_properties: given.collect() };
    (!bag.additional_properties.is_empty()).then_some(bag)
}
