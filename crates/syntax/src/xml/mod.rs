//! A tree over XML that need not be well formed.
//!
//! Real files hold unquoted attributes, a bare `&`, a raw `<` in SQL, and HTML around the XML,
//! so whatever is not clearly markup stays text. Names match by local name in any letter case.
//! No entity is ever defined or fetched.

mod escape;
mod parser;
mod tag;

use std::ops::Range;

use connlint_model::Offset;

use crate::{Pair, Text};
pub use escape::unescape_xstring;
pub use parser::root_name;

struct Node {
    /// The index of the start tag's `<`.
    start: u32,
    /// The name without its prefix.
    name: Range<u32>,
    content: Range<u32>,
    /// The index after the end tag.
    end: u32,
    /// The node after this one's last descendant.
    next: u32,
    parent: Option<u32>,
    closed: bool,
}

pub struct Document<'a> {
    text: &'a Text,
    nodes: Vec<Node>,
    /// The content of each comment.
    pub comments: Vec<Range<usize>>,
    /// The content of each processing instruction.
    pub instructions: Vec<Range<usize>>,
    /// A limit that was reached, or entities that were left unexpanded.
    pub incomplete: Option<&'static str>,
}

impl<'a> Document<'a> {
    pub fn source(&self) -> &'a Text {
        self.text
    }

    pub fn root(&self) -> Option<Element<'_>> {
        self.elements().next()
    }

    /// Every element at any depth, in document order.
    pub fn elements(&self) -> impl Iterator<Item = Element<'_>> {
        (0..self.nodes.len()).map(|index| Element { document: self, index })
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = Element<'_>> {
        self.elements().filter(move |element| element.is(name))
    }

    /// The first element that starts at or after `index` of the source.
    pub fn element_from(&self, index: usize) -> Option<Element<'_>> {
        let index = self.nodes.partition_point(|node| (node.start as usize) < index);
        (index < self.nodes.len()).then_some(Element { document: self, index })
    }

    /// Why a document that should be one element is not all there.
    pub fn damage(&self) -> Option<&'static str> {
        self.incomplete.or(match self.root() {
            None => Some("there is no XML element"),
            Some(root) if !root.is_closed() => Some("the XML is cut off"),
            Some(_) => None,
        })
    }
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

fn local(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index]
    }

    pub fn qualified_name(self) -> &'a str {
        &self.document.text[self.node().start as usize + 1..self.node().name.end as usize]
    }

    pub fn name(self) -> &'a str {
        &self.document.text[self.node().name.start as usize..self.node().name.end as usize]
    }

    pub fn is(self, name: &str) -> bool {
        self.node().name.len() == name.len() && self.name().eq_ignore_ascii_case(name)
    }

    pub fn is_closed(self) -> bool {
        self.node().closed
    }

    pub fn at(self) -> Offset {
        self.document.text.origin(self.node().start as usize)
    }

    /// From the start tag to the end tag, as indices of the source.
    pub fn range(self) -> Range<usize> {
        self.node().start as usize..self.node().end as usize
    }

    pub fn end_tag(self) -> &'a str {
        &self.document.text[self.node().content.end as usize..self.node().end as usize]
    }

    pub fn parent(self) -> Option<Self> {
        self.node().parent.map(|index| Self { index: index as usize, ..self })
    }

    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |element| element.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let end = self.node().next as usize;
        let within = move |index: usize| (index < end).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.node().next as usize)
        })
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.node().next as usize).map(move |index| Self { index, ..self })
    }

    /// The descendants, without what lies in another element of this one's name.
    pub fn own_descendants(self) -> impl Iterator<Item = Self> {
        let (mut index, end) = (self.index + 1, self.node().next as usize);
        std::iter::from_fn(move || {
            while index < end {
                let element = Self { index, ..self };
                if !element.is(self.name()) {
                    index += 1;
                    return Some(element);
                }
                index = element.node().next as usize;
            }
            None
        })
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.is(name))
    }

    fn raw_attributes(self) -> tag::Attributes<'a> {
        let node = self.node();
        tag::Attributes::new(
            &self.document.text[node.name.end as usize..node.content.start as usize],
        )
    }

    fn attribute_value(self, raw: &str) -> Text {
        escape::unescape(self.document.text, self.document.text.range_of(raw))
    }

    /// Every attribute by its local name, without namespace declarations.
    pub fn attributes(self) -> impl Iterator<Item = Pair> {
        let pair = move |(name, raw)| {
            Pair::new(self.document.text.piece(local(name)), self.attribute_value(raw))
        };
        self.raw_attributes().filter(|(name, _)| !name.starts_with("xmlns")).map(pair)
    }

    pub fn attribute(self, name: &str) -> Option<Text> {
        let found = self.raw_attributes().find(|(key, _)| local(key).eq_ignore_ascii_case(name));
        found.map(|(_, raw)| self.attribute_value(raw))
    }

    /// Whether the attribute has this value, in any letter case.
    pub fn attribute_is(self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found.trim().eq_ignore_ascii_case(value))
    }

    /// The element's own text, trimmed. A child that is never closed was text: `<region>`.
    pub fn text(self) -> Text {
        let (source, node) = (self.document.text, self.node());
        let mut text = Text::default();
        let (mut at, mut end) = (node.content.start as usize, node.content.end as usize);
        for child in self.children() {
            if !node.closed {
                end = child.range().start;
                break;
            }
            if child.is_closed() {
                text.push(&escape::unescape(source, at..child.range().start));
                at = child.range().end;
            }
        }
        text.push(&escape::unescape(source, at..end));
        text.trimmed()
    }

    /// The text of the first child of that name, unless it is empty.
    pub fn child_text(self, name: &str) -> Option<Text> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text_of(source: &str, name: &str) -> String {
        let source = Text::new(source, 0);
        Document::parse(&source).all(name).next().unwrap().text().to_string()
    }

    #[test]
    fn what_is_not_markup_stays_text() {
        let sql = "a < 5 & b<c AND d='<region>' &nope; x<y z='1";
        assert_eq!(text_of(&format!("<r><x:Q>{sql}</x:Q><n a='1'/></r>"), "q"), sql);
    }

    #[test]
    fn entities_cdata_comments_and_nul_are_resolved() {
        assert_eq!(
            text_of("<a>&lt;&#x41;&#66;<![CDATA[&amp;<b>]]><!-- c -->\0d</a>", "a"),
            "<AB&amp;<b>d"
        );
    }

    #[test]
    fn attributes_need_neither_quotes_nor_spaces() {
        let source = Text::new("<m a=1 p:b=\"x>&quot;\"c='3' d/>", 0);
        let document = Document::parse(&source);
        let values = ["A", "b", "c"]
            .map(|name| document.root().unwrap().attribute(name).unwrap().to_string());
        assert_eq!((values, document.damage()), (["1", "x>\"", "3"].map(String::from), None));
    }

    #[test]
    fn a_cut_off_document_keeps_its_last_text_and_attribute() {
        assert_eq!(text_of("<r><a>PWD=x", "a"), "PWD=x");
        let source = Text::new("<r><a b=\"PWD=x", 0);
        let document = Document::parse(&source);
        assert_eq!(document.all("a").next().unwrap().attribute("b").unwrap().as_str(), "PWD=x");
        assert_eq!(document.damage(), Some("the XML is cut off"));
    }

    #[test]
    fn defined_entities_are_reported_and_not_expanded() {
        let source = Text::new("<!DOCTYPE a [<!ENTITY e \"<b>x\">]><a>&e;</a>", 0);
        let document = Document::parse(&source);
        assert_eq!(document.root().unwrap().text().as_str(), "&e;");
        assert!(document.damage().unwrap().contains("entities"));
    }
}
