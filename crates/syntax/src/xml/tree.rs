//! The elements of a parsed document, and the ways from one to another.

use std::ops::Range;

use connlint_source::{Escape, Pair, Slice, Span, Text};

use super::content::unescape;
use super::markup::{COMMENT_END, COMMENT_START};
use super::parser::{self, Language, Node, Parsed};
use super::tag::{Attributes, RawAttribute, local_name};

/// A parsed document.
pub struct Xml<'a> {
    source: Slice<'a>,
    parsed: Parsed,
}

impl<'a> Xml<'a> {
    /// Reads as much as can be made out.
    pub fn parse(source: Slice<'a>) -> Self {
        Self { source, parsed: parser::parse(&source, Language::Xml) }
    }

    /// Like [`parse`](Self::parse), but knows HTML's scripts and elements without an end tag.
    pub fn parse_html(source: Slice<'a>) -> Self {
        Self { source, parsed: parser::parse(&source, Language::Html) }
    }

    /// The text that was parsed.
    pub fn source(&self) -> Slice<'a> {
        self.source
    }

    /// The first element.
    pub fn root(&self) -> Option<Element<'_>> {
        self.elements().next()
    }

    /// Every element at any depth, in document order.
    pub fn elements(&self) -> impl Iterator<Item = Element<'_>> {
        (0..self.parsed.nodes.len()).map(|index| Element { xml: self, index })
    }

    /// The elements of that name, at any depth.
    pub fn all(&self, name: &str) -> impl Iterator<Item = Element<'_>> {
        self.elements().filter(move |element| element.is(name))
    }

    /// The first element of that name, at any depth.
    pub fn first(&self, name: &str) -> Option<Element<'_>> {
        self.all(name).next()
    }

    /// The first element that starts after `slice` of the source.
    pub fn element_after(&self, slice: Slice<'_>) -> Option<Element<'_>> {
        let end = slice.range().end - self.source.range().start;
        let index = self.parsed.nodes.partition_point(|node| (node.start as usize) < end);
        (index < self.parsed.nodes.len()).then_some(Element { xml: self, index })
    }

    /// Each comment's content, and the whole comment with its delimiters.
    pub fn comments(&self) -> impl Iterator<Item = (Slice<'a>, Slice<'a>)> {
        self.parsed.comments.iter().map(|content| {
            let end = self.source.len().min(content.end + COMMENT_END.len());
            let whole = content.start - COMMENT_START.len()..end;
            (self.source.slice(content.clone()), self.source.slice(whole))
        })
    }

    /// The content of each processing instruction.
    pub fn instructions(&self) -> impl Iterator<Item = Slice<'a>> {
        self.parsed.instructions.iter().map(|content| self.source.slice(content.clone()))
    }

    /// A limit that was reached, or entities that were left unexpanded.
    pub fn incomplete(&self) -> Option<&'static str> {
        self.parsed.incomplete
    }

    /// Why a document that should be one element is not all there.
    pub fn damage(&self) -> Option<&'static str> {
        self.incomplete().or(match self.root() {
            None => Some("there is no XML element"),
            Some(root) if !root.is_closed() => Some("the XML is cut off"),
            Some(_) => None,
        })
    }

    fn slice(&self, range: Range<u32>) -> Slice<'a> {
        self.source.slice(range.start as usize..range.end as usize)
    }
}

/// One element of an [`Xml`] document.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    xml: &'a Xml<'a>,
    index: usize,
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.xml.parsed.nodes[self.index]
    }

    /// The name with its prefix, if it has one.
    pub fn qualified_name(self) -> &'a str {
        self.xml.slice(self.node().start + 1..self.node().name.end).as_str()
    }

    /// The name without its prefix.
    pub fn name(self) -> &'a str {
        self.written_name().as_str()
    }

    /// The same, with its place.
    pub fn written_name(self) -> Slice<'a> {
        self.xml.slice(self.node().name.clone())
    }

    /// Whether this is its name, in any letter case.
    pub fn is(self, name: &str) -> bool {
        self.node().name.len() == name.len() && self.name().eq_ignore_ascii_case(name)
    }

    /// Whether it has its end tag, or needs none.
    pub fn is_closed(self) -> bool {
        self.node().is_closed
    }

    /// The start tag, where a finding about the element points.
    pub fn span(self) -> Span {
        self.xml.slice(self.node().start..self.node().content.start).span()
    }

    /// From the start tag to the end tag, as it is written.
    pub fn source(self) -> Slice<'a> {
        self.xml.slice(self.node().start..self.node().end)
    }

    /// As it is written; empty where there is none.
    pub fn end_tag(self) -> &'a str {
        self.xml.slice(self.node().content.end..self.node().end).as_str()
    }

    /// The element that it stands in.
    pub fn parent(self) -> Option<Self> {
        self.node().parent.map(|index| Self { index: index as usize, ..self })
    }

    /// Whether it stands directly in an element of that name.
    pub fn is_child_of(self, name: &str) -> bool {
        self.parent().is_some_and(|parent| parent.is(name))
    }

    /// From its parent outward.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |element| element.parent())
    }

    /// The elements directly in it.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let first = self.descendant(self.index + 1);
        std::iter::successors(first, move |child| self.descendant(child.node().next as usize))
    }

    /// Every element in it, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..).map_while(move |index| self.descendant(index))
    }

    /// The descendants, without those of this one's name and what lies in them.
    pub fn own_descendants(self) -> impl Iterator<Item = Self> {
        let first = self.own_descendant_from(self.index + 1);
        std::iter::successors(first, move |previous| self.own_descendant_from(previous.index + 1))
    }

    fn descendant(self, index: usize) -> Option<Self> {
        (index < self.node().next as usize).then_some(Self { index, ..self })
    }

    fn own_descendant_from(self, index: usize) -> Option<Self> {
        let mut element = self.descendant(index)?;
        while element.is(self.name()) {
            element = self.descendant(element.node().next as usize)?;
        }
        Some(element)
    }

    /// The first child of that name.
    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.is(name))
    }

    /// The start tag from the end of the name on.
    fn tag_rest(self) -> Slice<'a> {
        self.xml.slice(self.node().name.end..self.node().content.start)
    }

    /// Every attribute by its local name, without namespace declarations.
    pub fn attributes(self) -> impl Iterator<Item = Pair> {
        let tag = self.tag_rest();
        Attributes::new(tag.as_str()).filter_map(move |attribute| {
            let name = tag.slice(attribute.name.clone());
            let is_declaration = name.starts_with("xmlns");
            (!is_declaration)
                .then(|| Pair::new(name.after_last(':').to_text(), value(tag, attribute)))
        })
    }

    /// The value of the first attribute of that local name, in any letter case.
    pub fn attribute(self, name: &str) -> Option<Text> {
        let tag = self.tag_rest();
        let has_name = |attribute: &RawAttribute| {
            local_name(&tag[attribute.name.clone()]).eq_ignore_ascii_case(name)
        };
        Attributes::new(&tag).find(has_name).map(|attribute| value(tag, attribute))
    }

    /// Whether the attribute has this value, in any letter case.
    pub fn attribute_is(self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found.trim().eq_ignore_ascii_case(value))
    }

    /// The name as the key of the element's text.
    pub fn key(self) -> Text {
        Text::derived(self.name(), self.span())
    }

    /// The element's own text, trimmed. A child that is never closed was text: `<region>`.
    pub fn text(self) -> Text {
        let mut rest = self.xml.slice(self.node().content.clone());
        let mut text = Text::default();
        for child in self.children() {
            if !self.is_closed() {
                rest = rest.preceding(child.source());
                break;
            }
            if child.is_closed() {
                text.push(unescape(rest.preceding(child.source())).as_slice());
                rest = rest.following(child.source());
            }
        }
        if text.is_empty() {
            return unescape(rest).trimmed();
        }
        text.push(unescape(rest).as_slice());
        text.trimmed()
    }

    /// The text of the first child of that name, unless it is empty.
    pub fn child_text(self, name: &str) -> Option<Text> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }
}

fn value(tag: Slice<'_>, attribute: RawAttribute) -> Text {
    let written = tag.slice(attribute.value);
    if attribute.is_quoted {
        unescape(written)
    } else {
        unescape(written.decode(Escape::Bare).as_slice())
    }
}
