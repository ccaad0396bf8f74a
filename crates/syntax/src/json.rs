//! JSON (RFC 8259). It tolerates comments and stray commas, and keeps what precedes damage.

use std::ops::Range;

use connlint_source::{Escape, Pair, Slice, Span, Text};

const DEEPEST: usize = 256;
const MOST_VALUES: usize = 8_000_000;

const MALFORMED: &str = "the JSON is malformed";
const CUT_OFF: &str = "the JSON is cut off";
const TOO_DEEP: &str = "the JSON is nested more than 256 deep";
const TOO_MANY: &str = "the JSON holds more than 8 million values";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Object,
    Array,
    String,
    /// A number, `true`, `false` or `null`.
    Word,
}

impl Kind {
    fn is_scalar(self) -> bool {
        matches!(self, Self::String | Self::Word)
    }
}

struct Node {
    kind: Kind,
    /// Empty in an array.
    key: Range<u32>,
    /// A scalar without its quotes, or else the opening bracket.
    content: Range<u32>,
    /// The index after this node's last descendant.
    next: u32,
}

/// A parsed document.
pub struct Json<'a> {
    text: Slice<'a>,
    /// In document order.
    nodes: Vec<Node>,
    /// Why it is not all there, or not all valid.
    pub damage: Option<&'static str>,
}

impl<'a> Json<'a> {
    /// Reads as much as can be made out.
    pub fn parse(text: Slice<'a>) -> Self {
        let mut parser = Parser { bytes: text.as_str().as_bytes(), ..Parser::default() };
        let damage = parser.read().err().or(parser.has_stray_word.then_some(MALFORMED));
        while parser.close().is_ok() {}
        Self { text, nodes: parser.nodes, damage }
    }

    /// The outermost value.
    pub fn root(&self) -> Option<Value<'_>> {
        self.values().next()
    }

    /// Every value at any depth, in document order.
    pub fn values(&self) -> impl Iterator<Item = Value<'_>> {
        (0..self.nodes.len()).map(|index| Value { json: self, index })
    }

    fn slice(&self, range: &Range<u32>) -> Slice<'a> {
        self.text.slice(range.start as usize..range.end as usize)
    }
}

#[derive(Default)]
struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
    nodes: Vec<Node>,
    /// The objects and arrays that have begun and not ended, by index.
    open: Vec<usize>,
    /// The key that waits for its value.
    key: Option<Range<u32>>,
    has_stray_word: bool,
}

impl Parser<'_> {
    fn read(&mut self) -> Result<(), &'static str> {
        while let Some(&byte) = self.bytes.get(self.at) {
            let start = self.at;
            self.at += 1;
            match (byte, self.bytes.get(self.at)) {
                (b',' | b':' | ..=b' ', _) => {}
                (b'/', Some(b'/')) => self.skip_comment(b"\n"),
                (b'/', Some(b'*')) => self.skip_comment(b"*/"),
                (b'}' | b']', _) => self.close()?,
                (b'{', _) => self.add(Kind::Object, start..self.at)?,
                (b'[', _) => self.add(Kind::Array, start..self.at)?,
                (b'"', _) => self.string()?,
                _ => self.word(start)?,
            }
        }
        if self.open.is_empty() { Ok(()) } else { Err(CUT_OFF) }
    }

    fn skip_comment(&mut self, end: &[u8]) {
        let from = self.at + 1;
        let found = memchr::memmem::find(&self.bytes[from..], end);
        self.at = found.map_or(self.bytes.len(), |length| from + length + end.len());
    }

    fn string(&mut self) -> Result<(), &'static str> {
        let content = self.at..string_end(self.bytes, self.at);
        self.at = content.end + 1;
        self.add(Kind::String, content)
    }

    fn word(&mut self, start: usize) -> Result<(), &'static str> {
        let in_word = |byte: &&u8| **byte > b' ' && !b",:]}\"".contains(byte);
        self.at += self.bytes[self.at..].iter().take_while(in_word).count();
        self.has_stray_word |=
            !matches!(self.bytes[start], b'0'..=b'9' | b'-' | b't' | b'f' | b'n');
        self.add(Kind::Word, start..self.at)
    }

    fn add(&mut self, kind: Kind, content: Range<usize>) -> Result<(), &'static str> {
        let content = content.start as u32..content.end as u32;
        let in_object =
            self.open.last().is_some_and(|&index| self.nodes[index].kind == Kind::Object);
        if kind.is_scalar() && in_object && self.key.is_none() {
            self.key = Some(content);
            return Ok(());
        }
        if !kind.is_scalar() {
            if self.open.len() == DEEPEST {
                return Err(TOO_DEEP);
            }
            self.open.push(self.nodes.len());
        }
        let key = self.key.take().unwrap_or(content.start..content.start);
        let next = self.nodes.len() as u32 + 1;
        self.nodes.push(Node { kind, key, content, next });
        if self.nodes.len() > MOST_VALUES { Err(TOO_MANY) } else { Ok(()) }
    }

    fn close(&mut self) -> Result<(), &'static str> {
        let index = self.open.pop().ok_or(MALFORMED)?;
        self.nodes[index].next = self.nodes.len() as u32;
        self.key = None;
        Ok(())
    }
}

/// The index of the closing quote, or the end of the bytes.
fn string_end(bytes: &[u8], mut at: usize) -> usize {
    while let Some(found) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + found] == b'"' {
            return at + found;
        }
        at += found + r#"\""#.len();
    }
    bytes.len()
}

/// One value of a [`Json`] document.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    json: &'a Json<'a>,
    index: usize,
}

impl<'a> Value<'a> {
    fn node(self) -> &'a Node {
        &self.json.nodes[self.index]
    }

    /// A scalar's content, or else the opening bracket.
    pub fn span(self) -> Span {
        self.json.slice(&self.node().content).span()
    }

    /// A string's characters, with their escapes.
    pub fn written_string(self) -> Option<&'a str> {
        let content = self.json.slice(&self.node().content);
        (self.node().kind == Kind::String).then_some(content.as_str())
    }

    /// The name under which an object holds this value; empty in an array.
    pub fn key(self) -> Text {
        self.json.slice(&self.node().key).decode(Escape::Json)
    }

    /// Whether an object holds it under this name, in any letter case.
    pub fn has_key(self, name: &str) -> bool {
        self.json.slice(&self.node().key).eq_ignore_ascii_case(name)
    }

    /// The members of an object, or the items of an array.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let end = self.node().next as usize;
        let within = move |index: usize| (index < end).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.node().next as usize)
        })
    }

    /// Every value inside this one, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.node().next as usize).map(move |index| Self { index, ..self })
    }

    /// The member of that name, in any letter case.
    pub fn get(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.has_key(name))
    }

    /// The children of the member of that name.
    pub fn each(self, name: &str) -> impl Iterator<Item = Self> {
        self.get(name).into_iter().flat_map(Self::children)
    }

    /// A string, number or Boolean as text.
    pub fn scalar(self) -> Option<Text> {
        let content = self.json.slice(&self.node().content);
        match self.node().kind {
            Kind::String => Some(content.decode(Escape::Json)),
            Kind::Word if content.as_str() != "null" => {
                Some(Text::derived(content.as_str(), content.span()))
            }
            _ => None,
        }
    }

    /// A scalar with its key.
    pub fn pair(self) -> Option<Pair> {
        let value = self.scalar()?;
        Some(Pair::new(self.key(), value))
    }

    /// The member of that name as text: a scalar, or an array of lines.
    pub fn text(self, name: &str) -> Option<Text> {
        let member = self.get(name)?;
        if member.node().kind != Kind::Array {
            return member.scalar();
        }
        let mut joined = Text::derived("", member.span().at_start());
        for line in member.children().filter_map(Self::scalar) {
            joined.push(line.as_slice());
            joined.push_glue("\n");
        }
        Some(joined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    #[test]
    fn escapes_and_line_arrays_keep_their_place() {
        let source = text(r#"{"a": 1, /* c */ "E": ["x\ud83d\ude00", "\"y"],}"#);
        let json = Json::parse(source.as_slice());
        let joined = json.root().unwrap().text("e").unwrap();
        assert_eq!((joined.as_str(), json.damage), ("x😀\n\"y\n", None));
        let last_line = joined.as_slice().trim().after_last('\n');
        assert_eq!(&source[last_line.span().range()], r#"\"y"#);
    }

    #[test]
    fn a_cut_off_document_keeps_its_start() {
        let source = text(r#"{"a": {"b": "cu"#);
        let json = Json::parse(source.as_slice());
        assert_eq!(json.root().unwrap().get("a").unwrap().text("b").unwrap().as_str(), "cu");
        assert_eq!(json.damage, Some(CUT_OFF));
    }
}
