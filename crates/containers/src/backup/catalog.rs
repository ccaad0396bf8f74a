//! The XML in which a backup describes itself: its header, its directory and its log.

use compact_str::CompactString;
use connlint_source::charset;
use quick_xml::events::Event;

/// The element of the directory and of the log that describes one file.
const FILE_ELEMENT: &str = "BackupFile";
/// The elements that matter. A log has thousands of others.
const NAMES: [&str; 8] = [
    "Path",
    "StoragePath",
    "Size",
    "DataSize",
    "m_cbOffsetHeader",
    "EncryptionFlag",
    "ErrorCode",
    "ApplyCompression",
];

/// The text of the elements with those names, in the same order.
#[derive(Default)]
pub(super) struct Fields([Option<CompactString>; NAMES.len()]);

fn index_of(name: &str) -> Option<usize> {
    NAMES.iter().position(|known| *known == name)
}

impl Fields {
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0[index_of(name)?].as_deref().map(str::trim)
    }

    pub fn number(&self, name: &str) -> Option<u64> {
        self.text(name)?.parse().ok()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.text(name).is_some_and(|text| text.eq_ignore_ascii_case("true"))
    }
}

/// Hands `visit` the fields of each file, and returns those after the last. `None` if the XML is
/// malformed. References are dropped: no name or number that matters has one.
pub(super) fn read(bytes: &[u8], mut visit: impl FnMut(&Fields)) -> Option<Fields> {
    let text = charset::decode(bytes);
    let mut reader = quick_xml::Reader::from_str(text.trim_end_matches('\0'));
    let mut fields = Fields::default();
    let mut content = String::new();
    loop {
        match reader.read_event().ok()? {
            Event::Start(_) => content.clear(),
            Event::Text(more) => content.push_str(&more),
            Event::End(tag) => {
                let name = tag.local_name();
                if name.as_ref() == FILE_ELEMENT {
                    visit(&std::mem::take(&mut fields));
                } else if let Some(index) = index_of(name.as_ref()) {
                    fields.0[index] = Some(content.as_str().into());
                }
                content.clear();
            }
            Event::Eof => return Some(fields),
            _ => {}
        }
    }
}
