//! M's lexical grammar.

use std::ops::Range;

use crate::Text;
use crate::text::closing_quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An identifier or a keyword.
    Word,
    /// `#"…"`
    Quoted,
    Text,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// As written, quotes included.
    pub text: &'a str,
}

pub(super) struct Tokens<'a> {
    /// Ends with a token of kind `End`.
    pub tokens: Vec<Token<'a>>,
    /// Each comment with its delimiters.
    pub comments: Vec<&'a str>,
    /// Whether the text ends inside a literal or a comment.
    pub unterminated: bool,
}

pub(super) const LINE_ENDS: [char; 5] = ['\r', '\n', '\u{85}', '\u{2028}', '\u{2029}'];

pub(super) fn tokenize(mut rest: &str) -> Tokens<'_> {
    let mut out = Tokens { tokens: Vec::new(), comments: Vec::new(), unterminated: false };
    loop {
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\u{1A}' | '\u{FEFF}')
        });
        let quoted = |open: usize| closing_quote(rest, open, b'"').map(|end| end + 1);
        let (kind, length) = match rest.as_bytes() {
            [] => {
                out.tokens.push(Token { kind: Kind::End, text: rest });
                return out;
            }
            [b'/', b'/', ..] => (None, rest.find(LINE_ENDS).or(Some(rest.len()))),
            [b'/', b'*', ..] => (None, rest[2..].find("*/").map(|end| end + 4)),
            [b'"', ..] => (Some(Kind::Text), quoted(1)),
            [b'#', b'"', ..] => (Some(Kind::Quoted), quoted(2)),
            [b'#', b'!', b'"', ..] => (Some(Kind::Text), quoted(3)),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                (Some(Kind::Number), Some(number_length(rest)))
            }
            [b'.', b'.', b'.', ..] => (Some(Kind::Symbol), Some(3)),
            [b'.', b'.', ..]
            | [b'=', b'>', ..]
            | [b'<', b'>' | b'=', ..]
            | [b'>', b'=', ..]
            | [b'?', b'?', ..] => (Some(Kind::Symbol), Some(2)),
            _ if rest.starts_with(|c| in_word(c) || c == '#') => {
                (Some(Kind::Word), Some(word_length(rest)))
            }
            _ => (Some(Kind::Symbol), Some(1)),
        };
        out.unterminated |= length.is_none();
        let text;
        (text, rest) = rest.split_at(length.unwrap_or(rest.len()));
        match kind {
            Some(kind) => out.tokens.push(Token { kind, text }),
            None => out.comments.push(text),
        }
    }
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace())
}

fn word_length(text: &str) -> usize {
    let continues =
        |&(at, c): &(usize, char)| in_word(c) || (c == '.' && text[at + 1..].starts_with(in_word));
    text.char_indices().skip(1).find(|next| !continues(next)).map_or(text.len(), |(at, _)| at)
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let continues = |&at: &usize| match bytes[at] {
        b'.' => bytes.get(at + 1) != Some(&b'.'),
        b'+' | b'-' => matches!(bytes[at - 1], b'e' | b'E') && !text.starts_with("0x"),
        byte => byte.is_ascii_hexdigit() || matches!(byte, b'x' | b'X'),
    };
    (1..bytes.len()).find(|at| !continues(at)).unwrap_or(bytes.len())
}

/// The content of a text literal or quoted identifier that was borrowed from `source`.
pub(super) fn unquote(source: &Text, written: &str) -> Text {
    let content = written.split_once('"').map_or(written, |(_, content)| content);
    let content: Range<usize> = source.range_of(content.strip_suffix('"').unwrap_or(content));
    let read = |rest: &str, out: &mut String| {
        if rest.starts_with("\"\"") {
            out.push('"');
            return Some(2);
        }
        let list = rest.strip_prefix("#(")?;
        let end = list.bytes().take(256).position(|byte| byte == b')')?;
        for escape in list[..end].split(',') {
            out.push(match escape {
                "cr" => '\r',
                "lf" => '\n',
                "tab" => '\t',
                "#" => '#',
                _ if matches!(escape.len(), 4 | 8) => {
                    char::from_u32(u32::from_str_radix(escape, 16).ok()?)?
                }
                _ => return None,
            });
        }
        Some(end + 3)
    };
    source.unescape(content, |c| c == '"' || c == '#', read)
}
