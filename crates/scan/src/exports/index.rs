//! Says which SharePoint document a payload was.
//!
//! A payload lies beside its manifest, or in another cabinet of the same set. Where the
//! manifests give one payload several URLs, it gets none: a wrong URL is worse than no URL.

use std::collections::{HashMap, HashSet};

use connlint_formats::ManifestEntry;
use connlint_model::{Document, Location, file_name};

use crate::outcome::FoundManifest;

/// Where the manifests of a scan say that a payload may lie, in lower case.
#[derive(PartialEq, Eq, Hash)]
enum Whereabouts {
    /// At this route.
    At(String),
    /// Under this name, in any cabinet of a set.
    InSet { set: String, payload: String },
}

#[derive(Clone, Copy)]
enum Target<'a> {
    Document(ManifestEntry<'a>),
    /// The manifests disagree.
    Disputed,
}

pub(super) struct PayloadIndex<'a>(HashMap<Whereabouts, Target<'a>>);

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
            let depth = found.location.inside.len();
            let own_route = route(&found.location, depth);
            let set = depth.checked_sub(1).map(|outer| set_of(&route(&found.location, outer)));
            for entry in found.manifest.entries().filter(&is_wanted) {
                let payload = entry.payload.to_lowercase();
                index.insert(Whereabouts::At(beside(&own_route, &payload)), &entry);
                let is_elsewhere = !found.beside.is_empty() && !found.beside.contains(&payload);
                if let Some(set) = set.as_ref().filter(|_| is_elsewhere) {
                    index.insert(Whereabouts::InSet { set: set.clone(), payload }, &entry);
                }
            }
        }
        index
    }

    fn insert(&mut self, whereabouts: Whereabouts, entry: &ManifestEntry<'a>) {
        let target = self.0.entry(whereabouts).or_insert(Target::Document(*entry));
        match target {
            Target::Document(earlier) if earlier.url != entry.url => *target = Target::Disputed,
            Target::Document(earlier) if !entry.version.is_empty() => {
                earlier.version = entry.version
            }
            _ => {}
        }
    }

    /// The innermost payload on the way to the location.
    pub fn document(&self, location: &Location) -> Option<Document> {
        (0..=location.file_depth).rev().find_map(|depth| self.document_at(location, depth))
    }

    fn document_at(&self, location: &Location, depth: usize) -> Option<Document> {
        let mut candidates = vec![Whereabouts::At(route(location, depth))];
        if let Some(outer) = depth.checked_sub(1) {
            let archive = route(location, outer);
            let payload = location.inside[outer].to_lowercase();
            // Migration packages keep the manifest beside the archives that hold the payloads.
            let beside_archive = Whereabouts::At(beside(&archive, &payload));
            candidates
                .extend([Whereabouts::InSet { set: set_of(&archive), payload }, beside_archive]);
        }
        match candidates.iter().find_map(|whereabouts| self.0.get(whereabouts))? {
            Target::Document(entry) => Some(Document {
                url: entry.url.to_owned(),
                version: filled(entry.version),
                depth,
                identity_url: filled(entry.identity_url),
            }),
            Target::Disputed => None,
        }
    }
}

/// The path and the first `depth` members, as one path in lower case.
fn route(location: &Location, depth: usize) -> String {
    let names = std::iter::once(&location.path).chain(&location.inside[..depth]);
    names.map(|name| name.to_lowercase()).collect::<Vec<_>>().join("/")
}

/// The route to another name in the same folder.
fn beside(route: &str, name: &str) -> String {
    let folder = &route[..route.len() - file_name(route).len()];
    [folder, name].concat()
}

/// An archive's route without the number and extension that tell `export.cmp` from `export2.cmp`.
fn set_of(archive: &str) -> String {
    let name = file_name(archive);
    let numbered = name.rsplit_once('.').map_or(name, |(numbered, _)| numbered);
    beside(archive, numbered.trim_end_matches(|c: char| c.is_ascii_digit()))
}

fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
