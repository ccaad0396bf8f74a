//! Maps the payloads of content-migration exports back to their SharePoint documents.
//!
//! A payload lies beside its manifest, or in another cabinet of the same set. Where the
//! manifests give one payload several URLs, it gets none: a wrong URL is worse than no URL.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use connlint_model::{Document, Location, file_name, label, stem};

use crate::outcome::Outcome;

/// A URL and its versions; `None` where manifests disagree.
type Target<'a> = Option<(&'a str, Option<&'a str>)>;

pub(crate) fn name_documents(outcome: &mut Outcome) {
    let manifests = std::mem::take(&mut outcome.manifests);
    if manifests.is_empty() {
        return;
    }
    // A manifest lists every file of the site, and few of them matter here.
    let mut wanted = HashSet::new();
    for location in outcome.locations() {
        wanted.extend(
            [&location.path]
                .into_iter()
                .chain(&location.inside)
                .map(|name| file_name(name).to_lowercase()),
        );
    }
    let mut targets = HashMap::<String, Target<'_>>::new();
    for found in &manifests {
        let own = route(&found.location, found.location.inside.len());
        let folder = &own[..own.len() - file_name(&own).len()];
        let set = set_of(&found.location, found.location.inside.len());
        for entry in found
            .manifest
            .entries()
            .filter(|entry| wanted.contains(&file_name(entry.payload).to_lowercase()))
        {
            let payload = entry.payload.to_lowercase();
            let elsewhere = set
                .iter()
                .filter(|_| !found.beside.is_empty() && !found.beside.contains(&payload))
                .map(|(set, _)| format!("{set}*/{payload}"));
            for key in elsewhere.chain([format!("{folder}{payload}")]) {
                let version = Some(entry.version).filter(|version| !version.is_empty());
                let target = targets.entry(key).or_insert(Some((entry.url, version)));
                *target = target
                    .filter(|(url, _)| *url == entry.url)
                    .map(|(url, earlier)| (url, version.or(earlier)));
            }
        }
    }
    for location in outcome.locations() {
        location.document = (0..=location.file_depth).rev().find_map(|depth| {
            let payload =
                location.inside[..depth].last().map(|name| name.to_lowercase()).unwrap_or_default();
            // Migration packages keep the manifest beside the archives that hold the payloads.
            let others = set_of(location, depth).into_iter().flat_map(|(set, folder)| {
                [format!("{set}*/{payload}"), format!("{folder}{payload}")]
            });
            let (url, version) = (*[route(location, depth)]
                .into_iter()
                .chain(others)
                .find_map(|key| targets.get(&key))?)?;
            Some(Arc::new(Document {
                url: url.to_owned(),
                version: version.map(str::to_owned),
                depth,
            }))
        });
    }
    for judged in &mut outcome.findings {
        rename(&mut judged.finding.item, &judged.finding.location);
    }
    for entry in &mut outcome.inventory {
        if let Some(name) = rename(&mut entry.item, &entry.location) {
            entry.connection.name = Some(name);
        }
    }
}

/// A connection without a name goes by its file's, and a payload's says nothing.
fn rename(item: &mut String, location: &Location) -> Option<String> {
    let document =
        location.document.as_ref().filter(|document| document.depth == location.file_depth)?;
    let payload = location.inside[..document.depth].last().unwrap_or(&location.path);
    let noun = item.strip_suffix(&format!("\"{}\"", stem(payload)))?;
    let name = label(stem(&document.url));
    *item = format!("{noun}\"{name}\"");
    Some(name)
}

/// The path and the first `depth` members, as one path in lower case.
fn route(location: &Location, depth: usize) -> String {
    location.inside[..depth]
        .iter()
        .fold(location.path.clone(), |route, name| route + "/" + name)
        .to_lowercase()
}

/// For a member: its archive's route without the number and extension that tell `export.cmp`
/// from `export2.cmp`, and that archive's folder.
fn set_of(location: &Location, depth: usize) -> Option<(String, String)> {
    let archive = route(location, depth.checked_sub(1)?);
    let (folder, name) = archive.split_at(archive.len() - file_name(&archive).len());
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    Some((
        format!("{folder}{}", stem.trim_end_matches(|c: char| c.is_ascii_digit())),
        folder.to_owned(),
    ))
}
