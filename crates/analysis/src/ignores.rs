//! `connlint:ignore` in a comment.

use connlint_model::Ignore;
use connlint_source::{Slice, Span};

const ADDRESS: &str = "connlint:";
const DIRECTIVE: &str = "ignore";
/// After the address, these words show that a directive was meant, and not a remark.
const MEANT_AS_DIRECTIVE: [&str; 7] = ["ig", "ing", "disable", "allow", "skip", "suppress", "off"];

/// Each rule that the comment names. They are separated by commas, and a reason may follow them.
pub(crate) fn in_comment(comment: Slice<'_>, covers: Span) -> Vec<Ignore> {
    let mut ignores = Vec::new();
    for rest in comment.split(ADDRESS).skip(1) {
        let ignore = |rule| Ignore { rule, span: rest.span(), covers, is_cached: false };
        let line = rest.lines().next().unwrap_or_default();
        let rules = line.strip_prefix(DIRECTIVE).map(rules).unwrap_or_default();
        if rules.is_empty() && is_meant_as_directive(line) {
            ignores.push(ignore(None));
        }
        ignores.extend(rules.into_iter().map(Some).map(ignore));
    }
    ignores
}

fn rules(list: &str) -> Vec<String> {
    let mut rules = Vec::new();
    for clause in list.split(',') {
        let mut words = clause.split_whitespace();
        let rule = words.next().map(|rule| rule.trim_end_matches([':', ';', '.']));
        rules.extend(rule.map(str::to_ascii_lowercase));
        let has_reason = words.next().is_some();
        if has_reason {
            break;
        }
    }
    rules
}

fn is_meant_as_directive(line: &str) -> bool {
    let line = line.trim_start().to_ascii_lowercase();
    MEANT_AS_DIRECTIVE.iter().any(|start| line.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn rules_in(comment: &str) -> Vec<Option<String>> {
        let ignores = in_comment(text(comment).as_slice(), Span::default());
        ignores.into_iter().map(|ignore| ignore.rule).collect()
    }

    #[test]
    fn the_list_of_rules_ends_where_the_reason_begins() {
        let expected = ["a", "b"].map(|rule| Some(rule.to_owned()));
        assert_eq!(rules_in("connlint:ignore A, b: a test, really"), expected);
    }

    #[test]
    fn a_misspelt_directive_names_no_rule_and_a_remark_is_none() {
        for comment in ["connlint: ignore a", "connlint:ingore a", "connlint:ignore"] {
            assert_eq!(rules_in(comment), [None], "{comment}");
        }
        assert_eq!(rules_in("connlint: reviewed"), []);
    }
}
