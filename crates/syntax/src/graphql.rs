//! The string arguments of a GraphQL operation (GraphQL specification, 2.6 and 2.9.4).

use connlint_source::{Escape, Pair, Slice};

const OPENINGS: [&str; 4] = ["mutation", "query", "subscription", "{"];
const BLOCK_QUOTES: &str = "\"\"\"";

/// Whether the text opens like an operation, and may pass a string to a field.
pub fn is_operation(text: &str) -> bool {
    let text = text.trim_start();
    let is_json = || text.trim_start_matches('{').trim_start().starts_with('"');
    OPENINGS.iter().any(|opening| text.starts_with(opening))
        && ['{', '(', ':', '"'].iter().all(|&sign| text.contains(sign))
        && !is_json()
}

/// Each string with the name of its argument, input field or variable.
pub fn arguments(text: Slice<'_>) -> Vec<Pair> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(quote) = rest.find('"') {
        let name = name_before(rest.take(quote));
        let (string, after) = split_string(rest.skip(quote));
        found.extend(name.map(|name| Pair::new(name.to_text(), string.decode(Escape::Json))));
        rest = after;
    }
    found
}

/// In `password: ` and, for a variable's default, in `$password: String! = `.
fn name_before(lead: Slice<'_>) -> Option<Slice<'_>> {
    let (before, between) = lead.rsplit_once(':')?;
    let between = between.trim();
    let name = before.trim_end().after_last(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    (between.is_empty() || between.ends_with('=')).then_some(name)
}

/// The content of the string that `text` starts with, and what follows it.
fn split_string(text: Slice<'_>) -> (Slice<'_>, Slice<'_>) {
    let nothing = text.skip(text.len());
    if let Some(block) = text.strip_prefix(BLOCK_QUOTES) {
        return block.split_once(BLOCK_QUOTES).unwrap_or((block, nothing));
    }
    let content = text.skip(1);
    let mut is_escaped = false;
    for (at, character) in content.char_indices() {
        if character == '"' && !is_escaped {
            return (content.take(at), content.skip(at + 1));
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    (content, nothing)
}

#[test]
fn strings_are_named_by_their_argument_or_variable() {
    use crate::testing::{shown, text};
    let operation =
        r#"mutation ($a: String! = "1") { f(in: {b: "2\"", c: """3"x"""}, d: ["4"], e: $a) }"#;
    assert!(is_operation(operation) && !is_operation(r#"{"query": "f(a: 1)"}"#));
    assert_eq!(shown(&arguments(text(operation).as_slice())), ["a→1", "b→2\"", "c→3\"x"]);
}
