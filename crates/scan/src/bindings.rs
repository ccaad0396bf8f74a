//! Permission bindings wait for the end of the scan, which shows whether one was reused.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use connlint_model::{
    Binding, BindingStatus, Fact, Facts, Finding, Format, Item, Location, Part, Parts, Route,
    Stated,
};
use connlint_source::Span;

use crate::gates::Gates;
use crate::inspector::Inspector;
use crate::outcome::Outcome;

const NOUN: &str = "permission binding";
/// How many of the files with an unverified binding are named.
const MOST_NAMED: usize = 20;

/// Takes the bindings out of a unit's facts.
pub(crate) fn take(parts: &Parts, facts: &mut Facts) -> Vec<(Location, Binding)> {
    let mut taken = Vec::new();
    for item in &mut facts.items {
        if let [Stated { span, fact: Fact::Binding(binding) }] = &item.facts[..] {
            taken.push((parts.locate(*span), binding.clone()));
            item.facts.clear();
        }
    }
    taken
}

/// Adds their findings. Returns what there is to say of those that the supplied keys do not open.
pub(crate) fn judge(inspector: &Inspector, gates: &Gates, out: &mut Outcome) -> Vec<String> {
    let mut bindings = std::mem::take(&mut out.bindings);
    mark_reused(&mut bindings);
    let mut unverified = Vec::new();
    for (location, binding) in bindings {
        match binding.status {
            BindingStatus::Verified => out.summary.bindings_verified += 1,
            BindingStatus::Unverified => unverified.push(gates.masked(&location).file()),
            _ => {}
        }
        out.findings.extend(findings(inspector, location, binding));
    }
    notices(unverified)
}

/// One binding cannot be right for two contents.
fn mark_reused(bindings: &mut [(Location, Binding)]) {
    let mut contents = HashMap::<_, HashSet<_>>::new();
    for (_, binding) in bindings.iter() {
        contents.entry(binding.blob).or_default().insert(binding.content);
    }
    for (_, binding) in bindings {
        binding.reused = contents[&binding.blob].len() > 1;
    }
}

fn findings(inspector: &Inspector, location: Location, binding: Binding) -> Vec<Finding> {
    let mut parts = Parts::default();
    let route = Arc::new(Route { location, layers: Vec::new() });
    parts.push(Part { route, format: Format::PowerQuery, lines: None, is_context: false });
    let stated = Stated { span: Span::default(), fact: Fact::Binding(binding) };
    let item = Item { noun: NOUN, facts: vec![stated], ..Item::default() };
    inspector.judge(&parts, &Facts { items: vec![item], ..Facts::default() }).findings
}

fn notices(mut unverified: Vec<String>) -> Vec<String> {
    unverified.sort_unstable();
    if unverified.len() > MOST_NAMED {
        let more = unverified.split_off(MOST_NAMED).len();
        unverified.push(format!("{more} more files"));
    }
    let cause = "none of the supplied keys opens it";
    unverified
        .iter()
        .map(|file| format!("could not verify the permission binding of {file}: {cause}"))
        .collect()
}
