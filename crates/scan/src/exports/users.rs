//! Turns the number that a manifest gives for a person into their name.

use std::collections::HashMap;

use connlint_model::Location;

use super::whereabouts::Whereabouts;
use crate::outcome::FoundManifest;

/// SharePoint also writes a person as `7;#Name`.
const ID_AND_NAME: &str = ";#";

/// Each user's name, by where their list lies and their id. `None` where two lists disagree.
pub(super) struct Users<'a>(HashMap<Whereabouts, Option<&'a str>>);

impl<'a> Users<'a> {
    pub fn new(manifests: &'a [FoundManifest]) -> Self {
        let mut users = HashMap::new();
        for found in manifests {
            for (id, name) in &found.manifest.users {
                for whereabouts in Whereabouts::around(&found.location, id) {
                    let earlier = users.entry(whereabouts).or_insert(Some(name.as_str()));
                    *earlier = earlier.filter(|earlier| earlier == name);
                }
            }
        }
        Self(users)
    }

    /// Whom the manifest at `location` means by `written`. A number alone names no one.
    pub fn name(&self, location: &Location, written: &'a str) -> Option<&'a str> {
        let listed = Whereabouts::around(location, written).find_map(|place| self.0.get(&place));
        let spelt = written.split_once(ID_AND_NAME).map_or(written, |(_, name)| name);
        listed.copied().flatten().or(spelt.contains(char::is_alphabetic).then_some(spelt))
    }
}
