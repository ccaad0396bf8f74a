//! Says which SharePoint document a payload was.
//!
//! A payload lies beside its manifest, or in another cabinet of the same set. Where the
//! manifests give one payload several URLs, it gets none: a wrong URL is worse than no URL.

use std::collections::{HashMap, HashSet};

use connlint_formats::ManifestEntry;
use connlint_model::{Document, Location, file_name};

use super::whereabouts::Whereabouts;
use crate::outcome::FoundManifest;

/// What a manifest says of a payload.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub entry: ManifestEntry<'a>,
    /// Where that manifest lies.
    pub manifest: &'a Location,
}

/// `None` where the manifests disagree.
pub(super) struct PayloadIndex<'a>(HashMap<Whereabouts, Option<Listing<'a>>>);

impl<'a> PayloadIndex<'a> {
    /// A manifest lists every file of the site, so only those on the way to `locations` are kept.
    pub fn new<'l>(
        manifests: &'a [FoundManifest],
        locations: impl Iterator<Item = &'l Location>,
    ) -> Self {
        let names =
            locations.flat_map(|location| std::iter::once(&location.path).chain(&location.inside));
        let wanted: HashSet<_> = names.map(|name| file_name(name).to_lowercase()).collect();
        let is_wanted =
            |entry: &ManifestEntry<'_>| wanted.contains(&file_name(entry.payload).to_lowercase());
        let mut index = Self(HashMap::new());
        for found in manifests {
            for entry in found.manifest.entries().filter(&is_wanted) {
                let is_elsewhere = !found.beside.is_empty()
                    && !found.beside.contains(&entry.payload.to_lowercase());
                let places = Whereabouts::around(&found.location, entry.payload);
                for whereabouts in places.take(1 + usize::from(is_elsewhere)) {
                    index.insert(whereabouts, Listing { entry, manifest: &found.location });
                }
            }
        }
        index
    }

    fn insert(&mut self, whereabouts: Whereabouts, listing: Listing<'a>) {
        let listed = self.0.entry(whereabouts).or_insert(Some(listing));
        match listed {
            Some(earlier) if earlier.entry.url != listing.entry.url => *listed = None,
            Some(earlier) if !listing.entry.version.is_empty() => {
                earlier.entry.version = listing.entry.version;
                earlier.entry.editor = listing.entry.editor;
            }
            _ => {}
        }
    }

    /// The innermost payload on the way to the location.
    pub fn document(&self, location: &Location) -> Option<Document> {
        (0..=location.file_depth).rev().find_map(|depth| {
            let entry = self.listing(location, depth)?.entry;
            Some(Document {
                url: entry.url.to_owned(),
                version: filled(entry.version),
                depth,
                identity_url: filled(entry.identity_url),
            })
        })
    }

    /// Of the file that the first `depth` members lead to.
    pub fn listing(&self, location: &Location, depth: usize) -> Option<Listing<'a>> {
        let mut candidates = vec![Whereabouts::of(location, depth)];
        if let Some(outer) = depth.checked_sub(1) {
            let payload = &location.inside[outer];
            candidates.extend(Whereabouts::in_set(location, depth, payload));
            // Migration packages keep the manifest beside the archives that hold the payloads.
            candidates.push(Whereabouts::beside(location, outer, payload));
        }
        *candidates.iter().find_map(|whereabouts| self.0.get(whereabouts))?
    }
}

fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
