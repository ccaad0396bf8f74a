//! The ways in which a secret may be spelt.

use aho_corasick::AhoCorasick;
use connlint_model::Skip;
use connlint_source::{Escape, PartId, Text, base64};

/// A shorter secret, such as `sa`, stands in any file by chance, and is not looked for.
const SHORTEST: usize = 4;
/// A shorter one only counts as a word of its own.
pub(crate) const SHORTEST_IN_A_WORD: usize = 6;
/// So many bytes make a group of base64, of so many digits.
const GROUP_BYTES: usize = 3;
const GROUP_DIGITS: usize = 4;
/// Taken off in this order, which is how formats nest them, and so many times over.
const ESCAPES: [Escape; 7] = [
    Escape::Xml,
    Escape::XString,
    Escape::Json,
    Escape::MText,
    Escape::DoubledApostrophe,
    Escape::DoubledBrace,
    Escape::Percent,
];
const ROUNDS: usize = 3;

pub(super) struct Needles {
    spellings: AhoCorasick,
    /// For each spelling: the index of its secret, and whether it must be a word of its own.
    secrets: Vec<(usize, bool)>,
}

impl Needles {
    pub fn new(secrets: &[&str]) -> Result<Self, Skip> {
        let mut spellings = Vec::new();
        let mut owners = Vec::new();
        for (index, secret) in
            secrets.iter().enumerate().filter(|(_, secret)| secret.len() >= SHORTEST)
        {
            let is_short = secret.len() < SHORTEST_IN_A_WORD;
            spellings.push(secret.as_bytes().to_vec());
            if !is_short {
                spellings.push(secret.encode_utf16().flat_map(u16::to_le_bytes).collect());
                spellings.extend((0..GROUP_BYTES).map(|offset| in_base64(secret, offset)));
            }
            owners.resize(spellings.len(), (index, is_short));
        }
        let too_many = |_| Skip::unreadable("the file has too many secrets to check");
        Ok(Self { spellings: AhoCorasick::new(spellings).map_err(too_many)?, secrets: owners })
    }

    /// The indexes of the secrets that are long enough to be told in binary data.
    pub fn in_bytes(&self, bytes: &[u8]) -> Vec<usize> {
        let found =
            self.spellings.find_overlapping_iter(bytes).map(|found| self.secrets[found.pattern()]);
        found.filter(|(_, is_short)| !is_short).map(|(index, _)| index).collect()
    }

    /// Those of all the secrets, under any escapes. Even a letter can be escaped.
    pub fn in_text(&self, text: &str) -> Vec<usize> {
        let mut found = self.as_written(text);

        let mut text = Text::of_part(text, PartId::default());
        for _ in 0..ROUNDS {
            let length = text.len();
            for escape in ESCAPES {
                let plain = text.as_slice().decode(escape);
                if plain.len() != text.len() {
                    found.extend(self.as_written(&plain));
                    text = Text::of_part(plain.as_str(), PartId::default());
                }
            }
            if text.len() == length {
                break;
            }
        }
        found
    }

    fn as_written(&self, text: &str) -> Vec<usize> {
        let is_letter = |at: Option<usize>| {
            text.as_bytes().get(at?).filter(|byte| byte.is_ascii_alphanumeric())
        };
        let found = self.spellings.find_overlapping_iter(text).filter_map(|found| {
            let (index, is_short) = self.secrets[found.pattern()];
            let is_in_word =
                is_letter(found.start().checked_sub(1)).or(is_letter(Some(found.end()))).is_some();
            (!(is_short && is_in_word)).then_some(index)
        });
        found.collect()
    }
}

/// The digits that the secret alone decides, where it starts `offset` bytes into a group.
fn in_base64(secret: &str, offset: usize) -> Vec<u8> {
    let bytes = [&[0; GROUP_BYTES][..offset], secret.as_bytes()].concat();
    let first = (offset * GROUP_DIGITS).div_ceil(GROUP_BYTES);
    let end = bytes.len() * GROUP_DIGITS / GROUP_BYTES;
    base64::encode(&bytes).as_bytes()[first..end].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has(secret: &str, text: &str) -> bool {
        !Needles::new(&[secret]).unwrap().in_text(text).is_empty()
    }

    #[test]
    fn a_secret_is_found_under_several_escapes_and_at_any_place_in_base64() {
        assert!(has("Tq7v\"&x", "Tq7v&amp;quot;&amp;quot;&amp;amp;x") && has("Tq7v&x", "Tq7v%26x"));
        for before in ["", "u", "u:"] {
            assert!(has("Tq7vB2x", &base64::encode(format!("{before}Tq7vB2x!").as_bytes())));
        }
    }

    #[test]
    fn a_short_secret_only_counts_as_a_word_and_a_very_short_one_never() {
        assert!(has("test", "pw: test.") && !has("test", "the latest") && !has("sa", "UID=sa"));
    }
}
