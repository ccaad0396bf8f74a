//! A string that remembers where each of its pieces is written.

use std::fmt;
use std::ops::{Deref, Range};

use compact_str::CompactString;

use crate::base64::{GROUP_BYTES, GROUP_DIGITS};
use crate::charset::Charset;
use crate::escape::{Escape, Escapes};
use crate::map::{Kind, Map, Run, Step};
use crate::span::{PartId, Span};

/// What a grammar sees in the place of a gap, so that it reads on past it. It means nothing by
/// itself: only the map says what is a gap, and the same character in a file is ordinary text.
const GAP_FILLER: &str = "\u{FFFD}";

/// A string after any amount of unescaping and joining, with a map back to the source.
#[derive(Clone, Default)]
pub struct Text {
    /// Most are short, and then need no allocation.
    string: CompactString,
    pub(crate) map: Map,
}

/// A borrowed stretch of a [`Text`]: what `&str` is to `String`, with the map still at hand.
#[derive(Clone, Copy)]
pub struct Slice<'a> {
    pub(crate) text: &'a Text,
    pub(crate) start: usize,
    pub(crate) string: &'a str,
}

/// A key and its value, from any of the key-value languages.
#[derive(Clone, Debug)]
pub struct Pair {
    /// Unescaped and trimmed.
    pub key: Text,
    /// Unescaped, and without its quotes.
    pub value: Text,
    /// Whether the value was written in braces.
    pub braced: bool,
    /// In a connection string: what has to go for the pair to be gone, with one separator.
    pub clause: Option<Span>,
}

impl Pair {
    /// A pair whose value has no braces.
    pub fn new(key: Text, value: Text) -> Self {
        Self { key, value, braced: false, clause: None }
    }
}

impl Text {
    /// The whole text of a part.
    pub fn of_part(string: impl Into<CompactString>, part: PartId) -> Self {
        let string = string.into();
        let span = Span::derived(part, 0..string.len());
        let kind = Kind::Written(Escapes::default());
        let run = Run::stepping(string.len(), span, Step::BYTE_FOR_BYTE, kind);
        Self::with_run(string, run)
    }

    /// The whole text of a part, from its bytes in whatever charset they are.
    pub fn decode_part(bytes: &[u8], part: PartId) -> Self {
        let decoded = Charset::detect(bytes).decode(bytes);
        let mut text = Self::of_part(decoded.text, part);
        if decoded.is_lossy {
            text.map.runs_mut().iter_mut().for_each(Run::make_derived);
        }
        text
    }

    /// What `written` stands for under all the escapes, where its place does not matter.
    pub fn unescape(written: &str, escapes: Escapes) -> Self {
        let text = Self::of_part(written, PartId::default());
        escapes.outermost_first().fold(text, |text, escape| text.as_slice().decode(escape))
    }

    /// A string that is not in the file as such, and stands for what is written at `span`.
    pub fn derived(string: impl Into<CompactString>, span: Span) -> Self {
        let string = string.into();
        let run = Run::single_step(string.len(), span, Kind::Derived);
        Self::with_run(string, run)
    }

    /// A value that the expression at `span` only gives when the file is refreshed.
    pub fn gap(span: Span) -> Self {
        Self::with_run(GAP_FILLER.into(), Run::single_step(GAP_FILLER.len(), span, Kind::Gap))
    }

    /// The UTF-16LE string of a binary record, which starts at `offset` of its part.
    pub fn from_utf16(bytes: &[u8], part: PartId, offset: usize) -> Self {
        let units = bytes.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
        let characters =
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
        Self::from_record(characters.map(|c| (c, c.len_utf16() * size_of::<u16>())), part, offset)
    }

    /// The Latin-1 string of a binary record, which starts at `offset` of its part.
    pub fn from_latin1(bytes: &[u8], part: PartId, offset: usize) -> Self {
        Self::from_record(bytes.iter().map(|&byte| (char::from(byte), 1)), part, offset)
    }

    /// Each character comes with its width in the record. A record counts its characters
    /// elsewhere, so their span is true but never exact.
    fn from_record(
        characters: impl Iterator<Item = (char, usize)>,
        part: PartId,
        mut offset: usize,
    ) -> Self {
        let mut text = Self::derived("", Span::derived(part, offset..offset));
        for (character, width) in characters {
            let span = Span::derived(part, offset..offset + width);
            text.string.push(character);
            text.map.push(Run::single_step(character.len_utf8(), span, Kind::Derived));
            offset += width;
        }
        text
    }

    fn with_run(string: CompactString, run: Run) -> Self {
        let mut map = Map::default();
        map.push(run);
        Self { string, map }
    }

    /// The characters alone.
    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// All of it, to take apart.
    pub fn as_slice(&self) -> Slice<'_> {
        Slice { text: self, start: 0, string: &self.string }
    }

    /// The bytes in `range`.
    pub fn slice(&self, range: Range<usize>) -> Slice<'_> {
        Slice { text: self, start: range.start, string: &self.string[range] }
    }

    /// Where it is written; see [`Slice::span`].
    pub fn span(&self) -> Span {
        self.as_slice().span()
    }

    /// Without white space or NUL at either end.
    pub fn trimmed(self) -> Self {
        let trimmed = self.as_slice().trim_padding();
        if trimmed.len() == self.len() { self } else { trimmed.to_text() }
    }

    /// How many stretches the map keeps apart. Each takes memory beside the characters.
    pub fn stretches(&self) -> usize {
        self.map.len()
    }

    /// Appends a piece, which keeps its own place in the source.
    pub fn push(&mut self, slice: Slice<'_>) {
        self.push_mapped(slice, |_| {});
    }

    /// Appends text that has no place of its own in the source, such as a separator.
    pub fn push_glue(&mut self, string: &str) {
        self.push_placeless(string, Kind::Derived);
    }

    /// Appends a gap: something that is only known when the file is refreshed.
    pub fn push_gap(&mut self) {
        self.push_placeless(GAP_FILLER, Kind::Gap);
    }

    fn push_placeless(&mut self, string: &str, kind: Kind) {
        let before = self.map.last().map(Run::span).unwrap_or_default();
        let span = Span { start: before.end, ..before };
        self.string.push_str(string);
        self.map.push(Run::single_step(string.len(), span, kind));
    }

    /// Appends a piece, and has `change` note what was done to it.
    fn push_mapped(&mut self, slice: Slice<'_>, change: impl Fn(&mut Run)) {
        self.string.push_str(slice.string);
        for mut run in slice.runs() {
            change(&mut run);
            self.map.push(run);
        }
    }

    /// Appends `string` as what all of `original` turns into.
    fn push_replacement(&mut self, string: &str, original: Slice<'_>, change: impl Fn(&mut Run)) {
        let Some(whole) = original.text.map.collapse(original.range()) else { return };
        let mut run = Run::single_step(string.len(), whole.span(), whole.kind);
        run.treatment = whole.treatment;
        change(&mut run);
        self.string.push_str(string);
        self.map.push(run);
    }
}

impl<'a> Slice<'a> {
    /// Where the slice lies in its [`Text`].
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.string.len()
    }

    /// The bytes in `range`, counted from this slice's start.
    pub fn slice(self, range: Range<usize>) -> Self {
        Self { start: self.start + range.start, string: &self.string[range], ..self }
    }

    pub(crate) fn runs(self) -> impl Iterator<Item = Run> {
        self.text.map.within(self.range())
    }

    /// From the first byte that it is written with to the last. The span is exact if the slice
    /// is written in one piece. Of pieces that lie out of order, it covers the first.
    pub fn span(self) -> Span {
        self.text.map.collapse(self.range()).map(|run| run.span()).unwrap_or_default()
    }

    /// A copy that keeps its place in the source.
    pub fn to_text(self) -> Text {
        let mut text = Text::default();
        text.push(self);
        text
    }

    /// What the slice stands for under `escape`. A malformed sequence stands for itself.
    pub fn decode(self, escape: Escape) -> Text {
        let take_off = |run: &mut Run| run.take_off(escape);
        let mut decoded =
            Text { string: CompactString::with_capacity(self.len()), map: Map::default() };
        let mut replacement = String::new();
        let mut copied = 0;
        let mut at = 0;
        while let Some(found) = escape.find_start(&self.string[at..]) {
            at += found;
            replacement.clear();
            let Some(length) = escape.read(&self.string[at..], &mut replacement) else {
                at += 1;
                continue;
            };
            decoded.push_mapped(self.slice(copied..at), take_off);
            decoded.push_replacement(&replacement, self.slice(at..at + length), take_off);
            at += length;
            copied = at;
        }
        decoded.push_mapped(self.slice(copied..self.string.len()), take_off);
        decoded
    }

    /// The slice as the file's own code escapes it, in a call such as `Uri.EscapeDataString`.
    /// Decoding the result gives back the exact span. Only ASCII punctuation needs it.
    pub fn encode(self, escape: Escape) -> Text {
        let put_on = |run: &mut Run| run.put_on(escape);
        let mut encoded = Text::default();
        let mut copied = 0;
        for (at, plain) in self.string.match_indices(|c: char| c.is_ascii() && !c.is_alphanumeric())
        {
            let Some(sequence) = escape.encode(plain).filter(|sequence| sequence != plain) else {
                continue;
            };
            encoded.push_mapped(self.slice(copied..at), put_on);
            copied = at + plain.len();
            encoded.push_replacement(&sequence, self.slice(at..copied), put_on);
        }
        encoded.push_mapped(self.slice(copied..self.string.len()), put_on);
        encoded
    }

    /// `plain`, which this slice spells in base64. Each three bytes are derived from their four
    /// digits, unless white space or another charset has put them out of step.
    pub fn base64_decoded_as(self, plain: &str) -> Text {
        let digits = self.trim_end_matches('=');
        if digits.len() * GROUP_BYTES / GROUP_DIGITS != plain.len() || !digits.is_ascii() {
            return Text::derived(plain, self.span());
        }
        let mut map = Map::default();
        for (group, bytes) in plain.as_bytes().chunks(GROUP_BYTES).enumerate() {
            let span = digits.skip(group * GROUP_DIGITS).take_at_most(GROUP_DIGITS).span();
            map.push(Run::single_step(bytes.len(), span, Kind::Derived));
        }
        Text { string: plain.into(), map }
    }

    /// The slice, marked as something that the file's own code sends in base64. It stays readable,
    /// so that a Basic header still leads to the literal with its password.
    pub fn mark_as_base64(self) -> Text {
        let mut marked = Text::default();
        marked.push_mapped(self, |run| run.treatment.is_base64 = true);
        marked
    }

    /// The slice as it is before the file's own code [encodes it](Self::mark_as_base64).
    pub fn without_base64_mark(self) -> Text {
        let mut plain = Text::default();
        plain.push_mapped(self, |run| run.treatment.is_base64 = false);
        plain
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.string
    }
}

impl Deref for Slice<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        self.string
    }
}

impl fmt::Debug for Text {
    /// Gives the place and never the characters, which may be a secret.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Text({:?})", self.span().range())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::span::Precision;

    fn part(string: &str) -> Text {
        Text::of_part(string, PartId(0))
    }

    #[test]
    fn a_span_starts_and_ends_with_the_escapes_of_its_characters() {
        let source = part("a=&quot;&quot;b&amp;;c");
        let xml = source.as_slice().decode(Escape::Xml);
        let value = xml.slice(2..6).decode(Escape::DoubledQuote);
        assert_eq!(value.as_str(), "\"b&");
        assert_eq!(&source[value.span().range()], "&quot;&quot;b&amp;");
        assert!(value.span().is_exact());
    }

    #[test]
    fn a_value_in_two_pieces_or_in_half_an_escape_is_derived() {
        let source = part("ab#(cr,lf)cd");
        let mut joined = source.slice(0..1).to_text();
        joined.push(source.slice(10..12));
        assert_eq!(joined.span(), Span::derived(PartId(0), 0..12));
        let decoded = source.as_slice().decode(Escape::MText);
        assert_eq!(decoded.slice(1..3).span(), Span::derived(PartId(0), 1..10));
    }

    #[test]
    fn a_record_is_mapped_by_its_own_bytes() {
        let text = Text::from_utf16(b"a\0\xFC\0b\0", PartId(3), 10);
        assert_eq!(text.slice(1..4).span(), Span::derived(PartId(3), 12..16));
    }

    #[test]
    fn what_the_files_own_code_escapes_is_exact_once_it_is_decoded_again() {
        let source = part("a&b");
        let sent = source.as_slice().encode(Escape::Percent);
        assert_eq!((sent.as_str(), sent.span().is_exact()), ("a%26b", false));
        assert_eq!(sent.as_slice().decode(Escape::Percent).span(), source.span());
    }

    #[test]
    fn bytes_that_spell_no_character_leave_no_span_exact() {
        assert!(
            !Text::decode_part(b"\xC3\xBC\xC3\xBC \xFF", PartId(0)).slice(0..2).span().is_exact()
        );
    }

    #[test]
    fn an_escaped_underscore_starts_no_escape() {
        let text = part("a_x000d__x005F_x0041__xD83D__xDE00_");
        assert_eq!(text.as_slice().decode(Escape::XString).as_str(), "a\r_x0041_😀");
    }

    const ESCAPES: &[Escape] = &[
        Escape::Xml,
        Escape::XString,
        Escape::Json,
        Escape::MText,
        Escape::Percent,
        Escape::FormField,
        Escape::DoubledApostrophe,
        Escape::DoubledQuote,
        Escape::DoubledBrace,
        Escape::DoubledBracket,
        Escape::DoubledEquals,
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 2000, ..Default::default() })]

        #[test]
        fn under_any_escapes_a_rewritten_span_changes_only_its_value(
            [before, old, after, new] in prop::array::uniform4("[ -~äЖ😀]{1,6}"),
            escapes in prop::collection::vec(prop::sample::select(ESCAPES), 0..4),
        ) {
            let plain = format!("{before}{old}{after}");
            let written = escapes.iter().rev().fold(plain, |text, escape| escape.encode(&text).unwrap());
            let read = |file: &str| escapes.iter().fold(part(file), |text, &escape| text.as_slice().decode(escape));
            let span = read(&written).slice(before.len()..before.len() + old.len()).span();
            let Precision::Exact(escapes) = span.precision else { panic!("{span:?}") };
            let mut rewritten = written.clone();
            rewritten.replace_range(span.range(), &escapes.encode(&new).unwrap());
            prop_assert_eq!(read(&rewritten).to_string(), format!("{before}{new}{after}"));
        }
    }
}
