//! Takes a [`Slice`] apart as `str` does a string, and tells what its pieces are.

use smallvec::SmallVec;

use crate::map::{Kind, Run};
use crate::pattern::{Pattern, strip_prefix_ignore_case};
use crate::span::Span;
use crate::text::Slice;

impl<'a> Slice<'a> {
    /// The characters alone, for as long as the text lives.
    pub fn as_str(self) -> &'a str {
        self.string
    }

    /// The first `length` bytes.
    pub fn take(self, length: usize) -> Self {
        self.slice(0..length)
    }

    /// All but the first `length` bytes.
    pub fn skip(self, length: usize) -> Self {
        self.slice(length..self.len())
    }

    /// At most `length` bytes from the start, in whole characters.
    pub fn take_at_most(self, length: usize) -> Self {
        self.take(self.floor_char_boundary(length))
    }

    /// From this slice's start to the end of `last`, a later slice of the same text.
    pub fn through(self, last: Self) -> Self {
        self.text.slice(self.start..last.range().end)
    }

    /// What lies between this slice and `next`, a later slice of the same text.
    pub fn until(self, next: Self) -> Self {
        self.text.slice(self.range().end..next.start)
    }

    /// What stands before `inner`, which lies in this slice.
    pub fn preceding(self, inner: Self) -> Self {
        self.text.slice(self.start..inner.start)
    }

    /// What stands after `inner`, which lies in this slice.
    pub fn following(self, inner: Self) -> Self {
        self.text.slice(inner.range().end..self.range().end)
    }

    fn keep_end(self, end: &str) -> Self {
        self.skip(self.len() - end.len())
    }

    /// Without white space at either end.
    pub fn trim(self) -> Self {
        self.trim_start().trim_end()
    }

    /// Without white space at the start.
    pub fn trim_start(self) -> Self {
        self.keep_end(self.string.trim_start())
    }

    /// Without white space at the end.
    pub fn trim_end(self) -> Self {
        self.take(self.string.trim_end().len())
    }

    /// Without white space at either end, or the NUL that some programs pad with.
    pub fn trim_padding(self) -> Self {
        self.trim_matches(|c: char| c.is_whitespace() || c == '\0')
    }

    /// Without any repeats of `pattern` at either end.
    pub fn trim_matches(self, pattern: impl Pattern) -> Self {
        self.trim_start_matches(pattern).trim_end_matches(pattern)
    }

    /// Without any repeats of `pattern` at the start.
    pub fn trim_start_matches(self, pattern: impl Pattern) -> Self {
        let mut rest = self.string;
        while let Some(shorter) = pattern.strip_start(rest) {
            rest = shorter;
        }
        self.keep_end(rest)
    }

    /// Without any repeats of `pattern` at the end.
    pub fn trim_end_matches(self, pattern: impl Pattern) -> Self {
        let mut rest = self.string;
        while let Some(shorter) = pattern.strip_end(rest) {
            rest = shorter;
        }
        self.take(rest.len())
    }

    /// What follows `pattern`, if the slice starts with it.
    pub fn strip_prefix(self, pattern: impl Pattern) -> Option<Self> {
        pattern.strip_start(self.string).map(|rest| self.keep_end(rest))
    }

    /// What follows the ASCII `prefix`, which may be in any letter case.
    pub fn strip_prefix_ignore_case(self, prefix: &str) -> Option<Self> {
        strip_prefix_ignore_case(self.string, prefix).map(|rest| self.keep_end(rest))
    }

    /// What precedes `pattern`, if the slice ends with it.
    pub fn strip_suffix(self, pattern: impl Pattern) -> Option<Self> {
        pattern.strip_end(self.string).map(|rest| self.take(rest.len()))
    }

    /// What stands before and after the first `pattern`.
    pub fn split_once(self, pattern: impl Pattern) -> Option<(Self, Self)> {
        let found = pattern.first_in(self.string)?;
        Some((self.take(found.start), self.skip(found.end)))
    }

    /// What stands before and after the last `pattern`.
    pub fn rsplit_once(self, pattern: impl Pattern) -> Option<(Self, Self)> {
        let found = pattern.last_in(self.string)?;
        Some((self.take(found.start), self.skip(found.end)))
    }

    /// What stands before the first `pattern`, or all of it.
    pub fn before(self, pattern: impl Pattern) -> Self {
        self.split_once(pattern).map_or(self, |(before, _)| before)
    }

    /// What stands after the last `pattern`, or all of it.
    pub fn after_last(self, pattern: impl Pattern) -> Self {
        self.rsplit_once(pattern).map_or(self, |(_, after)| after)
    }

    /// The pieces between the repeats of `pattern`, which must not be empty.
    pub fn split(self, pattern: impl Pattern) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let remaining = rest?;
            let split = remaining.split_once(pattern);
            rest = split.map(|(_, after)| after);
            Some(split.map_or(remaining, |(piece, _)| piece))
        })
    }

    /// The lines that hold more than padding, whichever of CR, LF and CRLF ends them.
    pub fn filled_lines(self) -> impl Iterator<Item = Self> {
        self.split(['\r', '\n']).filter(|line| !line.trim_padding().is_empty())
    }

    /// Each stretch of the source that the slice was put together from, in the slice's order.
    pub fn spans(self) -> Vec<Span> {
        let mut stretches = SmallVec::<[Run; 1]>::new();
        for run in self.runs().filter(|run| !run.is_glue()) {
            match stretches.last_mut() {
                Some(last) if last.is_followed_by(&run) => *last = last.joined(&run),
                _ => stretches.push(run),
            }
        }
        stretches.iter().map(Run::span).collect()
    }

    fn gaps(self) -> impl Iterator<Item = Run> {
        self.runs().filter(|run| run.kind == Kind::Gap && run.length > 0)
    }

    /// Whether some of it is only known when the file is refreshed.
    pub fn has_gap(self) -> bool {
        self.gaps().next().is_some()
    }

    /// Whether its first character is a gap.
    pub fn starts_with_gap(self) -> bool {
        self.take(self.ceil_char_boundary(1)).has_gap()
    }

    /// The pieces before, between and after the gaps.
    pub fn split_at_gaps(self) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut rest = self;
        for gap in self.gaps() {
            let gap = self.text.slice(gap.text_range());
            pieces.push(rest.preceding(gap));
            rest = rest.following(gap);
        }
        pieces.push(rest);
        pieces
    }

    /// Whether some of it was [marked as base64](Self::mark_as_base64).
    pub fn has_base64(self) -> bool {
        self.runs().any(|run| run.treatment.is_base64 && run.length > 0)
    }

    /// Whether its first character was [marked as base64](Self::mark_as_base64).
    pub fn starts_with_base64(self) -> bool {
        self.take(self.ceil_char_boundary(1)).has_base64()
    }
}

#[cfg(test)]
mod tests {
    use crate::span::PartId;
    use crate::text::Text;

    #[test]
    fn pieces_keep_their_place() {
        let text = Text::of_part(" a = b ;c", PartId(0));
        let (key, value) = text.as_slice().before(';').split_once('=').unwrap();
        assert_eq!((key.trim().span().range(), value.trim().span().range()), (1..2, 5..6));
    }

    #[test]
    fn no_character_of_a_file_passes_for_a_gap() {
        let mut folded = Text::of_part("a", PartId(0));
        folded.push_gap();
        let lookalike = Text::of_part(folded.as_str(), PartId(0));
        assert!(folded.as_slice().has_gap() && !lookalike.as_slice().has_gap());
        folded.push(lookalike.as_slice());
        let pieces: Vec<_> = folded.as_slice().split_at_gaps().iter().map(|s| s.len()).collect();
        assert_eq!(pieces, [1, lookalike.len()]);
    }

    #[test]
    fn a_joined_text_lists_each_of_its_sources() {
        let (first, second) = (Text::of_part("ab", PartId(0)), Text::of_part("cd", PartId(1)));
        let mut joined = first.slice(1..2).to_text();
        joined.push_glue("-");
        joined.push(second.as_slice());
        assert_eq!(joined.as_slice().spans(), [first.slice(1..2).span(), second.span()]);
    }
}
