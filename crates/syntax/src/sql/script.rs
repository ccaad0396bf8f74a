//! Splits SQL into tokens and comments.

use connlint_source::{Escape, Slice, Span, Text};

use crate::quote::closing_quote;

/// How far past the first `*/` a nested comment is followed before it counts as unbalanced.
const NESTED_COMMENT_REACH: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// An identifier in brackets, backticks or double quotes.
    Quoted,
    String,
    Symbol,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    escape: Escape,
    /// Where `text` starts in the script.
    start: u32,
    /// Without its quotes.
    pub text: &'a str,
}

impl Token<'_> {
    /// Whether this is one of the keywords or symbols.
    pub fn is(self, words: &[&str]) -> bool {
        matches!(self.kind, Kind::Word | Kind::Symbol)
            && words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }

    /// Whether this is the name, quoted or not.
    pub fn names(self, name: &str) -> bool {
        self.is_name() && self.text.eq_ignore_ascii_case(name)
    }

    pub fn is_variable(self) -> bool {
        self.text.starts_with('@')
    }
}

/// A command text, split into tokens.
pub struct Script<'a> {
    text: Slice<'a>,
    pub(super) tokens: Vec<Token<'a>>,
    /// The content of each comment.
    pub comments: Vec<Slice<'a>>,
}

impl<'a> Script<'a> {
    /// Never fails: a string or comment that is not closed runs to the end.
    pub fn parse(text: Slice<'a>) -> Self {
        let mut script = Self { text, tokens: Vec::new(), comments: Vec::new() };
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = script.read_one(rest, first);
            rest = rest.skip(length.min(rest.len())).trim_start();
        }
        script
    }

    /// Reads the token or comment that `rest` starts with, and returns its length.
    fn read_one(&mut self, rest: Slice<'a>, first: char) -> usize {
        if let Some((kind, closer, escape)) = quoting(first) {
            let end = closing_quote(&rest, 1, closer).unwrap_or(rest.len());
            self.push(kind, escape, rest.slice(1..end));
            return end + 1;
        }
        if let Some(body) = rest.strip_prefix("--") {
            let comment = body.before(['\r', '\n']);
            self.comments.push(comment);
            return "--".len() + comment.len();
        }
        if let Some(body) = rest.strip_prefix("/*") {
            let comment = body.take(block_comment_length(&body));
            self.comments.push(comment);
            return "/**/".len() + comment.len();
        }
        let is_national_prefix = rest.starts_with("N'") || rest.starts_with("n'");
        if is_national_prefix {
            return 1;
        }
        let (kind, length) = match word_length(rest) {
            0 => (Kind::Symbol, first.len_utf8()),
            length => (Kind::Word, length),
        };
        self.push(kind, Escape::Bare, rest.take(length));
        length
    }

    fn push(&mut self, kind: Kind, escape: Escape, content: Slice<'a>) {
        let start = self.text.preceding(content).len() as u32;
        self.tokens.push(Token { kind, escape, start, text: content.as_str() });
    }

    /// The token at `index`; past either end, a `;`.
    pub(super) fn token(&self, index: usize) -> Token<'a> {
        let end = Token { kind: Kind::Symbol, escape: Escape::Bare, start: 0, text: ";" };
        self.tokens.get(index).copied().unwrap_or(end)
    }

    /// The token so many places before `index`.
    pub(super) fn back(&self, index: usize, places: usize) -> Token<'a> {
        self.token(index.wrapping_sub(places))
    }

    pub(super) fn before(&self, index: usize) -> Token<'a> {
        self.back(index, 1)
    }

    fn slice(&self, token: Token<'_>) -> Slice<'a> {
        self.text.skip(token.start as usize).take_at_most(token.text.len())
    }

    pub(super) fn span(&self, token: Token<'_>) -> Span {
        self.slice(token).span()
    }

    /// What the token stands for.
    pub(super) fn value(&self, token: Token<'_>) -> Text {
        self.slice(token).decode(token.escape)
    }
}

/// For a character that opens a quotation: what is quoted, what closes it, and how it is escaped.
fn quoting(opener: char) -> Option<(Kind, u8, Escape)> {
    match opener {
        '\'' => Some((Kind::String, b'\'', Escape::DoubledApostrophe)),
        '"' => Some((Kind::Quoted, b'"', Escape::DoubledQuote)),
        '[' => Some((Kind::Quoted, b']', Escape::DoubledBracket)),
        '`' => Some((Kind::Quoted, b'`', Escape::Bare)),
        _ => None,
    }
}

/// A gap counts as part of a word, so `"DROP TABLE " & name` still has its name.
fn word_length(text: Slice<'_>) -> usize {
    let in_word = |&(at, c): &(usize, char)| {
        c.is_alphanumeric()
            || "_@#$".contains(c)
            || (!c.is_ascii() && text.skip(at).starts_with_gap())
    };
    text.char_indices().find(|next| !in_word(next)).map_or(text.len(), |(at, _)| at)
}

/// Transact-SQL nests block comments. Where they do not balance, the first `*/` ends it.
fn block_comment_length(body: &str) -> usize {
    let mut depth = 1;
    let mut first_end = None;
    let mut at = 0;
    while let Some(pair) = body.as_bytes().get(at..at + 2) {
        match pair {
            b"*/" if depth == 1 => return at,
            b"*/" => {
                depth -= 1;
                first_end.get_or_insert(at);
                at += pair.len();
            }
            b"/*" => {
                depth += 1;
                at += pair.len();
            }
            _ => at += 1,
        }
        if first_end.is_some_and(|first| at > first + NESTED_COMMENT_REACH) {
            break;
        }
    }
    first_end.unwrap_or(body.len())
}
