//! Finds the elements in one pass, without recursion.

use std::ops::Range;

use connlint_source::contains_ignore_case;

use super::markup::{self, COMMENT_START, INSTRUCTION_START, Markup};
use super::tag::local_name;

const DEEPEST: usize = 256;
const MOST_ELEMENTS: usize = 4_000_000;

const TOO_DEEP: &str = "the XML is nested more than 256 deep";
const TOO_MANY: &str = "the XML holds more than 4 million elements";
const HAS_ENTITIES: &str = "the XML defines entities, which are not expanded";

/// HTML's elements that have no end tag.
const HTML_VOID: &[&str] = &["meta", "link", "br", "hr", "img", "input", "col"];
/// HTML's elements whose content is not markup.
const HTML_RAW_TEXT: &[&str] = &["script", "style"];

/// Where one element lies in the text.
pub(super) struct Node {
    /// The index of the start tag's `<`.
    pub start: u32,
    /// The name without its prefix.
    pub name: Range<u32>,
    pub content: Range<u32>,
    /// The index after the end tag.
    pub end: u32,
    /// The node after this one's last descendant.
    pub next: u32,
    pub parent: Option<u32>,
    pub is_closed: bool,
}

#[derive(Default)]
pub(super) struct Parsed {
    /// In document order.
    pub nodes: Vec<Node>,
    /// The content of each comment.
    pub comments: Vec<Range<usize>>,
    /// The content of each processing instruction.
    pub instructions: Vec<Range<usize>>,
    /// A limit that was reached, or entities that were left unexpanded.
    pub incomplete: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Xml,
    Html,
}

pub(super) fn parse(text: &str, language: Language) -> Parsed {
    let mut parser = Parser { text, language, at: 0, open: Vec::new(), parsed: Parsed::default() };
    let end = parser.read();
    parser.abandon_from(0, end);
    parser.parsed
}

struct Parser<'a> {
    text: &'a str,
    language: Language,
    at: usize,
    /// The index and name of each element that has begun and not ended.
    open: Vec<(usize, &'a str)>,
    parsed: Parsed,
}

impl<'a> Parser<'a> {
    /// Returns how far the text was read.
    fn read(&mut self) -> usize {
        while let Some(distance) = memchr::memchr(b'<', &self.text.as_bytes()[self.at..]) {
            let start = self.at + distance;
            let (markup, rest) = markup::read(&self.text[start..]);
            self.at = self.text.len() - rest.len();
            let content = |opener: &str, body: &str| {
                let from = start + opener.len();
                from..from + body.len()
            };
            match markup {
                Markup::Comment(body) => self.parsed.comments.push(content(COMMENT_START, body)),
                Markup::Instruction(body) => {
                    self.parsed.instructions.push(content(INSTRUCTION_START, body))
                }
                Markup::Declaration(body) if contains_ignore_case(body, "<!ENTITY") => {
                    self.parsed.incomplete = Some(HAS_ENTITIES);
                }
                Markup::Declaration(_) | Markup::Text => {}
                Markup::End(name) => self.end_tag(name, start),
                Markup::Start { name, self_closing } => {
                    if let Some(limit) = self.limit_reached() {
                        self.parsed.incomplete = Some(limit);
                        return start;
                    }
                    self.start_tag(name, start, self_closing);
                }
            }
        }
        self.text.len()
    }

    fn limit_reached(&self) -> Option<&'static str> {
        if self.parsed.nodes.len() == MOST_ELEMENTS {
            return Some(TOO_MANY);
        }
        (self.open.len() == DEEPEST).then_some(TOO_DEEP)
    }

    fn is_html(&self, name: &str, names: &[&str]) -> bool {
        self.language == Language::Html && names.iter().any(|html| html.eq_ignore_ascii_case(name))
    }

    fn start_tag(&mut self, name: &'a str, start: usize, self_closing: bool) {
        let index = self.parsed.nodes.len();
        let is_empty = self_closing || self.is_html(name, HTML_VOID);
        let name_end = start + "<".len() + name.len();
        let tag_end = self.at as u32;
        self.parsed.nodes.push(Node {
            start: start as u32,
            name: (name_end - local_name(name).len()) as u32..name_end as u32,
            content: tag_end..tag_end,
            end: tag_end,
            next: index as u32 + 1,
            parent: self.open.last().map(|&(parent, _)| parent as u32),
            is_closed: is_empty,
        });
        if is_empty {
            return;
        }
        self.open.push((index, name));
        if self.is_html(name, HTML_RAW_TEXT) {
            let rest = &self.text[self.at..];
            self.at += rest.find("</").unwrap_or(rest.len());
        }
    }

    /// An end tag that matches no open element is text.
    fn end_tag(&mut self, name: &str, start: usize) {
        let depth = self.open.iter().rposition(|(_, open)| open.eq_ignore_ascii_case(name));
        let Some(depth) = depth else { return };
        let (index, _) = self.open[depth];
        self.abandon_from(depth, start);
        let node = &mut self.parsed.nodes[index];
        node.end = self.at as u32;
        node.is_closed = true;
    }

    /// Ends the open elements from `depth` inward at `end`, without an end tag.
    fn abandon_from(&mut self, depth: usize, end: usize) {
        let next = self.parsed.nodes.len() as u32;
        for (index, _) in self.open.drain(depth..) {
            let node = &mut self.parsed.nodes[index];
            node.content.end = end as u32;
            node.end = end as u32;
            node.next = next;
        }
    }
}
