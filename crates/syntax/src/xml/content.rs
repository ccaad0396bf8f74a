//! The characters that an element's content or an attribute's value stands for.

use connlint_source::{Escape, Slice, Text};

use super::markup::{CDATA_END, CDATA_START, COMMENT_END, COMMENT_START};

/// Resolves references and CDATA sections, and drops comments.
pub(super) fn unescape(written: Slice<'_>) -> Text {
    if !written.contains('<') {
        return written.decode(Escape::Xml);
    }
    let mut text = Text::default();
    let mut rest = written;
    let mut searched = 0;
    // Once a comment has no end, no later one has, and searching again would take quadratic time.
    let mut comments_end = true;
    while let Some(distance) = rest[searched..].find("<!") {
        let plain = rest.take(searched + distance);
        let markup = rest.following(plain);
        let mut section = None;
        let mut after = None;
        if let Some(inner) = markup.strip_prefix(CDATA_START) {
            let content = inner.before(CDATA_END);
            section = Some(content);
            after = Some(inner.following(content))
                .map(|end| end.strip_prefix(CDATA_END).unwrap_or(end));
        } else if comments_end && markup.starts_with(COMMENT_START) {
            after = markup.split_once(COMMENT_END).map(|(_, after)| after);
            comments_end = after.is_some();
        }
        let Some(after) = after else {
            searched = plain.len() + 1;
            continue;
        };
        text.push(plain.decode(Escape::Xml).as_slice());
        if let Some(section) = section {
            text.push(section.decode(Escape::Cdata).as_slice());
        }
        rest = after;
        searched = 0;
    }
    text.push(rest.decode(Escape::Xml).as_slice());
    text
}
