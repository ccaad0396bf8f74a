//! What all XML formats have in common: comments, and checks against a schema.

use std::ops::Range;

use connlint_syntax::xml::{Document, Element};

use crate::facts::ItemBuilder;

/// Reads every comment for secrets and for `connlint:ignore`.
pub(crate) fn comments(
    builder: &mut ItemBuilder,
    document: &Document<'_>,
    mut read_more: impl FnMut(&mut ItemBuilder, &Document<'_>),
) {
    let source = document.source();
    // Office writes a whole part on one line, so the line's ends are only looked for once.
    let mut line = 0..0;
    for range in &document.comments {
        let comment = source.slice(range.clone());
        if comment.contains("connlint:") {
            if !line.contains(&range.start) {
                line = source[..range.start].rfind(['\r', '\n']).map_or(0, |at| at + 1)
                    ..line_end(source, range.start);
            }
            let covers = covered(document, range, &line);
            builder.directives(&comment, source.origin(covers.start)..source.origin(covers.end));
        }
        builder.xml_comment(&comment, &mut read_more);
    }
}

/// The comments of a document with many connections, as an item of their own.
pub(crate) fn comment_item(document: &Document<'_>) -> ItemBuilder {
    let mut builder = ItemBuilder::new("comment", 0);
    comments(&mut builder, document, |_, _| {});
    builder
}

/// A comment at the end of a line covers that line. Any other covers the element after it.
fn covered(document: &Document<'_>, comment: &Range<usize>, line: &Range<usize>) -> Range<usize> {
    let source = document.source();
    let (start, end) = (comment.start - "<!--".len(), source.len().min(comment.end + "-->".len()));
    let alone = source[line.start..start].trim_end().is_empty();
    let next = document.element_from(end).filter(|next| {
        let gap = &source[end..next.range().start];
        if alone {
            gap.len() < 4096 && !gap.contains("</")
        } else {
            gap.trim_start_matches([' ', '\t']).is_empty()
        }
    });
    match next {
        Some(next) => start..next.range().end,
        None if alone => start..line_end(source, source.len() - source[end..].trim_start().len()),
        None => line.start..line.end.max(end),
    }
}

fn line_end(source: &str, from: usize) -> usize {
    source[from..].find(['\r', '\n']).map_or(source.len(), |at| from + at)
}

pub(crate) fn is_one_of(text: &str, values: &[&str]) -> bool {
    values.iter().any(|value| value.eq_ignore_ascii_case(text.trim()))
}

pub(crate) const BOOLEANS: &[&str] = &["true", "false", "1", "0"];

/// The first child that the schema does not allow, or allows only once. A child that is never
/// closed is text that was not escaped.
pub(crate) fn unexpected_child<'a>(
    parent: Element<'a>,
    allowed: &[&str],
    repeatable: &[&str],
) -> Option<Element<'a>> {
    let mut seen = vec![false; allowed.len()];
    parent.children().filter(|child| child.is_closed()).find(|child| {
        match allowed.iter().position(|name| child.is(name)) {
            Some(index) => {
                std::mem::replace(&mut seen[index], true) && !is_one_of(child.name(), repeatable)
            }
            None => true,
        }
    })
}

/// RFC 3066.
pub(crate) fn is_language_tag(tag: &str) -> bool {
    tag.split('-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part.bytes().all(|b| b.is_ascii_alphabetic() || (index > 0 && b.is_ascii_digit()))
    })
}
