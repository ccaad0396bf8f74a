//! Gives each location in a payload its document, each finding its document's last editor, and
//! each unnamed connection its document's name.

use std::sync::Arc;

use connlint_model::{Document, Gate, Location, Secret, Shown, stem};

use super::index::PayloadIndex;
use super::users::Users;
use crate::gates::Gates;
use crate::outcome::Outcome;

pub(crate) fn name_documents(outcome: &mut Outcome, gates: &Gates) {
    let manifests = std::mem::take(&mut outcome.manifests);
    if manifests.is_empty() {
        return;
    }
    let index = PayloadIndex::new(&manifests, outcome.locations().map(|location| &*location));
    for location in outcome.locations() {
        location.document = index.document(location).map(Arc::new);
    }
    let users = Users::new(&manifests);
    for finding in &mut outcome.findings {
        let editor = editor(&finding.location, &index, &users);
        finding.owner = editor.map(|name| gates.of(&finding.location).name(name));
        rename(&mut finding.item, &finding.location, gates);
        rename_identity(&mut finding.identity_item, &finding.location);
    }
    for entry in &mut outcome.inventory {
        if let Some(name) = rename(&mut entry.item, &entry.location, gates) {
            entry.name = Some(name);
        }
    }
    outcome.manifests = manifests;
}

fn editor<'a>(location: &Location, index: &PayloadIndex<'a>, users: &Users<'a>) -> Option<&'a str> {
    let listing = index.listing(location, location.document.as_ref()?.depth)?;
    users.name(listing.manifest, listing.entry.editor)
}

/// The document, if the location's file is the payload itself and not a member of it.
fn own_document(location: &Location) -> Option<&Document> {
    location.document.as_deref().filter(|document| document.depth == location.file_depth)
}

/// A connection without a name goes by its file's, and a payload's says nothing.
fn rename(item: &mut Shown, location: &Location, gates: &Gates) -> Option<Shown> {
    let name = gates.of(location).name(stem(&own_document(location)?.url));
    *item = item.renamed(stem(location.whole_file().name()), &name)?;
    Some(name)
}

fn rename_identity(item: &mut Secret, location: &Location) {
    let Some(url) = own_document(location).and_then(|document| document.identity_url.as_ref())
    else {
        return;
    };
    let payload = format!("\"{}\"", stem(location.whole_file().name()));
    if let Some(noun) = item.expose().strip_suffix(&payload) {
        let name = Gate::default().identity_name(stem(url));
        *item = Secret::new(&format!("{noun}\"{}\"", name.expose()));
    }
}
