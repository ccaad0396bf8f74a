//! A Power BI file seals its parts in `SecurityBindings`, with DPAPI. Public tools that edit
//! templates delete that part and its content type, and Power BI writes a new one when it saves.

use std::io;

use connlint_containers::Budget;
use connlint_containers::zip::{self, Archive};
use connlint_source::{PartId, Text};
use connlint_syntax::xml::Xml;

use crate::layers::rewrite;

const SECURITY_BINDINGS: &str = "SecurityBindings";
const CONTENT_TYPES: &str = "[Content_Types].xml";

/// `None` for a file that has no such part.
pub(crate) fn removed(file: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let archive = Archive::open(file.to_vec().into(), &Budget::default());
    let Some(bindings) = archive.find(SECURITY_BINDINGS) else { return Ok(None) };
    let entries = [Some(bindings), archive.find(CONTENT_TYPES)];
    let names: Vec<_> = entries.into_iter().flatten().map(|entry| entry.name.as_str()).collect();
    let edit = |name: &str, bytes: &[u8]| {
        (name != bindings.name).then(|| without_override(bytes)).transpose()
    };
    zip::edit_members(file, &names, edit).map(Some)
}

fn without_override(content_types: &[u8]) -> io::Result<Vec<u8>> {
    let text = Text::decode_part(content_types, PartId::default());
    let xml = Xml::parse(text.as_slice());
    let part_name = format!("/{SECURITY_BINDINGS}");
    match xml.all("Override").find(|entry| entry.attribute_is("PartName", &part_name)) {
        Some(entry) => Ok(rewrite(content_types, &[], entry.source().span(), "")?),
        None => Ok(content_types.to_vec()),
    }
}
