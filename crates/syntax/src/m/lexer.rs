//! M's lexical grammar (Power Query M language specification, "Lexical structure").

use std::ops::Range;

use connlint_source::{Escape, Slice, Text};

use crate::quote::closing_quote;

pub(super) const LINE_ENDS: [char; 5] = ['\r', '\n', '\u{85}', '\u{2028}', '\u{2029}'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An identifier or a keyword.
    Word,
    /// `#"…"`
    Quoted,
    Text,
    Number,
    Symbol,
    /// Never among the tokens; it is listed apart.
    Comment,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    start: u32,
    /// As written, delimiters included.
    pub text: &'a str,
}

impl Token<'_> {
    pub fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }

    /// Where it lies in the formula's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.text.len()
    }
}

pub(super) struct Lexed<'a> {
    /// Ends with a token of kind `End`.
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Token<'a>>,
    /// Whether the text ends inside a literal or a comment.
    pub is_unterminated: bool,
}

/// Reads `range` of a formula's text.
pub(super) fn tokenize(formula: &str, range: Range<usize>) -> Lexed<'_> {
    let mut lexed = Lexed { tokens: Vec::new(), comments: Vec::new(), is_unterminated: false };
    let mut rest = &formula[range.clone()];
    loop {
        rest = rest.trim_start_matches(is_space);
        let (kind, length) = next_token(rest);
        lexed.is_unterminated |= length.is_none();
        let (text, after) = rest.split_at(length.unwrap_or(rest.len()));
        let token = Token { kind, start: (range.end - rest.len()) as u32, text };
        match kind {
            Kind::Comment => lexed.comments.push(token),
            _ => lexed.tokens.push(token),
        }
        if kind == Kind::End {
            return lexed;
        }
        rest = after;
    }
}

/// Editors also leave NUL, DOS's end-of-file mark and byte-order marks between tokens.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1A}' | '\u{FEFF}')
}

/// The kind and length of the token that `rest` starts with. There is no length if it never ends.
fn next_token(rest: &str) -> (Kind, Option<usize>) {
    let quoted = |opener: &str| closing_quote(rest, opener.len(), b'"').map(|close| close + 1);
    match rest.as_bytes() {
        [] => (Kind::End, Some(0)),
        [b'/', b'/', ..] => (Kind::Comment, rest.find(LINE_ENDS).or(Some(rest.len()))),
        [b'/', b'*', ..] => {
            (Kind::Comment, rest["/*".len()..].find("*/").map(|length| length + "/**/".len()))
        }
        [b'"', ..] => (Kind::Text, quoted("\"")),
        [b'#', b'"', ..] => (Kind::Quoted, quoted("#\"")),
        [b'#', b'!', b'"', ..] => (Kind::Text, quoted("#!\"")),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, Some(number_length(rest))),
        _ if rest.starts_with(|c| in_word(c) || c == '#') => (Kind::Word, Some(word_length(rest))),
        _ => (Kind::Symbol, Some(symbol_length(rest))),
    }
}

fn symbol_length(text: &str) -> usize {
    let long_symbols = ["...", "..", "=>", "<>", "<=", ">=", "??"];
    long_symbols.into_iter().find(|symbol| text.starts_with(symbol)).map_or(1, str::len)
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace())
}

fn word_length(text: &str) -> usize {
    let continues =
        |&(at, c): &(usize, char)| in_word(c) || (c == '.' && text[at + 1..].starts_with(in_word));
    text.char_indices().skip(1).find(|next| !continues(next)).map_or(text.len(), |(at, _)| at)
}

/// A keyword may follow without a space, as in `1else`.
fn number_length(text: &str) -> usize {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return text.len() - digits.trim_start_matches(|c: char| c.is_ascii_hexdigit()).len();
    }
    let mut rest = skip_digits(text);
    // Two dots are a range.
    if let Some(fraction) = rest.strip_prefix('.').filter(|after| !after.starts_with('.')) {
        rest = skip_digits(fraction);
    }
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if exponent.starts_with(|c: char| c.is_ascii_digit()) {
            rest = skip_digits(exponent);
        }
    }
    text.len() - rest.len()
}

fn skip_digits(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_ascii_digit())
}

/// The content of a text literal or a quoted identifier.
pub(super) fn unquote(written: Slice<'_>) -> Text {
    let content = written.split_once('"').map_or(written, |(_, content)| content);
    content.strip_suffix('"').unwrap_or(content).decode(Escape::MText)
}
