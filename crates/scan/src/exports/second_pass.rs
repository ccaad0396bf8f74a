//! Some formats are only known by their name, and a payload's name is in a manifest that may be
//! read after it. Those payloads are inspected once more at the end.

use std::collections::{HashMap, HashSet};

use connlint_formats::has_our_extension;
use connlint_model::{Location, file_name};

use super::index::PayloadIndex;
use crate::outcome::Outcome;

/// The payloads that no reader knew, and whose documents have one of our extensions.
#[derive(Default)]
pub(crate) struct NamedPayloads {
    names: HashMap<Location, String>,
    /// The payloads, and the inputs and archives around them.
    on_the_way: HashSet<Location>,
}

impl NamedPayloads {
    /// `None` if there are none.
    pub fn take_from(outcome: &mut Outcome) -> Option<Self> {
        let unclaimed = std::mem::take(&mut outcome.unclaimed_payloads);
        if outcome.manifests.is_empty() {
            return None;
        }
        let index = PayloadIndex::new(&outcome.manifests, unclaimed.iter());
        let mut payloads = Self::default();
        for location in unclaimed {
            let document =
                index.document(&location).filter(|document| document.depth == location.file_depth);
            if let Some(document) = document.filter(|document| has_our_extension(&document.url)) {
                payloads.add(location, file_name(&document.url));
            }
        }
        // The second pass counts them again if it does not know them either.
        outcome.uninspected_payloads.retain(|location| !payloads.names.contains_key(location));
        (!payloads.names.is_empty()).then_some(payloads)
    }

    fn add(&mut self, location: Location, name: &str) {
        for file_depth in 0..=location.file_depth {
            self.on_the_way.insert(Location { file_depth, ..location.clone() }.whole_file());
        }
        self.names.insert(location, name.to_owned());
    }

    /// The inputs that are or hold one.
    pub fn inputs(&self) -> Vec<&Location> {
        self.on_the_way.iter().filter(|location| location.inside.is_empty()).collect()
    }

    /// Whether the file is or holds one.
    pub fn leads_through(&self, location: &Location) -> bool {
        self.on_the_way.contains(location)
    }

    pub fn name(&self, location: &Location) -> Option<&str> {
        self.names.get(location).map(String::as_str)
    }
}
