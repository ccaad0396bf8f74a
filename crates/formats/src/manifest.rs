//! The manifest of a content-migration export, which says what each `.dat` payload was.

use std::io::{self, BufReader, Read};

use connlint_model::Skip;
use connlint_syntax::xml::{Document, unescape_xstring};
use connlint_syntax::{Text, encoding};
use quick_xml::events::Event;

use crate::Head;

/// The parser holds one tag or text at a time, and none in a real manifest comes near this.
const LARGEST_EVENT: u64 = 32 << 20;

pub(crate) fn detect(head: &Head<'_>) -> bool {
    head.root_tag("SPObjects").is_some()
}

/// One version of one document.
pub struct Entry<'a> {
    pub payload: &'a str,
    pub url: &'a str,
    pub version: &'a str,
}

/// A manifest can list millions of files, so the entries share one string.
#[derive(Default)]
pub struct Manifest(String);

impl Manifest {
    /// Streams the XML. The entries before an error are kept.
    pub fn read(&mut self, head: &[u8], rest: impl Read) -> Result<(), Skip> {
        let mut stream = head.chain(rest);
        let result = if encoding::is_utf8(&head[..head.len().min(16)]) {
            self.read_utf8(stream)
        } else {
            let mut lead = [0; 2];
            stream.read_exact(&mut lead)?;
            self.read_utf8(Utf16 {
                inner: BufReader::new(lead.chain(stream)),
                big_endian: matches!(lead[0], 0 | 0xFE),
                pending: Vec::new(),
            })
        };
        self.0.shrink_to_fit();
        result
    }

    fn read_utf8(&mut self, stream: impl Read) -> Result<(), Skip> {
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, stream.take(0)));
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_dangling_amp = true;
        let (mut buffer, mut depth) = (Vec::new(), 0_u32);
        // A version leaves out what it shares with its file.
        let mut file = (String::new(), String::new());
        loop {
            buffer.clear();
            reader.get_mut().get_mut().set_limit(LARGEST_EVENT);
            let event = reader.read_event_into(&mut buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) => std::sync::Arc::into_inner(error)
                    .map_or(Skip::unreadable("the data is corrupt"), Skip::from),
                _ => Skip::unreadable("the export's manifest is cut off or malformed"),
            })?;
            match &event {
                Event::Start(_) if depth == 256 => {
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
                self.add(&Text::new(format!("<{}/>", &**tag), 0), &mut file);
            }
        }
    }

    fn add(&mut self, tag: &Text, (web, path): &mut (String, String)) {
        let document = Document::parse(tag);
        let Some(file) = document.root() else { return };
        let encoded = file.attribute("EncodedAttributes").unwrap_or_default();
        let attribute = |name: &str| {
            let is_encoded = encoded.split([',', ';', ' ']).any(|listed| listed == name);
            file.attribute(name).map(|text| {
                if is_encoded { unescape_xstring(&text) } else { text }.replace('\0', "")
            })
        };
        for (field, name) in [(&mut *web, "ParentWebUrl"), (&mut *path, "Url")] {
            attribute(name).into_iter().for_each(|value| *field = value);
        }
        if let Some(payload) = attribute("FileValue") {
            let web = if path.starts_with('/') && path.starts_with(web.as_str()) {
                ""
            } else {
                web.trim_end_matches('/')
            };
            let version = attribute("Version").unwrap_or_default();
            self.0.extend([
                &payload.replace('\\', "/"),
                "\0",
                web,
                "/",
                path.trim_start_matches('/'),
                "\0",
                &version,
                "\0",
            ]);
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut fields = self.0.split('\0');
        std::iter::from_fn(move || {
            Some(Entry { payload: fields.next()?, url: fields.next()?, version: fields.next()? })
        })
    }
}

/// Turns a UTF-16 stream into UTF-8.
struct Utf16<R> {
    inner: R,
    big_endian: bool,
    pending: Vec<u8>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() {
            let mut bytes = Vec::new();
            self.inner.by_ref().take(8192).read_to_end(&mut bytes)?;
            // A block must not end between the halves of a surrogate pair.
            if bytes.len() == 8192
                && (0xD8..0xDC).contains(&bytes[8191 - usize::from(self.big_endian)])
            {
                self.inner.by_ref().take(2).read_to_end(&mut bytes)?;
            }
            let order = if self.big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let units: Vec<_> = bytes.as_chunks().0.iter().map(|&unit| order(unit)).collect();
            self.pending = String::from_utf16_lossy(&units).into_bytes();
        }
        let length = self.pending.as_slice().read(buffer)?;
        self.pending.drain(..length);
        Ok(length)
    }
}
