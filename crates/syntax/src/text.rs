//! Text that remembers where each of its pieces stood in the file.

use std::ops::{Deref, Range};

use connlint_model::Offset;
use smallvec::{SmallVec, smallvec};

/// Stands for a stretch whose content is only known when the file is refreshed.
pub const UNKNOWN: char = '\u{FFFC}';

/// A string after any amount of unescaping and joining, with a map back to the source.
#[derive(Clone, Default)]
pub struct Text {
    string: String,
    /// Each run starts at an index of `string` and follows the source byte for byte from there.
    runs: SmallVec<[(u32, Offset); 2]>,
}

/// A key and its value, from any of the key-value languages.
pub struct Pair {
    pub key: Text,
    pub value: Text,
    /// Whether the value was written in braces.
    pub braced: bool,
}

impl Pair {
    pub fn new(key: Text, value: Text) -> Self {
        Self { key, value, braced: false }
    }
}

impl Text {
    pub fn new(string: impl Into<String>, origin: Offset) -> Self {
        Self { string: string.into(), runs: smallvec![(0, origin)] }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// Where the text begins in the source.
    pub fn start(&self) -> Offset {
        self.origin(0)
    }

    /// Where the byte at `index` stood in the source.
    pub fn origin(&self, index: usize) -> Offset {
        match self.runs.get(self.run_at(index)) {
            Some(&(start, origin)) => origin.saturating_add(index as u32 - start),
            None => 0,
        }
    }

    /// The memory that a copy takes, in bytes.
    pub(crate) fn weight(&self) -> usize {
        self.len() + size_of_val(self.runs.as_slice())
    }

    fn run_at(&self, index: usize) -> usize {
        self.runs.partition_point(|&(start, _)| start as usize <= index).saturating_sub(1)
    }

    /// The stretches of the source that this text was made from.
    pub fn sources(&self) -> Vec<Range<Offset>> {
        let ends = self.runs.iter().skip(1).map(|run| run.0).chain([self.len() as u32]);
        let stretch = |(&(start, origin), end): (&(u32, Offset), u32)| {
            origin..origin.saturating_add(end - start)
        };
        self.runs.iter().zip(ends).map(stretch).collect()
    }

    pub fn push_str(&mut self, string: &str, origin: Offset) {
        let end = self.len();
        if self.runs.is_empty() || self.origin(end) != origin {
            if self.runs.last().is_some_and(|run| run.0 as usize == end) {
                self.runs.pop();
            }
            self.runs.push((end as u32, origin));
        }
        self.string.push_str(string);
    }

    pub fn push_char(&mut self, c: char, origin: Offset) {
        self.push_str(c.encode_utf8(&mut [0; 4]), origin);
    }

    /// Appends text that has no place of its own in the source.
    pub fn push_glue(&mut self, string: &str) {
        self.push_str(string, self.origin(self.len()));
    }

    pub fn push(&mut self, other: &Self) {
        self.push_slice(other, 0..other.len());
    }

    pub fn push_slice(&mut self, other: &Self, range: Range<usize>) {
        let mut at = range.start;
        let later_runs = other.runs.iter().skip(other.run_at(at) + 1).map(|run| run.0 as usize);
        for end in later_runs.take_while(|&start| start < range.end).chain([range.end]) {
            self.push_str(&other.string[at..end], other.origin(at));
            at = end;
        }
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        let mut slice = Self::default();
        slice.push_slice(self, range);
        slice
    }

    /// The same as [`slice`](Self::slice), for a `&str` that was borrowed from this text.
    pub fn piece(&self, piece: &str) -> Self {
        self.slice(self.range_of(piece))
    }

    /// Where a `&str` that was borrowed from this text lies in it.
    pub fn range_of(&self, piece: &str) -> Range<usize> {
        let start = piece.as_ptr() as usize - self.string.as_ptr() as usize;
        start..start + piece.len()
    }

    pub fn trimmed(&self) -> Self {
        self.piece(self.trim_matches(|c: char| c.is_whitespace() || c == '\0'))
    }

    /// The lines, split at CR, LF or both.
    pub fn split_lines(&self) -> impl Iterator<Item = &str> {
        let lines = self.split('\n').map(|line| line.trim_end_matches('\r'));
        lines.flat_map(|line| line.split('\r'))
    }

    /// Copies `range`, replacing escapes. `read` sees the rest of the range from each `lead`
    /// character on; it writes what the escape stands for and returns its length.
    pub fn unescape(
        &self,
        range: Range<usize>,
        lead: impl Fn(char) -> bool,
        mut read: impl FnMut(&str, &mut String) -> Option<usize>,
    ) -> Self {
        let (mut out, mut replacement) = (Self::default(), String::new());
        let (mut copied, mut at) = (range.start, range.start);
        while let Some(found) = self.string[at..range.end].find(&lead) {
            at += found;
            replacement.clear();
            match read(&self.string[at..range.end], &mut replacement) {
                Some(length) => {
                    out.push_slice(self, copied..at);
                    out.push_str(&replacement, self.origin(at));
                    at += length;
                    copied = at;
                }
                None => at = self.string.ceil_char_boundary(at + 1),
            }
        }
        out.push_slice(self, copied..range.end);
        out
    }

    /// Copies `range`, turning each doubled `quote` into one.
    pub fn undouble(&self, range: Range<usize>, quote: char) -> Self {
        let read = |rest: &str, out: &mut String| {
            out.push(quote);
            rest[1..].starts_with(quote).then_some(2)
        };
        self.unescape(range, |c| c == quote, read)
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.string
    }
}

/// The index of the first `quote` at or after `from` that is not doubled.
pub(crate) fn closing_quote(text: &str, mut from: usize, quote: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    loop {
        let at = from + memchr::memchr(quote, bytes.get(from..)?)?;
        if bytes.get(at + 1) != Some(&quote) {
            return Some(at);
        }
        from = at + 2;
    }
}

/// Reads an escape that spells one UTF-16 unit, and the next one too if they are a pair.
pub(crate) fn utf16_escape(
    rest: &str,
    (prefix, suffix): (&str, &str),
    out: &mut String,
) -> Option<usize> {
    let length = prefix.len() + 4 + suffix.len();
    let unit = |at: usize| {
        let digits = rest.get(at..at + length)?.strip_prefix(prefix)?.strip_suffix(suffix)?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    let decoded = char::decode_utf16([unit(0)?].into_iter().chain(unit(length))).next()?;
    let c = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
    out.push(c);
    Some(length * c.len_utf16())
}

pub fn strip_prefix_ignore_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Whether `text` contains the ASCII `needle`, in any letter case.
pub fn contains_ignore_case(text: &str, needle: &str) -> bool {
    let (text, needle) = (text.as_bytes(), needle.as_bytes());
    let Some(first) = needle.first() else { return true };
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text)
        .any(|at| text.get(at..at + needle.len()).is_some_and(|s| s.eq_ignore_ascii_case(needle)))
}

#[test]
fn origins_survive_unescaping_slicing_and_joining() {
    let source = Text::new("a''b=c", 100);
    let mut joined = Text::new("x", 7);
    joined.push(&source.undouble(0..6, '\'').slice(1..5));
    assert_eq!(joined.as_str(), "x'b=c");
    let origins: Vec<_> = (0..5).map(|index| joined.origin(index)).collect();
    assert_eq!(origins, [7, 101, 103, 104, 105]);
}
