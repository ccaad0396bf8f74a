//! Works out each payload's URL from the elements around it (DeploymentManifest: `SPObject`,
//! `File` and `Attachment`).

use connlint_syntax::xml::Element;
use quick_xml::events::BytesStart;

use super::entries::{Manifest, ManifestEntry};
use super::tags::{attribute, with_element};

/// A path, the site that it counts from, and who last changed what is there.
#[derive(Clone, Default)]
struct Address {
    web: String,
    path: String,
    editor: String,
}

impl Address {
    /// Takes over what the element states, and keeps the rest.
    fn update(&mut self, element: Element<'_>) {
        if let Some(web) = attribute(element, "ParentWebUrl") {
            self.web = web;
        }
        if let Some(path) = attribute(element, "Url") {
            self.path = path;
        }
        if let Some(editor) = attribute(element, "ModifiedBy") {
            self.editor = editor;
        }
    }

    fn url(&self) -> String {
        let is_from_root = self.path.starts_with('/') && self.path.starts_with(&self.web);
        let web = if is_from_root { "" } else { self.web.trim_end_matches('/') };
        format!("{web}/{}", self.path.trim_start_matches('/'))
    }
}

#[derive(Default)]
pub(super) struct Addresses {
    /// Of the elements that are open, each with its depth. A version takes what it leaves out from
    /// its file, and a file from its object.
    open: Vec<(usize, Address)>,
    /// The last site and path that any `File` has stated. Stored fingerprints rest on it.
    identity: Address,
}

impl Addresses {
    pub fn open(&mut self, tag: &BytesStart<'_>, depth: usize, manifest: &mut Manifest) {
        if matches!(tag.local_name().as_ref(), "SPObject" | "File" | "Attachment") {
            with_element(tag, |element| self.open_element(element, depth, manifest));
        }
    }

    fn open_element(&mut self, element: Element<'_>, depth: usize, manifest: &mut Manifest) {
        let address = self.address_of(element);
        if element.is("File") {
            self.identity.update(element);
        }
        if let Some(payload) = attribute(element, "FileValue").filter(|_| !address.path.is_empty())
        {
            manifest.push(&ManifestEntry {
                payload: &payload.replace('\\', "/"),
                url: &address.url(),
                version: &attribute(element, "Version").unwrap_or_default(),
                editor: &address.editor,
                identity_url: &if element.is("File") { self.identity.url() } else { String::new() },
            });
        }
        self.open.push((depth, address));
    }

    /// Forgets the elements that lie deeper than `depth`.
    pub fn close_below(&mut self, depth: usize) {
        while self.open.pop_if(|(own, _)| *own > depth).is_some() {}
    }

    fn address_of(&self, element: Element<'_>) -> Address {
        let mut address = self.open.last().map(|(_, outer)| outer.clone()).unwrap_or_default();
        if element.is("Attachment") {
            address.path = attachment_path(element).unwrap_or_default();
        }
        address.update(element);
        // The URL of a list item or a folder is not that of a file in it.
        if element.is("SPObject") && !element.attribute_is("ObjectType", "SPFile") {
            address.path.clear();
        }
        address
    }
}

/// `DirName` counts from the server's root.
fn attachment_path(attachment: Element<'_>) -> Option<String> {
    let folder = attribute(attachment, "DirName")?;
    Some(format!("/{}/{}", folder.trim_matches('/'), attribute(attachment, "Name")?))
}
