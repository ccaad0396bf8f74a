//! The XML in which a backup describes itself: its header, its directory and its log.

use std::collections::HashMap;

use connlint_source::charset;
use quick_xml::events::Event;

/// The element of the directory and of the log that describes one file.
const FILE_ELEMENT: &str = "BackupFile";

/// The text of the innermost elements, by their name.
#[derive(Default)]
pub(super) struct Fields(HashMap<String, String>);

impl Fields {
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|text| text.trim())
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
            Event::End(tag) if tag.local_name().as_ref() == FILE_ELEMENT => {
                visit(&std::mem::take(&mut fields))
            }
            Event::End(tag) => {
                _ = fields
                    .0
                    .insert(tag.local_name().as_ref().to_owned(), std::mem::take(&mut content))
            }
            Event::Eof => return Some(fields),
            _ => {}
        }
    }
}
