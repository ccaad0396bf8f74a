//! Works out each payload's URL from the elements around it (DeploymentManifest: `SPObject`,
//! `File` and `Attachment`).

use connlint_source::{Escape, PartId, Text};
use connlint_syntax::xml::{Element, Xml};
use quick_xml::events::BytesStart;

use super::entries::{Manifest, ManifestEntry};

/// A path, and the site that it counts from.
#[derive(Clone, Default)]
struct Address {
    web: String,
    path: String,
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
        if !matches!(tag.local_name().as_ref(), "SPObject" | "File" | "Attachment") {
            return;
        }
        // Our own parser is the more tolerant of the two.
        let tag = Text::of_part(format!("<{}/>", &**tag), PartId::default());
        let xml = Xml::parse(tag.as_slice());
        let Some(element) = xml.root() else { return };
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

/// The Migration API lists the attributes in which it has written `_xHHHH_`.
fn attribute(element: Element<'_>, name: &str) -> Option<String> {
    let value = element.attribute(name)?;
    let encoded = element.attribute("EncodedAttributes").unwrap_or_default();
    let is_encoded = encoded.split([',', ';', ' ']).any(|listed| listed == name);
    Some(if is_encoded { value.as_slice().decode(Escape::XString) } else { value }.to_string())
}
