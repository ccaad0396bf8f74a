//! The inside of a start tag.

use std::ops::Range;

/// The length of the element or attribute name that `text` starts with.
pub(super) fn name_length(text: &str) -> usize {
    let in_name = |byte: &u8| {
        byte.is_ascii_alphanumeric()
            || !byte.is_ascii()
            || matches!(byte, b'_' | b':' | b'-' | b'.')
    };
    text.bytes().take_while(in_name).count()
}

/// The name without its prefix.
pub(super) fn local_name(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagEnd {
    Open,
    SelfClosing,
    /// The text ends inside the tag.
    CutOff,
    /// Another `<` comes first, so this one was text.
    NotATag,
}

/// Where an attribute lies in the text that [`Attributes`] reads.
pub(super) struct RawAttribute {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
    pub is_quoted: bool,
}

/// Reads from just after the element's name to the end of the tag.
pub(super) struct Attributes<'a> {
    text: &'a str,
    /// How much has been read.
    pub at: usize,
    /// How the tag ended, once the attributes have run out.
    pub end: TagEnd,
}

impl<'a> Attributes<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, end: TagEnd::CutOff }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn finish<T>(&mut self, end: TagEnd, delimiter: &str) -> Option<T> {
        self.end = end;
        self.at += delimiter.len();
        None
    }

    /// The next name, past anything that cannot start one.
    fn name(&mut self) -> Option<Range<usize>> {
        loop {
            let start = self.at;
            self.at += name_length(self.rest());
            match self.rest().as_bytes() {
                _ if self.at > start => return Some(start..self.at),
                [] => return None,
                [b'>', ..] => return self.finish(TagEnd::Open, ">"),
                [b'/', b'>', ..] => return self.finish(TagEnd::SelfClosing, "/>"),
                [b'<', ..] => return self.finish(TagEnd::NotATag, ""),
                _ => self.at += 1,
            }
        }
    }

    fn unquoted_value(&mut self, start: usize) -> Range<usize> {
        let rest = &self.text[start..];
        let mut length = rest.bytes().take_while(|&b| b > b' ' && b != b'>' && b != b'<').count();
        if rest[..length].ends_with('/') && rest[length..].starts_with('>') {
            length -= 1;
        }
        self.at = start + length;
        start..self.at
    }

    /// A value that would run over an end tag shows that the quote was text.
    fn quoted_value(&mut self, start: usize, quote: u8) -> Option<Range<usize>> {
        let rest = &self.text[start..];
        let length = memchr::memchr(quote, rest.as_bytes()).unwrap_or(rest.len());
        if rest[..length].contains('<') && rest[..length].contains("</") {
            return self.finish(TagEnd::NotATag, "");
        }
        self.at = self.text.len().min(start + length + 1);
        Some(start..start + length)
    }
}

impl Iterator for Attributes<'_> {
    type Item = RawAttribute;

    fn next(&mut self) -> Option<RawAttribute> {
        loop {
            let name = self.name()?;
            // HTML has attributes without a value, which say nothing.
            let Some(written) = self.rest().trim_ascii_start().strip_prefix('=') else { continue };
            let written = written.trim_ascii_start();
            let start = self.text.len() - written.len();
            let quote = written.bytes().next().filter(|byte| matches!(byte, b'"' | b'\''));
            let value = match quote {
                Some(quote) => self.quoted_value(start + 1, quote)?,
                None => self.unquoted_value(start),
            };
            return Some(RawAttribute { name, value, is_quoted: quote.is_some() });
        }
    }
}
