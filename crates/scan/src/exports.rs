//! Maps the payloads of content-migration exports back to their SharePoint documents.
//!
//! A payload lies beside its manifest, or in another cabinet of the same set. Where the
//! manifests give one payload several URLs, it gets none: a wrong URL is worse than no URL.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use connlint_formats::ManifestEntry;
use connlint_model::{Document, Gate, Location, Shown, file_name, stem};

use crate::outcome::{FoundManifest, Outcome};

/// Gives each location in a payload its document, and each unnamed connection its document's name.
pub(crate) fn name_documents(outcome: &mut Outcome) {
    let manifests = std::mem::take(&mut outcome.manifests);
    if manifests.is_empty() {
        return;
    }
    // A manifest lists every file of the site, and few of them matter here.
    let mut wanted = HashSet::new();
    for location in outcome.locations() {
        let names = std::iter::once(&location.path).chain(&location.inside);
        wanted.extend(names.map(|name| file_name(name).to_lowercase()));
    }
    let index = PayloadIndex::new(&manifests, |entry| {
        wanted.contains(&file_name(entry.payload).to_lowercase())
    });
    for location in outcome.locations() {
        location.document = index.document(location).map(Arc::new);
    }
    let gates: HashMap<_, _> = outcome.gates.iter().map(|(file, gate)| (file, gate)).collect();
    for finding in &mut outcome.findings {
        rename(&mut finding.item, &finding.location, &gates);
    }
    for entry in &mut outcome.inventory {
        if let Some(name) = rename(&mut entry.item, &entry.location, &gates) {
            entry.name = Some(name);
        }
    }
}

/// A connection without a name goes by its file's, and a payload's says nothing.
fn rename(
    item: &mut Shown,
    location: &Location,
    gates: &HashMap<&Location, &Gate>,
) -> Option<Shown> {
    let document =
        location.document.as_ref().filter(|document| document.depth == location.file_depth)?;
    let file = location.whole_file();
    let name = gates.get(&file).unwrap_or(&&Gate::default()).name(stem(&document.url));
    *item = item.renamed(stem(file.name()), &name)?;
    Some(name)
}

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
    Document {
        url: &'a str,
        version: Option<&'a str>,
    },
    /// The manifests disagree.
    Disputed,
}

struct PayloadIndex<'a>(HashMap<Whereabouts, Target<'a>>);

impl<'a> PayloadIndex<'a> {
    fn new(manifests: &'a [FoundManifest], is_wanted: impl Fn(&ManifestEntry<'_>) -> bool) -> Self {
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
        let version = Some(entry.version).filter(|version| !version.is_empty());
        let target =
            self.0.entry(whereabouts).or_insert(Target::Document { url: entry.url, version });
        *target = match *target {
            Target::Document { url, version: earlier } if url == entry.url => {
                Target::Document { url, version: version.or(earlier) }
            }
            _ => Target::Disputed,
        };
    }

    /// The innermost payload on the way to the location.
    fn document(&self, location: &Location) -> Option<Document> {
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
            Target::Document { url, version } => Some(Document {
                url: (*url).to_owned(),
                version: version.map(str::to_owned),
                depth,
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
