//! The words of a Windows command line.

use connlint_source::Slice;

/// No real command has more.
const MOST_WORDS: usize = 1024;

/// Spaces between double quotes divide no words. A word that is all in quotes loses them.
pub fn words(line: Slice<'_>) -> Vec<Slice<'_>> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && words.len() < MOST_WORDS {
        let mut is_quoted = false;
        let end = rest.find(|character: char| {
            is_quoted ^= character == '"';
            character.is_whitespace() && !is_quoted
        });
        let word = rest.take(end.unwrap_or(rest.len()));
        words.push(
            word.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).unwrap_or(word),
        );
        rest = rest.following(word).trim_start();
    }
    words
}

#[test]
fn quotes_keep_spaces_in_a_word() {
    let line = crate::testing::text(r#" a  "b c" -d="e f" "g"#);
    let found: Vec<_> = words(line.as_slice()).iter().map(|word| word.as_str()).collect();
    assert_eq!(found, ["a", "b c", "-d=\"e f\"", "\"g"]);
}
