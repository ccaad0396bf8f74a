//! The attributes of a tag that has been streamed.

use connlint_source::{Escape, PartId, Text};
use connlint_syntax::xml::{Element, Xml};
use quick_xml::events::BytesStart;

/// Parses the tag again, because our own parser is the more tolerant of the two.
pub(super) fn with_element(tag: &BytesStart<'_>, read: impl FnOnce(Element<'_>)) {
    let tag = Text::of_part(format!("<{}/>", &**tag), PartId::default());
    if let Some(element) = Xml::parse(tag.as_slice()).root() {
        read(element);
    }
}

/// The Migration API lists the attributes in which it has written `_xHHHH_`.
pub(super) fn attribute(element: Element<'_>, name: &str) -> Option<String> {
    let value = element.attribute(name)?;
    let encoded = element.attribute("EncodedAttributes").unwrap_or_default();
    let is_encoded = encoded.split([',', ';', ' ']).any(|listed| listed == name);
    Some(if is_encoded { value.as_slice().decode(Escape::XString) } else { value }.to_string())
}
