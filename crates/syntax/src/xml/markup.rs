//! What a `<` opens.

use memchr::{memchr, memchr2};

use super::tag::{Attributes, TagEnd, local_name, name_length};

pub(super) const COMMENT_START: &str = "<!--";
pub(super) const COMMENT_END: &str = "-->";
pub(super) const CDATA_START: &str = "<![CDATA[";
pub(super) const CDATA_END: &str = "]]>";
pub(super) const INSTRUCTION_START: &str = "<?";

pub(super) enum Markup<'a> {
    /// With its content.
    Comment(&'a str),
    /// With its content.
    Instruction(&'a str),
    /// A document type declaration, with its content.
    Declaration(&'a str),
    Start {
        name: &'a str,
        self_closing: bool,
    },
    End(&'a str),
    /// A CDATA section, or a `<` that was left unescaped.
    Text,
}

/// Reads the markup at the start of `text`, which begins with `<`, and returns what follows.
pub(super) fn read(text: &str) -> (Markup<'_>, &str) {
    let inner = &text[1..];
    let found = if let Some(body) = text.strip_prefix(COMMENT_START) {
        let (comment, rest) = until(body, COMMENT_END);
        Some((Markup::Comment(comment), rest))
    } else if let Some(body) = text.strip_prefix(CDATA_START) {
        Some((Markup::Text, until(body, CDATA_END).1))
    } else if inner.starts_with("!DOCTYPE") || inner.starts_with("!doctype") {
        Some(declaration(inner))
    } else if let Some(body) = text.strip_prefix(INSTRUCTION_START) {
        instruction(body)
    } else if let Some(body) = inner.strip_prefix('/') {
        end_tag(body)
    } else {
        start_tag(inner)
    };
    found.unwrap_or((Markup::Text, inner))
}

/// What stands before and after `end`. Without one, it runs to the end of the text.
fn until<'a>(text: &'a str, end: &str) -> (&'a str, &'a str) {
    text.split_once(end).unwrap_or((text, ""))
}

fn declaration(body: &str) -> (Markup<'_>, &str) {
    let has_subset = body.matches(['[', '>']).next() == Some("[");
    let (declaration, rest) = until(body, if has_subset { "]>" } else { ">" });
    (Markup::Declaration(declaration), rest)
}

fn instruction(body: &str) -> Option<(Markup<'_>, &str)> {
    let (through_bracket, rest) = body.split_at(memchr2(b'<', b'>', body.as_bytes())? + 1);
    Some((Markup::Instruction(through_bracket.strip_suffix("?>")?), rest))
}

fn end_tag(body: &str) -> Option<(Markup<'_>, &str)> {
    let (name, after) = body.split_at(name_length(body));
    Some((Markup::End(name), after.trim_ascii_start().strip_prefix('>')?))
}

fn start_tag(body: &str) -> Option<(Markup<'_>, &str)> {
    let (name, after) = body.split_at(name_length(body));
    let opens_like_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let runs_into_text =
        after.starts_with(|c: char| !c.is_ascii_whitespace() && !"/>\0".contains(c));
    if !opens_like_name || runs_into_text {
        return None;
    }
    let mut attributes = Attributes::new(after);
    attributes.by_ref().for_each(drop);
    let markup = match attributes.end {
        TagEnd::NotATag => Markup::Text,
        end => Markup::Start { name, self_closing: end == TagEnd::SelfClosing },
    };
    Some((markup, &after[attributes.at..]))
}

/// The first element of a document.
#[derive(Clone, Copy)]
pub struct RootTag<'a> {
    /// Without its prefix.
    pub name: &'a str,
    /// The whole start tag, or as much of it as the text has.
    pub tag: &'a str,
}

/// Finds the first element in the start of a file, without building a tree.
pub fn root_tag(mut head: &str) -> Option<RootTag<'_>> {
    loop {
        let from_bracket = &head[memchr(b'<', head.as_bytes())?..];
        let (markup, rest) = read(from_bracket);
        if let Markup::Start { name, .. } = markup {
            let tag = &from_bracket[..from_bracket.len() - rest.len()];
            return Some(RootTag { name: local_name(name), tag });
        }
        head = rest;
    }
}
