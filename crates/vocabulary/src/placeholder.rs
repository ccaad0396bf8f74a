//! What people leave where a secret belongs: a mask, an instruction, or the secret's own name.

use std::sync::Arc;

use crate::list::List;
use crate::randomness::is_random;
use crate::words::name_words;

const MASKS: [char; 6] = ['*', '•', '●', '#', 'x', 'X'];
/// A password may have fewer of one of them in a row.
const SHORTEST_MASK: usize = 4;
/// A mask hides at least one character in so many.
const MOST_CHARACTERS_PER_MASKED: usize = 4;
const ELLIPSES: [&str; 2] = ["...", "…"];
/// A longer value is no phrase that stands for a secret.
const LONGEST_PHRASE: usize = 80;
/// A name may have a version, as in `V3_API_KEY`. More digits make a weak secret: `secret123`.
const MOST_DIGITS_IN_NAME: usize = 1;

pub(crate) struct Placeholders {
    pub listed: Arc<List>,
    instruction: Arc<List>,
    noun: Arc<List>,
    filler: Arc<List>,
}

impl Placeholders {
    pub fn new(list: &impl Fn(&str) -> Arc<List>) -> Self {
        Self {
            listed: list("placeholder"),
            instruction: list("placeholder.instruction"),
            noun: list("placeholder.noun"),
            filler: list("placeholder.filler"),
        }
    }

    pub fn is_listed(&self, value: &str) -> bool {
        self.listed.contains(value)
    }

    /// Whether nobody would log in with the value.
    pub fn stands_in(&self, value: &str) -> bool {
        self.is_listed(value)
            || is_partly_masked(value)
            || is_bracketed_phrase(value)
            || self.is_instruction(value)
            || (is_constant_name(value) && self.only_names_secret(value))
    }

    /// `YOUR_V3_API_KEY`, `sua chave aqui`.
    fn is_instruction(&self, value: &str) -> bool {
        let has_plain_filler =
            || has_word(value, &self.filler) && !value.contains(char::is_numeric);
        value.len() <= LONGEST_PHRASE
            && has_word(value, &self.instruction)
            && (has_word(value, &self.noun) || has_plain_filler())
            && !is_random(value)
    }

    /// `my-api-key`, `dummy`, `password`. No service issues such a key, but people do choose such
    /// a password.
    pub fn only_names_secret(&self, value: &str) -> bool {
        let is_phrase = value.len() <= LONGEST_PHRASE
            && value.matches(char::is_numeric).count() <= MOST_DIGITS_IN_NAME
            && value.contains(char::is_alphabetic);
        is_phrase && (has_word(value, &self.noun) || self.is_all_fillers(value))
    }

    /// The words may be run together, as in `mytestapikey`.
    fn is_all_fillers(&self, value: &str) -> bool {
        let letters = name_words(value).collect::<String>().to_lowercase();
        let mut is_word_start = vec![false; letters.len() + 1];
        is_word_start[0] = true;
        for (start, _) in letters.char_indices() {
            if !is_word_start[start] {
                continue;
            }
            let words = self.noun.values().iter().chain(self.filler.values());
            for word in words.filter(|word| letters[start..].starts_with(word.as_str())) {
                is_word_start[start + word.len()] = true;
            }
        }
        is_word_start[letters.len()]
    }
}

fn has_word(value: &str, list: &List) -> bool {
    name_words(value).any(|word| list.contains(&word.to_lowercase()))
}

/// `sk-xxxxxxxx`, `abc*****xyz`, `eyJ...`.
fn is_partly_masked(value: &str) -> bool {
    let is_masked_by = |mask: char| {
        let runs = value.split(|character| character != mask).map(|run| run.chars().count());
        let masked: usize = runs.filter(|&length| length >= SHORTEST_MASK).sum();
        masked * MOST_CHARACTERS_PER_MASKED >= value.chars().count()
    };
    ELLIPSES.iter().any(|ellipsis| value.contains(ellipsis))
        || MASKS.into_iter().filter(|&mask| value.contains(mask)).any(is_masked_by)
}

/// `[PLACEHOLDER]`. Braces are no such sign, because ODBC quotes real passwords with them.
fn is_bracketed_phrase(value: &str) -> bool {
    let inside = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let is_in_phrase = |character: char| character.is_alphabetic() || " _-".contains(character);
    inside.is_some_and(|inside| inside.chars().all(is_in_phrase) && !is_random(inside))
}

/// `DB_PASSWORD`, as a program or a pipeline calls it.
fn is_constant_name(value: &str) -> bool {
    let is_in_name = |character: char| character.is_ascii_uppercase() || character == '_';
    value.contains('_') && value.chars().all(is_in_name)
}

#[test]
fn a_mask_hides_a_good_part_of_the_value() {
    assert!(["sk-xxxxxxxx", "ab*****yz", "eyJ...", "12XXXXXX34"].into_iter().all(is_partly_masked));
    assert!(!["a**b", "Maxxx1", "h8Kd2Lq9xxxxZr4Wm7Xc"].into_iter().any(is_partly_masked));
}
