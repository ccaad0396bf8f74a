//! Tells formats apart by their first block, with the name as a hint.

use std::borrow::Cow;

use connlint_model::{Skip, file_name};
use connlint_syntax::{encoding, xml};

use crate::reading::{Input, Reading};
use crate::{
    line_files, mail_merge, manifest, mashup, odc, power_bi, power_query, udcx, workbook, xml_paths,
};

pub struct Reader {
    detect: fn(&Head<'_>) -> bool,
    pub(crate) read: fn(&mut Reading<'_>, &Input<'_>),
}

/// The first reader that claims a file gets it.
const READERS: &[Reader] = &[
    Reader { detect: workbook::xml::detect, read: workbook::xml::read },
    Reader { detect: workbook::xlsb::detect, read: workbook::xlsb::read },
    Reader { detect: mashup::detect_root, read: mashup::read_root },
    Reader { detect: mashup::detect_stream, read: mashup::read_stream },
    Reader { detect: mail_merge::detect, read: mail_merge::read },
    Reader { detect: udcx::detect, read: udcx::read },
    Reader { detect: xml_paths::detect, read: xml_paths::read },
    Reader { detect: odc::detect, read: odc::read },
    Reader { detect: power_bi::detect_json, read: power_bi::read_json },
    Reader { detect: line_files::detect, read: line_files::read },
    Reader { detect: power_bi::tmdl::detect, read: power_bi::tmdl::read },
    Reader { detect: power_query::detect, read: power_query::read },
];

/// Names that no other program uses, so that other content under one is damage.
const EXCLUSIVE: [(&[&str], &str); 3] = [
    (
        &[
            "xlsx", "xlsm", "xlsb", "xltx", "xltm", "xlam", "docx", "docm", "dotx", "dotm", "pbix",
            "pbit", "twbx", "tdsx", "ispac", "zip",
        ],
        "the name says ZIP package, but the content is none",
    ),
    (&["xsn"], "the name says cabinet, but the content is none"),
    (
        &["udcx", "dtsx", "conmgr", "rdlc", "rsds", "bdcm"],
        "the name says connection file, but the content is none",
    ),
];

/// Beyond this, only white space and the prolog of an XML file are followed.
const LONG_HEAD: usize = 1 << 16;

pub enum Detected {
    Format(&'static Reader),
    /// A content-migration manifest.
    Manifest,
    /// A Power BI model in a form that cannot be read.
    DataModel,
    Damaged(Skip),
    Other,
}

/// The start of a file, and its name.
pub struct Head<'a> {
    /// Without folders, in lower case.
    pub(crate) name: String,
    pub(crate) bytes: &'a [u8],
    /// Empty where the bytes are not text.
    text: Cow<'a, str>,
    /// Where its first visible character is.
    start: usize,
    /// Where the first element's local name and start tag lie in `text`.
    root: Option<[std::ops::Range<usize>; 2]>,
}

impl<'a> Head<'a> {
    pub fn new(path: &str, bytes: &'a [u8]) -> Self {
        let name = file_name(path).to_ascii_lowercase();
        let mut head = Self { name, bytes, text: Cow::Borrowed(""), start: 0, root: None };
        let controls = bytes.iter().take(64).filter(|byte| matches!(byte, 1..=8 | 14..=31)).count();
        let marked = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        let is_binary = matches!(
            bytes,
            [b'%', b'P', b'D', b'F', ..]
                | [b'P', b'A', b'R', b'1', ..]
                | [0x89, b'P', b'N', b'G', ..]
                | [0xFF, 0xD8, 0xFF, ..]
        );
        if !is_binary && (controls < 2 || marked || head.is_named(&["odc", "udcx", "dsn", "udl"])) {
            head.text = encoding::decode_roughly(bytes);
            head.start = head.text.len()
                - head
                    .text
                    .trim_ascii_start()
                    .trim_start_matches(|c: char| c.is_whitespace() || c == '\0')
                    .len();
        }
        // A little junk may come before the markup, but a page of prose or code may not.
        let text = head.text();
        let junk = text.bytes().take(64).position(|byte| byte == b'<');
        if junk.is_some_and(|junk| {
            junk == 0 || !text[..junk].contains(['"', '\'', '`', '{', '=', '#'])
        }) {
            let range = |piece: &str| {
                let start = piece.as_ptr() as usize - text.as_ptr() as usize;
                start..start + piece.len()
            };
            head.root = xml::root_name(text).map(|(name, tag)| [range(name), range(tag)]);
        }
        head
    }

    /// Whether a long comment or much white space leaves the format undecided.
    pub fn needs_more(&self) -> bool {
        let text = self.text();
        let lacks_root = self.root().is_none_or(|(_, tag)| !tag.ends_with('>'));
        let is_space = self.is_space();
        if self.bytes.len() >= LONG_HEAD {
            return is_space
                || (lacks_root && (text.starts_with("<?xml") || text.starts_with("<!--")));
        }
        (lacks_root && text.starts_with('<')) || is_space || self.is_named(&["m", "tmdl", "dsn"])
    }

    pub fn detect(&self) -> Detected {
        // Office's lock files and macOS's resource forks borrow the name of the file beside them.
        let is_companion = self.name.starts_with("~$") || self.name.starts_with("._");
        if power_bi::is_data_model(self) {
            Detected::DataModel
        } else if manifest::detect(self) {
            Detected::Manifest
        } else if self.bytes.starts_with(&[0, 5, 0x16, 7]) || self.is_blank() {
            Detected::Other
        } else if let Some(reader) = READERS.iter().find(|reader| (reader.detect)(self)) {
            Detected::Format(reader)
        } else if is_companion {
            Detected::Other
        } else {
            let expected =
                EXCLUSIVE.iter().find(|(extensions, _)| extensions.contains(&self.extension()));
            expected
                .map_or(Detected::Other, |&(_, reason)| Detected::Damaged(Skip::unreadable(reason)))
        }
    }

    /// Whether the name is one that only a ZIP package has.
    pub fn is_named_as_zip(&self) -> bool {
        EXCLUSIVE[0].0.contains(&self.extension())
    }

    fn is_blank(&self) -> bool {
        matches!(self.bytes, [] | [0xEF, 0xBB, 0xBF] | [0xFF, 0xFE] | [0xFE, 0xFF])
            || self.is_space()
    }

    fn is_space(&self) -> bool {
        !self.text.is_empty() && self.text().is_empty() && !self.text.contains('\0')
    }

    /// The text from its first visible character on.
    pub(crate) fn text(&self) -> &str {
        &self.text[self.start..]
    }

    pub(crate) fn extension(&self) -> &str {
        self.name.rsplit_once('.').map_or("", |(_, extension)| extension)
    }

    /// Whether one of the name's extensions is among these, as `odc` is in `a.odc.bak`.
    pub(crate) fn is_named(&self, extensions: &[&str]) -> bool {
        self.name
            .split('.')
            .skip(1)
            .any(|extension| extensions.contains(&extension.trim_end_matches('~')))
    }

    /// The first element's local name, and its start tag.
    pub(crate) fn root(&self) -> Option<(&str, &str)> {
        self.root.clone().map(|[name, tag]| (&self.text()[name], &self.text()[tag]))
    }

    /// The start tag of the first element, if it has this name.
    pub(crate) fn root_tag(&self, name: &str) -> Option<&str> {
        self.root().filter(|(root, _)| root.eq_ignore_ascii_case(name)).map(|(_, tag)| tag)
    }
}
