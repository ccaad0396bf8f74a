//! The manifest of a content-migration export (Microsoft's DeploymentManifest schema). One can be
//! hundreds of megabytes long, so it is streamed.

use std::io::{BufReader, Read};
use std::sync::Arc;

use connlint_model::Skip;
use connlint_source::Charset;
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::events::Event;

use super::addresses::Addresses;
use super::entries::Manifest;
use super::users;
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

/// The parser holds one tag or text at a time, and none in a real manifest comes near this.
const LARGEST_EVENT: u64 = 32 << 20;
const READ_BUFFER: usize = 1 << 16;
const DEEPEST: usize = 256;
/// Of a list of files, and of the list of users beside it.
const ROOTS: [&str; 2] = ["SPObjects", "UserGroupMap"];

pub(crate) struct ExportManifest;

impl Reader for ExportManifest {
    fn extensions(&self) -> &'static [&'static str] {
        &["cmp"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        ROOTS.iter().any(|root| head.root_tag(root).is_some())
    }

    fn is_streamed(&self) -> bool {
        true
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
        output.manifest = Some(manifest);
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
    let mut addresses = Addresses::default();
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
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            users::add(tag, manifest);
        }
        match &event {
            Event::Start(tag) => addresses.open(tag, depth, manifest),
            Event::Empty(tag) => addresses.open(tag, depth + 1, manifest),
            _ => {}
        }
        addresses.close_below(depth);
    }
}

fn cause(error: quick_xml::Error) -> Skip {
    let quick_xml::Error::Io(error) = error else {
        return Skip::unreadable("the export's manifest is cut off or malformed");
    };
    Arc::into_inner(error).map_or(Skip::unreadable("the data is corrupt"), Skip::from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    fn entries(bytes: impl AsRef<[u8]>) -> (Vec<String>, String) {
        let output = read(&ExportManifest, "Manifest.xml", bytes);
        let manifest = output.manifest.as_ref().unwrap();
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

    #[test]
    fn each_payload_has_the_address_of_its_own_object_or_none() {
        let objects = r#"<SPObjects>
        <SPObject ObjectType="SPFile" Url="/s/a"><File ParentWebUrl="/s" Url="a" FileValue="1"/></SPObject>
        <SPObject ObjectType="SPFile" Url="/t/b"><File Name="b" FileValue="2"/></SPObject>
        <SPObject ObjectType="SPListItem" ParentWebUrl="/u" Url="/u/L/7_.000"><ListItem><Attachments>
            <Attachment Url="L/A/c" FileValue="3"/><Attachment DirName="u/L/A" Name="d" FileValue="4"/>
        </Attachments></ListItem></SPObject>
        <SPObject><File FileValue="5"/></SPObject></SPObjects>"#;
        assert_eq!(entries(objects).0, ["1 /s/a ", "2 /t/b ", "3 /u/L/A/c ", "4 /u/L/A/d "]);
    }
}
