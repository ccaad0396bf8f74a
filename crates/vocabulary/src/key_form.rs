//! What an API key can look like, where nothing but its form speaks for it.

use crate::randomness::is_random;

/// The signs of base64 in both alphabets, and those that vendors put between a key's parts.
const KEY_SIGNS: &str = "+/=_-.~";
const SEPARATORS: [char; 3] = ['_', '-', '.'];
/// A key has a stretch of this length without a separator. Few names do.
const SHORTEST_STRETCH: usize = 12;
/// A shorter random text is more often an id or a generated login.
const SHORTEST_KEY: usize = 16;

/// Whether nothing in its form rules a key out.
pub fn could_be_key(text: &str) -> bool {
    let has_long_stretch = text.split(SEPARATORS).any(|stretch| stretch.len() >= SHORTEST_STRETCH);
    has_long_stretch && text.chars().all(is_key_character)
}

/// Whether it is random, and has the length and the characters of a key.
pub fn looks_like_key(text: &str) -> bool {
    text.len() >= SHORTEST_KEY && text.chars().all(is_key_character) && is_random(text)
}

/// Whether a key can have this character.
pub fn is_key_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || KEY_SIGNS.contains(character)
}

#[test]
fn a_random_login_with_a_domain_is_no_key() {
    assert!(looks_like_key("x7k2m9q4z8w1b5n3"));
    assert!(
        !["x7k2m9q4z8w1b5n3@tenant", r"CORP\x7k2m9q4z8w1b5n3", "x7k2m9q4"]
            .iter()
            .any(|name| looks_like_key(name))
    );
}
