//! What a string can be searched for. The standard library's own trait for this is not stable.

use std::ops::Range;

/// A character, a string, one of several characters, or a test of a character.
pub trait Pattern: Copy {
    /// Where it first occurs in `text`.
    fn first_in(self, text: &str) -> Option<Range<usize>>;
    /// Where it last occurs in `text`.
    fn last_in(self, text: &str) -> Option<Range<usize>>;
    /// What follows it, if `text` starts with it.
    fn strip_start(self, text: &str) -> Option<&str>;
    /// What precedes it, if `text` ends with it.
    fn strip_end(self, text: &str) -> Option<&str>;
}

macro_rules! as_the_standard_library_does {
    () => {
        fn first_in(self, text: &str) -> Option<Range<usize>> {
            text.match_indices(self).next().map(|(at, found)| at..at + found.len())
        }

        fn last_in(self, text: &str) -> Option<Range<usize>> {
            text.rmatch_indices(self).next().map(|(at, found)| at..at + found.len())
        }

        fn strip_start(self, text: &str) -> Option<&str> {
            text.strip_prefix(self)
        }

        fn strip_end(self, text: &str) -> Option<&str> {
            text.strip_suffix(self)
        }
    };
}

impl Pattern for char {
    as_the_standard_library_does!();
}

impl Pattern for &str {
    as_the_standard_library_does!();
}

impl<const N: usize> Pattern for [char; N] {
    as_the_standard_library_does!();
}

impl<F: Fn(char) -> bool + Copy> Pattern for F {
    as_the_standard_library_does!();
}

/// What follows the ASCII `prefix`, which may be in any letter case.
#[inline]
pub fn strip_prefix_ignore_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    // Prefixes are short, and most differ in their first byte.
    let is_alike = text.bytes().zip(prefix.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
    text.get(prefix.len()..).filter(|_| is_alike)
}

/// Whether `text` contains the ASCII `needle`, in any letter case.
pub fn contains_ignore_case(text: &str, needle: &str) -> bool {
    let Some(first) = needle.bytes().next() else { return true };
    let mut candidates = memchr::memchr2_iter(
        first.to_ascii_lowercase(),
        first.to_ascii_uppercase(),
        text.as_bytes(),
    );
    candidates
        .any(|at| text.get(at..at + needle.len()).is_some_and(|s| s.eq_ignore_ascii_case(needle)))
}
