//! Enough SQL to find credentials and destructive statements in any common dialect.

mod actions;
mod credentials;

use std::ops::Range;

use crate::text::closing_quote;
use crate::{Text, UNKNOWN};
pub use credentials::Credential;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Word,
    /// An identifier in brackets, backticks or double quotes.
    Quoted,
    String,
    Symbol,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    /// Without its quotes.
    text: &'a str,
}

impl Token<'_> {
    /// Whether this is one of the keywords or symbols.
    fn is(self, words: &[&str]) -> bool {
        matches!(self.kind, Kind::Word | Kind::Symbol)
            && words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }

    fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }
}

/// A command text, split into tokens.
pub struct Script<'a> {
    text: &'a Text,
    tokens: Vec<Token<'a>>,
    /// The content of each comment.
    pub comments: Vec<Range<usize>>,
}

impl<'a> Script<'a> {
    pub fn parse(text: &'a Text) -> Self {
        let mut script = Self { text, tokens: Vec::new(), comments: Vec::new() };
        let in_word = |c: char| c.is_alphanumeric() || "_@#$".contains(c) || c == UNKNOWN;
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let closer = match first {
                '[' => Some(b']'),
                '\'' | '"' | '`' => Some(first as u8),
                _ => None,
            };
            let length = if let Some(closer) = closer {
                let end = closing_quote(rest, 1, closer).unwrap_or(rest.len());
                let kind = if first == '\'' { Kind::String } else { Kind::Quoted };
                script.tokens.push(Token { kind, text: &rest[1..end] });
                rest.len().min(end + 1)
            } else if let Some(body) = rest.strip_prefix("--") {
                let end = body.find(['\r', '\n']).unwrap_or(body.len());
                script.comments.push(text.range_of(&body[..end]));
                end + 2
            } else if let Some(body) = rest.strip_prefix("/*") {
                let end = block_comment_end(body);
                script.comments.push(text.range_of(&body[..end]));
                rest.len().min(end + 4)
            } else if rest.starts_with("N'") || rest.starts_with("n'") {
                1
            } else if in_word(first) {
                let end = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
                script.tokens.push(Token { kind: Kind::Word, text: &rest[..end] });
                end
            } else {
                script.tokens.push(Token { kind: Kind::Symbol, text: &rest[..first.len_utf8()] });
                first.len_utf8()
            };
            rest = rest[length..].trim_start();
        }
        script
    }

    /// The token at `index`; past either end, a `;`.
    fn token(&self, index: usize) -> Token<'a> {
        self.tokens.get(index).copied().unwrap_or(Token { kind: Kind::Symbol, text: ";" })
    }

    fn before(&self, index: usize) -> Token<'a> {
        self.token(index.wrapping_sub(1))
    }

    fn value(&self, token: Token<'_>) -> Text {
        self.text.undouble(self.text.range_of(token.text), '\'')
    }
}

/// Transact-SQL nests block comments. Where they do not balance, the first `*/` ends it.
fn block_comment_end(body: &str) -> usize {
    let (mut depth, mut first) = (1, None);
    let mut at = 0;
    while let Some(pair) = body.as_bytes().get(at..at + 2) {
        match pair {
            b"*/" if depth == 1 => return at,
            b"*/" => {
                depth -= 1;
                first.get_or_insert(at);
            }
            b"/*" => depth += 1,
            _ => {}
        }
        at += if matches!(pair, b"*/" | b"/*") { 2 } else { 1 };
        if first.is_some_and(|first| at > first + 4096) {
            break;
        }
    }
    first.unwrap_or(body.len())
}
