//! What a comment in code speaks for, if it is addressed to connlint.

use connlint_source::{Slice, Span};

const ADDRESS: &str = "connlint:";
const LINE_ENDS: [char; 5] = ['\r', '\n', '\u{85}', '\u{2028}', '\u{2029}'];
/// How far a comment's line is followed either way. The bound keeps many comments on one endless
/// line from taking quadratic time.
const LINE_REACH: usize = 4096;

/// The comment's own lines, and the next one if nothing stands before it.
pub(crate) fn covered(text: Slice<'_>, comment: Slice<'_>) -> Option<Span> {
    if !comment.contains(ADDRESS) {
        return None;
    }
    let before = text.preceding(comment);
    let near = before.skip(before.floor_char_boundary(before.len().saturating_sub(LINE_REACH)));
    let line_start = near.after_last(LINE_ENDS);
    let mut after = text.following(comment);
    if line_start.trim().is_empty() {
        after = after.trim_start();
    }
    Some(line_start.through(after.take_at_most(LINE_REACH).before(LINE_ENDS)).span())
}
