//! A named list of values and patterns, such as the keys that hold passwords.

use std::sync::OnceLock;

use regex::bytes::Regex;

use crate::words::has_phrase;

/// A regular expression that is compiled on first use, since most scans use few of them. It
/// matches bytes, so that one which starts with `(?-u)` needs no Unicode tables.
pub struct Pattern {
    source: String,
    compiled: OnceLock<Result<Regex, regex::Error>>,
}

impl Pattern {
    /// Keeps the expression for later. One that does not compile matches nothing.
    pub fn new(source: String) -> Self {
        Self { source, compiled: OnceLock::new() }
    }

    /// Compiles the expression now, and says in one line what is wrong with it.
    pub fn check(&self) -> Result<(), String> {
        let Err(error) = self.regex() else { return Ok(()) };
        let message = error.to_string();
        let cause = message.lines().last().unwrap_or_default();
        Err(cause.trim_start_matches("error: ").to_owned())
    }

    /// Whether `text` contains a match.
    pub fn is_match(&self, text: &str) -> bool {
        self.regex().as_ref().is_ok_and(|regex| regex.is_match(text.as_bytes()))
    }

    fn regex(&self) -> &Result<Regex, regex::Error> {
        self.compiled.get_or_init(|| Regex::new(&self.source))
    }
}

/// A text is in the list if any entry fits it. All but the patterns ignore ASCII letter case.
#[derive(Default)]
pub struct List {
    /// Whole texts. Where analysis must choose among keys, the earlier one wins.
    pub values: Vec<String>,
    /// What the text starts with.
    pub prefixes: Vec<String>,
    /// What the text ends with.
    pub suffixes: Vec<String>,
    /// What the text holds anywhere.
    pub infixes: Vec<String>,
    /// Words, or rows of words, that the text holds whole.
    pub words: Vec<String>,
    /// Regular expressions that the text holds a match of.
    pub patterns: Vec<Pattern>,
}

impl List {
    /// Whether any entry fits `text`.
    pub fn contains(&self, text: &str) -> bool {
        self.rank(text).is_some()
    }

    /// How early `text` stands among the values. What another kind of entry fits comes last.
    pub fn rank(&self, text: &str) -> Option<usize> {
        let as_value = self.values.iter().position(|value| value.eq_ignore_ascii_case(text));
        as_value.or_else(|| self.fits_in_part(text).then_some(self.values.len()))
    }

    fn fits_in_part(&self, text: &str) -> bool {
        self.prefixes.iter().any(|prefix| stands_at(text, 0, prefix))
            || self.suffixes.iter().any(|suffix| stands_at_end(text, suffix))
            || self.infixes.iter().any(|infix| (0..text.len()).any(|at| stands_at(text, at, infix)))
            || self.words.iter().any(|phrase| has_phrase(text, phrase))
            || self.patterns.iter().any(|pattern| pattern.is_match(text))
    }
}

fn stands_at(text: &str, at: usize, entry: &str) -> bool {
    let piece = text.as_bytes().get(at..at + entry.len());
    piece.is_some_and(|piece| piece.eq_ignore_ascii_case(entry.as_bytes()))
}

fn stands_at_end(text: &str, entry: &str) -> bool {
    text.len().checked_sub(entry.len()).is_some_and(|at| stands_at(text, at, entry))
}

#[test]
fn values_rank_in_their_order_and_before_other_entries() {
    let list = List {
        values: vec!["server".into(), "host".into()],
        suffixes: vec!["host".into()],
        ..List::default()
    };
    let ranks = ["Server", "host", "dbhost", "hostile"].map(|text| list.rank(text));
    assert_eq!(ranks, [Some(0), Some(1), Some(2), None]);
}
