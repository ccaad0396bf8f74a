//! Builds the element tree in one pass, without recursion.

use super::tag::{Attributes, End, name_length};
use super::{Document, Node, local};
use crate::{Text, contains_ignore_case};

const DEEPEST: usize = 256;
const MOST_ELEMENTS: usize = 4_000_000;

enum Markup<'a> {
    Comment(&'a str),
    Instruction(&'a str),
    Declaration(&'a str),
    Start { name: &'a str, self_closing: bool },
    End(&'a str),
    Text,
}

/// Reads the markup at the start of `rest`, which begins with `<`, and returns what follows.
fn markup(rest: &str) -> (Markup<'_>, &str) {
    fn until<'a>(rest: &'a str, end: &str) -> (&'a str, &'a str) {
        rest.split_once(end).unwrap_or(rest.split_at(rest.len()))
    }
    let inner = &rest[1..];
    if let Some(inner) = inner.strip_prefix("!--") {
        let (comment, rest) = until(inner, "-->");
        (Markup::Comment(comment), rest)
    } else if let Some(inner) = inner.strip_prefix("![CDATA[") {
        (Markup::Text, until(inner, "]]>").1)
    } else if inner.starts_with("!DOCTYPE") || inner.starts_with("!doctype") {
        let has_subset = inner.find(['[', '>']).is_some_and(|at| inner[at..].starts_with('['));
        let (declaration, rest) = until(inner, if has_subset { "]>" } else { ">" });
        (Markup::Declaration(declaration), rest)
    } else if let Some(body) = inner.strip_prefix('?') {
        match body.find(['<', '>']) {
            Some(end) if body[..=end].ends_with("?>") => {
                (Markup::Instruction(&body[..end - 1]), &body[end + 1..])
            }
            _ => (Markup::Text, inner),
        }
    } else if let Some(body) = inner.strip_prefix('/') {
        let (name, after) = body.split_at(name_length(body));
        after
            .trim_ascii_start()
            .strip_prefix('>')
            .map_or((Markup::Text, inner), |rest| (Markup::End(name), rest))
    } else if inner.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        let (name, after) = inner.split_at(name_length(inner));
        if after.starts_with(|c: char| !c.is_ascii_whitespace() && !"/>\0".contains(c)) {
            return (Markup::Text, inner);
        }
        let mut attributes = Attributes::new(after);
        attributes.by_ref().for_each(drop);
        match attributes.end {
            End::NotATag => (Markup::Text, attributes.rest),
            end => (
                Markup::Start { name, self_closing: matches!(end, End::SelfClosing) },
                attributes.rest,
            ),
        }
    } else {
        (Markup::Text, inner)
    }
}

/// The local name of the first element, and its start tag, from the start of a file.
pub fn root_name(mut head: &str) -> Option<(&str, &str)> {
    loop {
        let from = &head[head.find('<')?..];
        let found;
        (found, head) = markup(from);
        if let Markup::Start { name, .. } = found {
            return Some((local(name), &from[..from.len() - head.len()]));
        }
    }
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Self {
        Self::read(text, false)
    }

    /// Like [`parse`](Self::parse), but knows HTML's scripts and elements without an end tag.
    pub fn parse_html(text: &'a Text) -> Self {
        Self::read(text, true)
    }

    fn read(text: &'a Text, html: bool) -> Self {
        let mut document = Self {
            text,
            nodes: Vec::new(),
            comments: Vec::new(),
            instructions: Vec::new(),
            incomplete: None,
        };
        let mut open: Vec<(usize, &str)> = Vec::new();
        let mut at = 0;
        while let Some(found) = memchr::memchr(b'<', &text.as_bytes()[at..]) {
            let start = at + found;
            let (markup, rest) = markup(&text[start..]);
            at = text.len() - rest.len();
            match markup {
                Markup::Text => {}
                Markup::Comment(comment) => document.comments.push(text.range_of(comment)),
                Markup::Instruction(body) => document.instructions.push(text.range_of(body)),
                Markup::Declaration(body) if contains_ignore_case(body, "<!ENTITY") => {
                    document.incomplete = Some("the XML defines entities, which are not expanded");
                }
                Markup::Declaration(_) => {}
                Markup::End(name) => {
                    if let Some(depth) =
                        open.iter().rposition(|(_, open)| open.eq_ignore_ascii_case(name))
                    {
                        for (index, _) in open.drain(depth + 1..) {
                            document.end(index, start, start, false);
                        }
                        if let Some((index, _)) = open.pop() {
                            document.end(index, start, at, true);
                        }
                    }
                }
                Markup::Start { name, self_closing } => {
                    let index = document.nodes.len();
                    if open.len() == DEEPEST || index == MOST_ELEMENTS {
                        document.incomplete = Some(if index == MOST_ELEMENTS {
                            "the XML holds more than 4 million elements"
                        } else {
                            "the XML is nested more than 256 deep"
                        });
                        at = start;
                        break;
                    }
                    let is_html =
                        |names: &[&str]| html && names.iter().any(|n| n.eq_ignore_ascii_case(name));
                    let empty = self_closing
                        || is_html(&["meta", "link", "br", "hr", "img", "input", "col"]);
                    document.nodes.push(Node {
                        start: start as u32,
                        name: (start + 1 + name.len() - local(name).len()) as u32
                            ..(start + 1 + name.len()) as u32,
                        content: at as u32..at as u32,
                        end: at as u32,
                        next: index as u32 + 1,
                        parent: open.last().map(|&(parent, _)| parent as u32),
                        closed: empty,
                    });
                    if !empty {
                        open.push((index, name));
                        if is_html(&["script", "style"]) {
                            at += rest.find("</").unwrap_or(rest.len());
                        }
                    }
                }
            }
        }
        let end = if document.incomplete.is_some() { at } else { text.len() };
        for (index, _) in open {
            document.end(index, end, end, false);
        }
        document
    }

    fn end(&mut self, index: usize, content_end: usize, end: usize, closed: bool) {
        let next = self.nodes.len() as u32;
        let node = &mut self.nodes[index];
        (node.content.end, node.end, node.next, node.closed) =
            (content_end as u32, end as u32, next, closed);
    }
}
