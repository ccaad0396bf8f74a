//! Permission bindings wait for the end of the scan, which shows whether one was reused.

use std::collections::HashMap;

use connlint_model::{BindingStatus, Fact, Format, Item, Location, Part};

use crate::inspect::Inspector;
use crate::outcome::Outcome;

const NOUN: &str = "permission binding";
const MOST_NAMED: usize = 20;

pub(crate) fn set_aside(file: &Location, parts: &mut [Part], out: &mut Outcome) {
    for part in parts {
        if let [Item { facts, .. }] = &part.items[..]
            && let [(_, Fact::Binding(binding))] = &facts[..]
        {
            out.bindings.push((file.part(&part.inside), binding.clone()));
            part.items.clear();
        }
    }
}

/// Returns what there is to say about those that the supplied keys do not open.
pub(crate) fn judge(inspector: &Inspector, out: &mut Outcome) -> Vec<String> {
    let bindings = std::mem::take(&mut out.bindings);
    // For each binding, its content for as long as there is only one.
    let mut contents = HashMap::new();
    for (_, binding) in &bindings {
        let only = contents.entry(binding.blob).or_insert(Some(binding.content));
        *only = only.filter(|content| *content == binding.content);
    }
    let mut unverified = Vec::new();
    for (location, mut binding) in bindings {
        binding.reused = contents[&binding.blob].is_none();
        match binding.status {
            BindingStatus::Verified => out.summary.bindings_verified += 1,
            BindingStatus::Unverified => unverified.push(location.file()),
            _ => {}
        }
        let items =
            vec![Item { noun: NOUN, facts: vec![(0, Fact::Binding(binding))], ..Item::default() }];
        let part = Part {
            inside: Vec::new(),
            format: Format::PowerQuery,
            lines: None,
            is_cache: false,
            items,
            ignores: Vec::new(),
        };
        out.findings.extend(
            inspector.config.rules.judge(&location, &[part], inspector.lowest, false).findings,
        );
    }
    unverified.sort_unstable();
    let more = unverified
        .len()
        .checked_sub(MOST_NAMED)
        .filter(|&more| more > 0)
        .map(|more| format!("{more} more files"));
    let named = unverified.into_iter().take(MOST_NAMED).chain(more);
    let cause = "none of the supplied keys opens it";
    named
        .map(|file| format!("could not verify the permission binding of {file}: {cause}"))
        .collect()
}
