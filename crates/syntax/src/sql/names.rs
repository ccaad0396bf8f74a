//! Finds where a dotted name starts and ends, and steps over optional words.

use super::script::Script;

/// The most optional words in a row, as in `IF NOT EXISTS`.
const MOST_OPTIONAL_WORDS: usize = 3;
/// The tokens of `server.database.schema.table`, and one to spare.
const LONGEST_DOTTED_NAME: usize = 8;
/// `TOP`, `(`, the number and `)`.
const TOP_CLAUSE: usize = 4;

impl Script<'_> {
    /// The first index from `index` on that holds none of the optional `words`.
    pub(super) fn skip(&self, index: usize, words: &[&str]) -> usize {
        let mut candidates = index..=index + MOST_OPTIONAL_WORDS;
        candidates.find(|&next| !self.token(next).is(words)).unwrap_or(index)
    }

    pub(super) fn skip_top(&self, index: usize) -> usize {
        let has_top = self.token(index).is(&["top"]) && self.token(index + 1).is(&["("]);
        if has_top { index + TOP_CLAUSE } else { index }
    }

    /// The last part of the dotted name that starts at `start`.
    pub(super) fn name_end(&self, start: usize) -> usize {
        let mut index = start;
        while self.token(index + 1).is(&["."]) && index < start + LONGEST_DOTTED_NAME {
            index = self.skip(index + 2, &["."]);
        }
        index
    }

    /// The first part of the dotted name that ends at `end`.
    pub(super) fn name_start(&self, end: usize) -> usize {
        let mut index = end;
        let earliest = end.saturating_sub(LONGEST_DOTTED_NAME);
        while index > earliest && (self.before(index).is(&["."]) || self.token(index).is(&["."])) {
            index -= 1;
        }
        index
    }
}
