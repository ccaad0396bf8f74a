//! JSON with spans. It tolerates comments and stray commas, and keeps what precedes damage.

use std::ops::Range;

use crate::Text;
use crate::text::utf16_escape;

const DEEPEST: usize = 256;
const MOST_VALUES: usize = 8_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Object,
    Array,
    String,
    /// A number, `true`, `false` or `null`.
    Word,
}

struct Node {
    kind: Kind,
    key: Range<u32>,
    content: Range<u32>,
    /// The index after this node's last descendant.
    end: u32,
}

pub struct Document<'a> {
    text: &'a Text,
    nodes: Vec<Node>,
    pub damage: Option<&'static str>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Self {
        let mut document = Self { text, nodes: Vec::new(), damage: None };
        let mut open = Vec::new();
        document.damage = document.read(&mut open).err();
        for index in open {
            document.nodes[index].end = document.nodes.len() as u32;
        }
        document
    }

    fn read(&mut self, open: &mut Vec<usize>) -> Result<(), &'static str> {
        const MALFORMED: &str = "the JSON is malformed";
        let bytes = self.text.as_bytes();
        let find = |from: usize, end: &[u8]| {
            memchr::memmem::find(&bytes[from..], end)
                .map_or(bytes.len(), |at| from + at + end.len())
        };
        let (mut at, mut key) = (0, None);
        let mut result = Ok(());
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            at += 1;
            let (kind, content) = match byte {
                b',' | b':' | ..=b' ' => continue,
                b'/' if matches!(bytes.get(at), Some(b'/' | b'*')) => {
                    at = find(at + 1, if bytes[at] == b'/' { b"\n" } else { b"*/" });
                    continue;
                }
                b'}' | b']' => {
                    let index = open.pop().ok_or(MALFORMED)?;
                    self.nodes[index].end = self.nodes.len() as u32;
                    key = None;
                    continue;
                }
                b'{' => (Kind::Object, start..at),
                b'[' => (Kind::Array, start..at),
                b'"' => {
                    let end = string_end(bytes, at);
                    at = end + 1;
                    (Kind::String, start + 1..end)
                }
                _ => {
                    at += bytes[at..]
                        .iter()
                        .take_while(|&&b| b > b' ' && !b",:]}\"".contains(&b))
                        .count();
                    if !matches!(byte, b'0'..=b'9' | b'-' | b't' | b'f' | b'n') {
                        result = Err(MALFORMED);
                    }
                    (Kind::Word, start..at)
                }
            };
            let content = content.start as u32..content.end as u32;
            let in_object =
                open.last().is_some_and(|&index| self.nodes[index].kind == Kind::Object);
            if in_object && key.is_none() && matches!(kind, Kind::String | Kind::Word) {
                key = Some(content);
                continue;
            }
            if matches!(kind, Kind::Object | Kind::Array) {
                if open.len() == DEEPEST {
                    return Err("the JSON is nested more than 256 deep");
                }
                open.push(self.nodes.len());
            }
            let end = self.nodes.len() as u32 + 1;
            self.nodes.push(Node { kind, key: key.take().unwrap_or_default(), content, end });
            if self.nodes.len() > MOST_VALUES {
                return Err("the JSON holds more than 8 million values");
            }
        }
        if open.is_empty() { result } else { Err("the JSON is cut off") }
    }

    pub fn root(&self) -> Option<Value<'_>> {
        self.values().next()
    }

    /// Every value at any depth, in document order.
    pub fn values(&self) -> impl Iterator<Item = Value<'_>> {
        (0..self.nodes.len()).map(|index| Value { document: self, index })
    }

    fn decode(&self, range: &Range<u32>) -> Text {
        let read = |rest: &str, out: &mut String| {
            out.push(match rest.as_bytes().get(1)? {
                b'u' => return utf16_escape(rest, ("\\u", ""), out),
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                b'b' => '\u{8}',
                b'f' => '\u{C}',
                &byte @ (b'"' | b'\\' | b'/') => byte.into(),
                _ => return None,
            });
            Some(2)
        };
        self.text.unescape(range.start as usize..range.end as usize, |c| c == '\\', read)
    }
}

fn string_end(bytes: &[u8], mut at: usize) -> usize {
    while let Some(found) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + found] == b'"' {
            return at + found;
        }
        at += found + 2;
    }
    bytes.len()
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Value<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index]
    }

    pub fn at(self) -> connlint_model::Offset {
        self.document.text.origin(self.node().content.start as usize)
    }

    /// The name under which an object holds this value; empty in an array.
    pub fn key(self) -> Text {
        self.document.decode(&self.node().key)
    }

    pub fn has_key(self, name: &str) -> bool {
        let key = &self.node().key;
        self.document.text[key.start as usize..key.end as usize].eq_ignore_ascii_case(name)
    }

    pub fn children(self) -> impl Iterator<Item = Value<'a>> {
        let end = self.node().end as usize;
        let within = move |index: usize| (index < end).then_some(Value { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.node().end as usize)
        })
    }

    pub fn descendants(self) -> impl Iterator<Item = Value<'a>> {
        (self.index + 1..self.node().end as usize).map(move |index| Value { index, ..self })
    }

    /// The member of that name, in any letter case.
    pub fn get(self, name: &str) -> Option<Value<'a>> {
        self.children().find(|child| child.has_key(name))
    }

    /// The children of the member of that name.
    pub fn each(self, name: &str) -> impl Iterator<Item = Value<'a>> {
        self.get(name).into_iter().flat_map(Value::children)
    }

    /// A string, number or Boolean as text.
    pub fn scalar(self) -> Option<Text> {
        let Node { kind, content, .. } = self.node();
        let text =
            matches!(kind, Kind::String | Kind::Word).then(|| self.document.decode(content))?;
        (*kind == Kind::String || text.as_str() != "null").then_some(text)
    }

    /// The member of that name as text: a scalar, or an array of lines.
    pub fn text(self, name: &str) -> Option<Text> {
        let member = self.get(name)?;
        if member.node().kind != Kind::Array {
            return member.scalar();
        }
        let mut joined = Text::default();
        for line in member.children().filter_map(Value::scalar) {
            joined.push(&line);
            joined.push_glue("\n");
        }
        Some(joined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_line_arrays_keep_their_origin() {
        let text = Text::new(r#"{"a": 1, /* c */ "E": ["x\ud83d\ude00", "\"y"],}"#, 0);
        let document = Document::parse(&text);
        let joined = document.root().unwrap().text("e").unwrap();
        assert_eq!((joined.as_str(), document.damage), ("x😀\n\"y\n", None));
        assert_eq!(joined.origin(joined.find('y').unwrap()) as usize, text.find('y').unwrap());
    }

    #[test]
    fn a_cut_off_document_keeps_its_start() {
        let text = Text::new(r#"{"a": {"b": "cu"#, 0);
        let document = Document::parse(&text);
        assert_eq!(document.root().unwrap().get("a").unwrap().text("b").unwrap().as_str(), "cu");
        assert_eq!(document.damage, Some("the JSON is cut off"));
    }
}
