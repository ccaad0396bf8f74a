//! The Visual Basic expressions of Reporting Services.

use connlint_source::{Escape, Slice, Text};

/// Text that starts with `=` is an expression. It stands for its string literals, with a gap for
/// everything between them but `&` and `+`.
pub(super) fn evaluate(text: Text) -> Text {
    let Some(mut rest) = text.as_slice().strip_prefix('=') else { return text };
    let mut folded = Text::default();
    loop {
        let code = rest.before('"');
        if !code.trim_matches(|c: char| c.is_whitespace() || "&+_".contains(c)).is_empty() {
            folded.push(Text::gap(code.span()).as_slice());
        }
        let Some(opened) = rest.following(code).strip_prefix('"') else { return folded };
        let literal = literal(opened);
        folded.push(literal.decode(Escape::DoubledQuote).as_slice());
        rest = opened.following(literal);
        rest = rest.strip_prefix('"').unwrap_or(rest);
    }
}

/// Up to the first quote that is not doubled.
fn literal(opened: Slice<'_>) -> Slice<'_> {
    let mut literal = opened.before('"');
    while let Some(more) = opened.following(literal).strip_prefix("\"\"") {
        literal = literal.through(more.before('"'));
    }
    literal
}

#[test]
fn literals_are_joined_and_references_leave_gaps() {
    let source = r#"="a=""x""" & ";b=" + Parameters!B.Value & ";c""#;
    let folded = evaluate(Text::of_part(source, connlint_source::PartId(0)));
    let pieces: Vec<_> =
        folded.as_slice().split_at_gaps().iter().map(|piece| piece.as_str()).collect();
    assert_eq!(pieces, ["a=\"x\";b=", ";c"]);
}
