//! A named list of values and patterns, such as the keys that hold passwords.

use std::ops::Range;
use std::sync::OnceLock;

use regex::bytes::Regex;

use crate::endings::Endings;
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

    /// What the first group that takes part in a match has matched, or else the whole match.
    fn group(&self, text: &str) -> Option<Range<usize>> {
        let groups = self.regex().as_ref().ok()?.captures(text.as_bytes())?;
        let first = groups.iter().skip(1).flatten().next();
        first.or_else(|| groups.get(0)).map(|group| group.range())
    }

    fn regex(&self) -> &Result<Regex, regex::Error> {
        self.compiled.get_or_init(|| Regex::new(&self.source))
    }
}

/// What one file adds to a list. All but the patterns ignore ASCII letter case.
#[derive(Default)]
pub struct Entries {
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

impl Entries {
    /// Whether any of them can fit a text whatever it ends in.
    fn has_partial(&self) -> bool {
        let texts = [&self.prefixes, &self.infixes, &self.words];
        texts.iter().any(|entries| !entries.is_empty()) || !self.patterns.is_empty()
    }
}

/// A text is in the list if any entry fits it.
#[derive(Default)]
pub struct List {
    entries: Entries,
    /// Of its values and suffixes.
    endings: Endings,
    /// Whether it has entries of any other kind.
    has_partial_entries: bool,
}

impl List {
    /// Adds entries after those that it has.
    pub fn extend(&mut self, more: Entries) {
        more.values.iter().for_each(|value| self.endings.add_value(value));
        more.suffixes.iter().for_each(|suffix| self.endings.add_suffix(suffix));
        self.has_partial_entries |= more.has_partial();
        let entries = &mut self.entries;
        entries.values.extend(more.values);
        entries.prefixes.extend(more.prefixes);
        entries.suffixes.extend(more.suffixes);
        entries.infixes.extend(more.infixes);
        entries.words.extend(more.words);
        entries.patterns.extend(more.patterns);
    }

    /// Compiles its patterns, so that no later search has to.
    pub fn compile(&self) {
        self.entries.patterns.iter().for_each(|pattern| _ = pattern.regex());
    }

    pub(crate) fn values(&self) -> &[String] {
        &self.entries.values
    }

    /// Whether any entry fits `text`.
    #[inline]
    pub fn contains(&self, text: &str) -> bool {
        let may_fit = self.has_partial_entries || self.endings.may_end(text);
        may_fit && self.rank(text).is_some()
    }

    /// How early `text` stands among the values. What another kind of entry fits comes last.
    pub fn rank(&self, text: &str) -> Option<usize> {
        if self.endings.may_end(text) {
            let as_value =
                self.entries.values.iter().position(|value| value.eq_ignore_ascii_case(text));
            if as_value.is_some() {
                return as_value;
            }
            if self.entries.suffixes.iter().any(|suffix| stands_at_end(text, suffix)) {
                return Some(self.entries.values.len());
            }
        }
        self.fits_in_part(text).then_some(self.entries.values.len())
    }

    /// The stretch of `text` that a pattern's group picks out.
    pub fn group(&self, text: &str) -> Option<Range<usize>> {
        let mut groups = self.entries.patterns.iter().filter_map(|pattern| pattern.group(text));
        groups.find(|group| text.get(group.clone()).is_some())
    }

    /// Where one of the values ends inside `text`, which is in lower case.
    pub(crate) fn end_of_inner_value(&self, text: &str) -> Option<usize> {
        let shorter =
            self.entries.values.iter().filter(|value| (1..text.len()).contains(&value.len()));
        let end_of = |value: &String| {
            let mut starts = 0..=text.len() - value.len();
            starts.find(|&at| stands_at(text, at, value)).map(|start| start + value.len())
        };
        shorter.filter_map(end_of).find(|&end| end < text.len())
    }

    fn fits_in_part(&self, text: &str) -> bool {
        self.entries.prefixes.iter().any(|prefix| stands_at(text, 0, prefix))
            || self
                .entries
                .infixes
                .iter()
                .any(|infix| (0..text.len()).any(|at| stands_at(text, at, infix)))
            || self.entries.words.iter().any(|phrase| has_phrase(text, phrase))
            || self.entries.patterns.iter().any(|pattern| pattern.is_match(text))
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
    let mut list = List::default();
    list.extend(Entries {
        values: vec!["server".into(), "host".into()],
        suffixes: vec!["host".into()],
        ..Entries::default()
    });
    let ranks = ["Server", "host", "dbhost", "hostile"].map(|text| list.rank(text));
    assert_eq!(ranks, [Some(0), Some(1), Some(2), None]);
}
