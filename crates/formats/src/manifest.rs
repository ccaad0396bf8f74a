//! The manifest of a content-migration export (Microsoft's DeploymentManifest schema). One can be
//! hundreds of megabytes long, so it is streamed.

use std::io::{BufReader, Read};
use std::sync::Arc;

use connlint_model::Skip;
use connlint_source::{Charset, Escape, PartId, Text};
use connlint_syntax::xml::{Element, Xml};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::events::Event;

use crate::head::Head;
use crate::manifest_entries::{Manifest, ManifestEntry};
use crate::reader::{Holds, Input, Output, Reader, Services};

/// The parser holds one tag or text at a time, and none in a real manifest comes near this.
const LARGEST_EVENT: u64 = 32 << 20;
const READ_BUFFER: usize = 1 << 16;
const DEEPEST: usize = 256;

pub(crate) struct ExportManifest;

impl Reader for ExportManifest {
    fn extensions(&self) -> &'static [&'static str] {
        &["cmp"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.root_tag("SPObjects").is_some()
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.no_output();
        let charset = Charset::detect_unicode(input.bytes());
        let encoding = charset.standard().filter(|_| !charset.is_utf8());
        let utf8 = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .build(input.stream());
        let mut manifest = Manifest::default();
        output.damage = read_entries(utf8, &mut manifest).err();
        manifest.shrink_to_fit();
        output.holds = Holds::Manifest(manifest);
        output
    }
}

/// The entries before an error are kept.
fn read_entries(stream: impl Read, manifest: &mut Manifest) -> Result<(), Skip> {
    let mut reader =
        quick_xml::Reader::from_reader(BufReader::with_capacity(READ_BUFFER, stream.take(0)));
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_dangling_amp = true;
    let mut buffer = Vec::new();
    let mut depth = 0;
    let mut document = DocumentAddress::default();
    loop {
        buffer.clear();
        reader.get_mut().get_mut().set_limit(LARGEST_EVENT);
        let event = reader.read_event_into(&mut buffer).map_err(cause)?;
        match &event {
            Event::Start(_) if depth == DEEPEST => {
                return Err(Skip::unreadable("the XML is nested more than 256 deep"));
            }
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(Skip::unreadable("the export's manifest is cut off")),
            _ => {}
        }
        if let Event::Start(tag) | Event::Empty(tag) = &event
            && tag.local_name().as_ref() == "File"
        {
            // Our own parser is the more tolerant of the two.
            let tag = Text::of_part(format!("<{}/>", &**tag), PartId::default());
            if let Some(file) = Xml::parse(tag.as_slice()).root() {
                document.add(file, manifest);
            }
        }
    }
}

fn cause(error: quick_xml::Error) -> Skip {
    let quick_xml::Error::Io(error) = error else {
        return Skip::unreadable("the export's manifest is cut off or malformed");
    };
    Arc::into_inner(error).map_or(Skip::unreadable("the data is corrupt"), Skip::from)
}

/// Where the current document is. A version leaves out what it shares with its file.
#[derive(Default)]
struct DocumentAddress {
    web: String,
    path: String,
}

impl DocumentAddress {
    fn add(&mut self, file: Element<'_>, manifest: &mut Manifest) {
        let encoded = file.attribute("EncodedAttributes").unwrap_or_default();
        let attribute = |name: &str| decoded_attribute(file, name, &encoded);
        if let Some(web) = attribute("ParentWebUrl") {
            self.web = web;
        }
        if let Some(path) = attribute("Url") {
            self.path = path;
        }
        if let Some(payload) = attribute("FileValue") {
            let version = attribute("Version").unwrap_or_default();
            manifest.push(&ManifestEntry {
                payload: &payload.replace('\\', "/"),
                url: &self.url(),
                version: &version,
            });
        }
    }

    fn url(&self) -> String {
        let is_from_root = self.path.starts_with('/') && self.path.starts_with(&self.web);
        let web = if is_from_root { "" } else { self.web.trim_end_matches('/') };
        format!("{web}/{}", self.path.trim_start_matches('/'))
    }
}

/// The Migration API lists the attributes in which it has written `_xHHHH_`.
fn decoded_attribute(element: Element<'_>, name: &str, encoded_names: &str) -> Option<String> {
    let value = element.attribute(name)?;
    let is_encoded = encoded_names.split([',', ';', ' ']).any(|listed| listed == name);
    Some(if is_encoded { value.as_slice().decode(Escape::XString) } else { value }.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    fn entries(bytes: impl AsRef<[u8]>) -> (Vec<String>, String) {
        let output = read(&ExportManifest, "Manifest.xml", bytes);
        let Holds::Manifest(manifest) = &output.holds else { panic!("no manifest") };
        let entries = manifest
            .entries()
            .map(|entry| format!("{} {} {}", entry.payload, entry.url, entry.version));
        (entries.collect(), output.reason())
    }

    const VERSIONS: &str = r#"<SPObjects><SPObject><File ParentWebUrl="/s" Url="Dö/a_x0020_b" EncodedAttributes="Url">
        <Versions><File FileValue="1.dat" Version="1.0"/></Versions></File></SPObject></SPObjects>"#;

    #[test]
    fn a_version_has_the_address_of_its_file_in_any_encoding() {
        let utf16: Vec<u8> = VERSIONS.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [VERSIONS.as_bytes(), &utf16] {
            assert_eq!(entries(bytes), (vec!["1.dat /s/Dö/a b 1.0".into()], String::new()));
        }
    }

    #[test]
    fn a_cut_off_manifest_keeps_its_first_entries() {
        let (entries, reason) = entries(VERSIONS.trim_end_matches("</SPObjects>"));
        assert_eq!((entries.len(), reason.as_str()), (1, "the export's manifest is cut off"));
    }
}
