//! A finding as a `result`.

use std::collections::BTreeMap;

use connlint_model::{Finding, Standing};
use serde_sarif::sarif::{self, LogicalLocation, PropertyBag, ResultBaselineState};

use super::artifacts::Artifacts;
use super::message::message;
use super::rule::level;
use crate::places;

/// Without the second, GitHub would hash the line, and take a workbook's findings for one.
const FINGERPRINT_KEYS: [&str; 2] = ["connlint/v1", "primaryLocationLineHash"];

pub(super) fn result(
    finding: &Finding,
    rule_index: Option<i64>,
    artifacts: &mut Artifacts,
) -> sarif::Result {
    let Finding { rule, location, item, fingerprint, .. } = finding;
    let logical = LogicalLocation::builder()
        .name(item.to_string())
        .fully_qualified_name(format!("{} > {item}", location.route()))
        .kind("resource")
        .build();
    let mut text = places::sentences(finding);
    text.extend(finding.repair.iter().map(|steps| format!(" {steps}")));
    let mut result = sarif::Result::builder()
        .rule_id(&rule.id)
        .level(level(rule.severity))
        .message(message(&text))
        .locations([sarif::Location {
            logical_locations: Some(vec![logical]),
            ..artifacts.outermost(location)
        }])
        .partial_fingerprints(BTreeMap::from(
            FINGERPRINT_KEYS.map(|key| (key.to_owned(), fingerprint.clone())),
        ))
        .build();
    result.related_locations = artifacts.innermost(location).map(|member| vec![member]);
    result.rule_index = rule_index;
    result.baseline_state =
        finding.standing.and_then(baseline_state).map(|state| state.to_string().into());
    result.properties = properties(finding);
    result
}

/// An earlier finding that was not checked is no result, because none of SARIF's states is true.
fn baseline_state(standing: Standing) -> Option<ResultBaselineState> {
    match standing {
        Standing::New => Some(ResultBaselineState::New),
        Standing::Open => Some(ResultBaselineState::Unchanged),
        Standing::Fixed => Some(ResultBaselineState::Absent),
        Standing::NotChecked => None,
    }
}

fn properties(finding: &Finding) -> Option<PropertyBag> {
    let location = &finding.location;
    let all = [
        ("document", location.url()),
        ("version", location.version()),
        ("commit", location.commit.as_deref()),
        ("owner", finding.owner.as_deref()),
    ];
    let given = all.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?.into())));
    let bag = PropertyBag { tags: None, additional_properties: given.collect() };
    (!bag.additional_properties.is_empty()).then_some(bag)
}
