//! The start of a file and its name, from which a reader decides whether the file is its own.

use std::borrow::Cow;

use connlint_model::file_name;
use connlint_source::{charset, contains_ignore_case};
use connlint_syntax::xml::{self, RootTag};

/// How much of the start is searched for control characters, and for the `<` of markup.
const OPENING: usize = 64;
/// The most common files of a library that could otherwise pass for text: PDF, Parquet, PNG, JPEG.
const BINARY_SIGNATURES: [&[u8]; 4] = [b"%PDF", b"PAR1", b"\x89PNG", b"\xFF\xD8\xFF"];
const MEDIA_EXTENSIONS: &[&str] = &["pdf", "png", "jpg", "jpeg"];
/// Programs leave junk at the start of these, so they count as text whatever it is.
const TEXT_EXTENSIONS: &[&str] = &["odc", "udcx", "dsn", "udl"];

pub(crate) struct Head<'a> {
    pub path: &'a str,
    /// Without folders, in lower case.
    pub name: String,
    pub bytes: &'a [u8],
    /// Empty where the bytes are not text.
    decoded: Cow<'a, str>,
    /// Where its first visible character is.
    start: usize,
    /// The first element's local name, and its start tag.
    root: Option<(String, String)>,
}

/// [`Head::is_named`], for a file that has not been opened.
pub(crate) fn has_extension(file_name: &str, extensions: &[&str]) -> bool {
    extensions_of(file_name)
        .any(|own| extensions.iter().any(|listed| listed.as_bytes().eq_ignore_ascii_case(own)))
}

/// Whether the path's last extension is one of these, in any letter case.
pub(crate) fn ends_in(path: &str, extensions: &[&str]) -> bool {
    let own = last_extension(file_name(path));
    extensions.iter().any(|listed| listed.eq_ignore_ascii_case(own))
}

fn last_extension(file_name: &str) -> &str {
    let last_dot = file_name.bytes().rposition(|byte| byte == b'.');
    last_dot.map_or("", |at| &file_name[at + 1..])
}

/// Each of them, as `a.odc.bak` has two. An editor's backup adds a `~`.
pub(crate) fn extensions_of(file_name: &str) -> impl Iterator<Item = &[u8]> {
    let extensions = file_name.as_bytes().split(|&byte| byte == b'.').skip(1);
    extensions
        .map(|own| &own[..own.iter().rposition(|&byte| byte != b'~').map_or(0, |last| last + 1)])
}

impl<'a> Head<'a> {
    pub fn new(path: &'a str, bytes: &'a [u8]) -> Self {
        let name = file_name(path).to_ascii_lowercase();
        let mut head = Self { path, name, bytes, decoded: Cow::Borrowed(""), start: 0, root: None };
        if !is_media(bytes) && (looks_like_text(bytes) || head.is_named(TEXT_EXTENSIONS)) {
            head.decoded = charset::decode_roughly(bytes);
            let visible = head
                .decoded
                .trim_ascii_start()
                .trim_start_matches(|c: char| c.is_whitespace() || c == '\0');
            head.start = head.decoded.len() - visible.len();
        }
        if opens_with_markup(head.text()) {
            head.root = xml::root_tag(head.text()).map(|root| (root.name.into(), root.tag.into()));
        }
        head
    }

    /// The text from its first visible character on; empty where the bytes are not text.
    pub fn text(&self) -> &str {
        &self.decoded[self.start..]
    }

    /// Whether the text has the ASCII `mark`, in any letter case.
    pub fn mentions(&self, mark: &str) -> bool {
        contains_ignore_case(self.text(), mark)
    }

    /// Whether the text opens as a JSON object does. Source code has the same comments, so one
    /// may only come first in a `.json` file.
    pub fn may_be_json_object(&self) -> bool {
        self.text().starts_with('{') || (self.extension() == "json" && self.text().starts_with('/'))
    }

    /// Whether the text has the key in quotes, as JSON would.
    pub fn has_json_key(&self, key: &str) -> bool {
        self.mentions(&format!("\"{key}\""))
    }

    /// The last one.
    pub fn extension(&self) -> &str {
        last_extension(&self.name)
    }

    /// Whether one of the name's extensions is among these, as `odc` is in `a.odc.bak`.
    pub fn is_named(&self, extensions: &[&str]) -> bool {
        has_extension(&self.name, extensions)
    }

    pub fn root(&self) -> Option<RootTag<'_>> {
        self.root.as_ref().map(|(name, tag)| RootTag { name, tag })
    }

    /// The start tag of the first element, if it has this name.
    pub fn root_tag(&self, name: &str) -> Option<&str> {
        self.root().filter(|root| root.name.eq_ignore_ascii_case(name)).map(|root| root.tag)
    }

    /// Whether there is white space, and nothing else so far.
    pub fn is_space(&self) -> bool {
        !self.decoded.is_empty() && self.text().is_empty() && !self.decoded.contains('\0')
    }

    /// Whether the bytes are text in UTF-8, or marked as UTF-16. The last character may be cut.
    pub fn is_unicode(&self) -> bool {
        let is_utf8 =
            str::from_utf8(self.bytes).err().is_none_or(|error| error.error_len().is_none());
        is_utf8 || charset::has_mark(self.bytes)
    }

    /// Whether there is nothing but NUL bytes, as after a failed copy or a crash.
    pub fn is_zeroed(&self) -> bool {
        !self.bytes.is_empty() && self.bytes.iter().all(|&byte| byte == 0)
    }

    /// Whether an editor would show an empty file.
    pub fn is_blank(&self) -> bool {
        let is_only_a_mark = charset::has_mark(self.bytes) && self.decoded.is_empty();
        self.bytes.is_empty() || is_only_a_mark || self.is_space()
    }
}

/// Whether a file with this start is a document or picture that no reader takes under any name.
pub fn is_media(start: &[u8]) -> bool {
    BINARY_SIGNATURES.iter().any(|signature| start.starts_with(signature))
}

/// Whether the name is that of such a file. Only its start can say whether it is one.
pub fn is_named_as_media(name: &str) -> bool {
    ends_in(name, MEDIA_EXTENSIONS)
}

/// Text has a byte-order mark, or at most a stray control character near its start. NUL does not
/// count, because UTF-16 is full of it.
fn looks_like_text(bytes: &[u8]) -> bool {
    let is_control = |byte: &&u8| (1..b' ').contains(*byte) && !(b'\t'..=b'\r').contains(*byte);
    charset::has_mark(bytes) || bytes.iter().take(OPENING).filter(is_control).count() <= 1
}

/// A little junk may come before the markup, but prose or code may not.
fn opens_with_markup(text: &str) -> bool {
    let junk = text.bytes().take(OPENING).position(|byte| byte == b'<');
    junk.is_some_and(|length| !text[..length].contains(['"', '\'', '`', '{', '=', '#']))
}

#[test]
fn the_root_is_found_behind_junk_and_not_in_code() {
    assert!(Head::new("a", b"\xEF\xBB\xBF x <?p?><n:Root a='1'>").root_tag("root").is_some());
    assert!(Head::new("a", b"text = '<Root>'").root().is_none());
}
