//! Splits code into names, strings and signs.

use connlint_model::Language;
use connlint_source::{Escape, Slice, Text};

use super::grammar::{self, Grammar, Quote};

/// The longer before its start.
const SIGNS: &[&str] = &[
    "(", ")", ",", "[", "]", "{", "}", ";", "<<-", "<-", ":=", "==", "!=", "<=", ">=", "<>", "+=",
    "&=", "&&", "=>", ":", "=", "+", "&",
];
const LINE_ENDS: [char; 2] = ['\r', '\n'];
/// No name between brackets is longer.
const LONGEST_BRACKETED_NAME: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// A name with the dots in it, a keyword or a number.
    Word,
    /// The token's text is what stands between the quotes.
    String(&'static Quote),
    /// With its delimiters, which are so long.
    Comment {
        opening: usize,
        closing: usize,
    },
    /// Any line end is `\n`.
    Sign(&'static str),
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: Slice<'a>,
}

impl Token<'_> {
    pub fn is_among(&self, signs: &[&str]) -> bool {
        matches!(self.kind, Kind::Sign(sign) if signs.contains(&sign))
    }

    /// Whether it is one of these keywords, in any letter case.
    pub fn is_word_among(&self, words: &[&str]) -> bool {
        matches!(self.kind, Kind::Word)
            && words.iter().any(|word| word.eq_ignore_ascii_case(&self.text))
    }
}

pub(super) struct Lexer<'a> {
    grammar: &'static Grammar,
    rest: Slice<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(grammar: &'static Grammar, text: Slice<'a>) -> Self {
        Self { grammar, rest: text }
    }

    fn skip_blanks(&mut self) {
        loop {
            self.rest = self
                .rest
                .trim_start_matches(|c: char| c.is_whitespace() && !LINE_ENDS.contains(&c));
            let continued = self.grammar.continuation.and_then(|mark| self.rest.strip_prefix(mark));
            let continued = continued.map(|rest| rest.trim_start_matches([' ', '\t']));
            match continued.filter(|rest| rest.starts_with(LINE_ENDS)) {
                Some(rest) => self.rest = rest.skip(line_end_length(&rest)),
                None => return,
            }
        }
    }

    fn take(&mut self, kind: Kind, length: usize) -> Token<'a> {
        let text = self.rest.take(length);
        self.rest = self.rest.skip(length);
        Token { kind, text }
    }

    fn comment(&mut self) -> Option<Token<'a>> {
        let opens = |mark: &&&str| self.rest.strip_prefix_ignore_case(mark).is_some();
        if let Some(mark) = self.grammar.line_comments.iter().find(opens) {
            let kind = Kind::Comment { opening: mark.len(), closing: 0 };
            return Some(self.take(kind, self.rest.before(LINE_ENDS).len()));
        }
        let (open, close) = self.grammar.block_comment?;
        let inside = self.rest.strip_prefix(open)?;
        let (length, closing) =
            inside.find(close).map_or((inside.len(), 0), |end| (end, close.len()));
        Some(
            self.take(
                Kind::Comment { opening: open.len(), closing },
                open.len() + length + closing,
            ),
        )
    }

    /// A string that is never closed ends with its line, or with the code.
    fn string(&mut self) -> Option<Token<'a>> {
        let opens =
            |quote: &'static Quote| Some((quote, self.rest.strip_prefix_ignore_case(quote.open)?));
        let (quote, content) = self.grammar.quotes.iter().find_map(opens)?;
        let may_be_long = self.grammar.has_long_strings || quote.close.len() > 1;
        self.rest = content;
        let string = self.take(Kind::String(quote), content_length(&content, quote, may_be_long));
        self.rest = self.rest.strip_prefix(quote.close).unwrap_or(self.rest);
        Some(string)
    }

    fn bracketed_name(&mut self) -> Option<Token<'a>> {
        let (open, close) =
            self.grammar.name_brackets.iter().find(|(open, _)| self.rest.starts_with(open))?;
        let inside = self.rest.skip(open.len()).take_at_most(LONGEST_BRACKETED_NAME).find(close)?;
        Some(self.take(Kind::Word, open.len() + inside + close.len()))
    }

    fn word(&mut self) -> Option<Token<'a>> {
        let is_in_word =
            |c: char| c.is_alphanumeric() || c == '_' || self.grammar.name_signs.contains(&c);
        let length = self.rest.before(|c| !is_in_word(c)).len();
        (length > 0).then(|| self.take(Kind::Word, length))
    }

    fn sign(&mut self, first: char) -> Token<'a> {
        if LINE_ENDS.contains(&first) {
            return self.take(Kind::Sign("\n"), line_end_length(&self.rest));
        }
        let is_next = |sign: &&str| sign.starts_with(first) && self.rest.starts_with(*sign);
        match SIGNS.iter().copied().find(is_next) {
            Some(sign) => self.take(Kind::Sign(sign), sign.len()),
            None => self.take(Kind::Other, first.len_utf8()),
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.skip_blanks();
        let first = self.rest.chars().next()?;
        let token = self.comment().or_else(|| self.string()).or_else(|| self.bracketed_name());
        Some(token.or_else(|| self.word()).unwrap_or_else(|| self.sign(first)))
    }
}

fn line_end_length(text: &str) -> usize {
    if text.starts_with("\r\n") { "\r\n".len() } else { 1 }
}

fn content_length(content: &str, quote: &Quote, may_be_long: bool) -> usize {
    let mut characters = content.char_indices();
    while let Some((at, character)) = characters.next() {
        let is_escape = match quote.escape {
            Some(Escape::Json) => character == '\\',
            Some(_) => content[at..].starts_with("\"\""),
            None => false,
        };
        if is_escape {
            characters.next();
        } else if content[at..].starts_with(quote.close)
            || (!may_be_long && LINE_ENDS.contains(&character))
        {
            return at;
        }
    }
    content.len()
}

/// An expression's strings as one text, with a gap for whatever stands between two of them and
/// does more than join them. Unlike [`read`](super::read), it takes in those of every branch.
pub fn literals_with_gaps(language: Language, expression: Slice<'_>) -> Text {
    let grammar = grammar::of(language);
    let mut joined = Text::default();
    let mut is_in_gap = false;
    for token in Lexer::new(grammar, expression) {
        if let Kind::String(quote) = token.kind {
            joined.push(quote.unescape(token.text).as_slice());
            is_in_gap = false;
        } else if !is_in_gap && !token.is_among(grammar.joins) && !token.is_among(&["\n"]) {
            joined.push(Text::gap(token.text.span()).as_slice());
            is_in_gap = true;
        }
    }
    joined
}
