//! Reduces a name to what matters for comparing it.

use compact_str::CompactString;
use connlint_source::{alphanumerics, contains_ignore_case};

/// A key in lower case, without spaces and punctuation: `User ID` and `user_id` are `userid`.
pub fn keyword(key: &str) -> CompactString {
    let mut keyword = alphanumerics(key);
    keyword.make_ascii_lowercase();
    keyword
}

/// The words that a name is made of: `SQLReport_reader2` has `SQL`, `Report` and `reader`.
pub(crate) fn name_words(name: &str) -> impl Iterator<Item = &str> {
    words(name).flat_map(|mut letters| {
        std::iter::from_fn(move || {
            let (word, rest) = letters.split_at(first_word_length(letters));
            letters = rest;
            Some(word).filter(|word| !word.is_empty())
        })
    })
}

/// A capital starts a word if a small letter stands on either side of it.
fn first_word_length(letters: &str) -> usize {
    let mut characters = letters.char_indices().peekable();
    let mut follows_small = false;
    while let Some((at, letter)) = characters.next() {
        let precedes_small = characters.peek().is_some_and(|(_, next)| next.is_lowercase());
        if at > 0 && letter.is_uppercase() && (follows_small || precedes_small) {
            return at;
        }
        follows_small = letter.is_lowercase();
    }
    letters.len()
}

/// The runs of letters. Digits only give versions: `SQLite3` is the word `SQLite`.
fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether the words of `phrase` stand in `text` whole and in a row, in any letter case.
pub(crate) fn has_phrase(text: &str, phrase: &str) -> bool {
    // Most texts lack its first word even as part of another, which is quicker to see.
    if words(phrase).next().is_some_and(|first| !contains_ignore_case(text, first)) {
        return false;
    }
    let mut rest = words(text);
    loop {
        let mut candidates = rest.clone();
        let is_next = |word: &str| candidates.next().is_some_and(|c| c.eq_ignore_ascii_case(word));
        if words(phrase).all(is_next) {
            return true;
        }
        if rest.next().is_none() {
            return false;
        }
    }
}

#[test]
fn a_phrase_is_matched_by_whole_words_only() {
    assert!(has_phrase("Microsoft.JET.OLEDB.4.0", "jet oledb"));
    assert!(has_phrase("SQLite3 ODBC Driver", "sqlite"));
    assert!(!has_phrase("ProdBase", "dbase"));
    assert!(!has_phrase("Jet Reports OLEDB", "jet oledb"));
}

#[test]
fn a_name_is_split_at_signs_digits_and_capitals() {
    let split = |name| name_words(name).collect::<Vec<_>>().join(" ");
    assert_eq!(split("SQLReport_reader2X"), "SQL Report reader X");
    assert_eq!(split("ПарольБД (prod)"), "Пароль БД prod");
}
