//! What all XML formats have in common: comments, and checks against a schema.

use connlint_model::{Fragment, RawItem};
use connlint_source::{Slice, Text};
use connlint_syntax::xml::{Element, Xml};

/// A comment on a line of its own speaks for the next element, if that is no further away.
const FARTHEST_COVERED_ELEMENT: usize = 4096;
const LINE_ENDS: [char; 2] = ['\r', '\n'];
/// The most letters in one subtag of a language tag.
const LONGEST_SUBTAG: usize = 8;

/// XML Schema's spellings of a Boolean.
pub(crate) const BOOLEANS: &[&str] = &["true", "false", "1", "0"];

/// The fragments of every comment. `switched_off` may add more for markup in one.
pub(crate) fn comments(
    xml: &Xml<'_>,
    switched_off: impl Fn(&Text) -> Vec<Fragment>,
) -> Vec<Fragment> {
    let mut fragments = Vec::new();
    // Office writes a whole part on one line, so the line's ends are only looked for once.
    let mut line = xml.source().take(0);
    for (content, whole) in xml.comments() {
        if content.contains("connlint:") {
            if !line.range().contains(&whole.range().start) {
                line = line_around(xml.source(), whole.take(0));
            }
            fragments
                .push(Fragment::Directive(content.to_text(), covered(xml, whole, line).span()));
        }
        let mut inner = Vec::new();
        if content.contains(['<', '"']) {
            let markup = as_markup(content);
            let more = switched_off(&markup);
            inner.push(Fragment::Markup(markup));
            inner.extend(more);
        }
        inner.push(Fragment::Note(content.trim_padding().to_text()));
        fragments.push(Fragment::Commented(inner));
    }
    fragments
}

/// The comments of a document with many connections, as an item of their own.
pub(crate) fn comment_item(xml: &Xml<'_>) -> RawItem {
    RawItem::new("comment", xml.source().take(0).span(), comments(xml, |_| Vec::new()))
}

/// InfoPath's comments leave out the outer angle brackets of the markup that they switch off.
fn as_markup(comment: Slice<'_>) -> Text {
    let mut markup = Text::default();
    if !comment.trim_start().starts_with('<') {
        markup.push_glue("<");
    }
    markup.push(comment);
    if !comment.trim_end().ends_with('>') {
        markup.push_glue(">");
    }
    markup
}

fn line_around<'a>(source: Slice<'a>, point: Slice<'a>) -> Slice<'a> {
    source.preceding(point).after_last(LINE_ENDS).through(source.following(point).before(LINE_ENDS))
}

/// A comment at the end of a line covers that line. Any other covers the element after it.
fn covered<'a>(xml: &'a Xml<'a>, comment: Slice<'a>, line: Slice<'a>) -> Slice<'a> {
    let is_alone = line.preceding(comment).trim_end().is_empty();
    let next = xml.element_after(comment).map(Element::source);
    match next.filter(|next| leads_to_element(comment.until(*next), is_alone)) {
        Some(element) => comment.through(element),
        None if is_alone => {
            comment.through(xml.source().following(comment).trim_start().before(LINE_ENDS))
        }
        None if comment.range().end > line.range().end => line.through(comment),
        None => line,
    }
}

fn leads_to_element(between: Slice<'_>, is_comment_alone: bool) -> bool {
    if is_comment_alone {
        between.len() < FARTHEST_COVERED_ELEMENT && !between.contains("</")
    } else {
        between.trim_start_matches([' ', '\t']).is_empty()
    }
}

/// Whether the text is one of the values, in any letter case.
pub(crate) fn is_one_of(text: &str, values: &[&str]) -> bool {
    let text = text.trim();
    values.iter().any(|value| value.eq_ignore_ascii_case(text))
}

/// Whether a switch is on. Hand-written files also say `yes`.
pub(crate) fn is_true(text: &str) -> bool {
    is_one_of(text, &["1", "true", "yes"])
}

/// Whether a switch is off, which a missing or malformed one is not.
pub(crate) fn is_false(text: &str) -> bool {
    is_one_of(text, &["0", "false"])
}

/// The first child that the schema does not allow, or allows only once. A child that is never
/// closed is text that was not escaped.
pub(crate) fn unexpected_child<'a>(
    parent: Element<'a>,
    allowed: &[&str],
    repeatable: &[&str],
) -> Option<Element<'a>> {
    let mut seen = vec![false; allowed.len()];
    for child in parent.children().filter(|child| child.is_closed()) {
        match allowed.iter().position(|name| child.is(name)) {
            Some(index) if !seen[index] || is_one_of(child.name(), repeatable) => {
                seen[index] = true
            }
            _ => return Some(child),
        }
    }
    None
}

/// RFC 3066: letters, then any subtags of letters and digits.
pub(crate) fn is_language_tag(tag: &str) -> bool {
    let is_subtag = |subtag: &str| {
        (1..=LONGEST_SUBTAG).contains(&subtag.len())
            && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let primary = tag.split('-').next().unwrap_or_default();
    tag.split('-').all(is_subtag) && !primary.contains(|c: char| c.is_ascii_digit())
}

#[test]
fn a_comment_covers_the_next_element_or_else_its_own_line() {
    let source = "<r>\n<!--connlint:1-->\n<a>\n</a>\n<b/> <!--connlint:2-->\n</r>";
    let text = Text::of_part(source, connlint_source::PartId(0));
    let covers =
        comments(&Xml::parse(text.as_slice()), |_| Vec::new()).into_iter().filter_map(|fragment| {
            match fragment {
                Fragment::Directive(_, span) => Some(&source[span.range()]),
                _ => None,
            }
        });
    assert_eq!(
        covers.collect::<Vec<_>>(),
        ["<!--connlint:1-->\n<a>\n</a>", "<b/> <!--connlint:2-->"]
    );
}
