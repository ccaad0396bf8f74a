//! `connlint:ignore` in a comment.

use connlint_model::Ignore;
use connlint_source::Span;

const DIRECTIVE: &str = "connlint:ignore";

/// Each rule that the comment names. They are separated by commas, and a reason may follow them.
pub(crate) fn in_comment(comment: &str, covers: Span) -> Vec<Ignore> {
    let mut ignores = Vec::new();
    for rest in comment.split(DIRECTIVE).skip(1) {
        for clause in rest.lines().next().unwrap_or_default().split(',') {
            let mut words = clause.split_whitespace();
            if let Some(rule) = words.next() {
                ignores.push(Ignore {
                    rule: rule.trim_end_matches([':', ';', '.']).to_ascii_lowercase(),
                    covers,
                });
            }
            let has_reason = words.next().is_some();
            if has_reason {
                break;
            }
        }
    }
    ignores
}

#[test]
fn the_list_of_rules_ends_where_the_reason_begins() {
    let ignores = in_comment("connlint:ignore A, b: a test, really", Span::default());
    assert_eq!(ignores.iter().map(|ignore| &ignore.rule).collect::<Vec<_>>(), ["a", "b"]);
}
