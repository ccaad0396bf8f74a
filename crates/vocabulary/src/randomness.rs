//! The one measure of randomness. It compares two ways to spell a value: as words and numbers,
//! which is short for what people write, and as characters drawn from an alphabet, which is short
//! for what machines draw. docs/secrets.md gives its error rates.

use crate::letter_pairs;
use crate::words::name_words;

/// A value is random if spelling it as words takes this many bits more than drawing it.
const MARGIN: f64 = 12.0;

/// What people put between words. It takes no bits, since a word's end has been paid for.
const SEPARATORS: [char; 5] = ['_', '-', '.', '/', ':'];
const NUMBER_BITS: usize = 4;
const DIGIT_BITS: usize = 3;
/// A number mostly ends a name, and a word in capitals is rare among others.
const LETTER_AFTER_DIGIT_BITS: usize = 3;
const ACRONYM_BITS: usize = 3;
/// Any other sign is as unusual as the rarest pair of letters.
const SIGN_BITS: usize = 9;

const HEX_DIGITS: usize = 16;
const DIGITS: usize = 10;
const LETTERS: usize = 26;
/// Base64 adds two signs to its letters and digits, and a password generator about this many.
const BASE64_SIGNS: usize = 2;
const PASSWORD_SIGNS: usize = 16;

/// No more of a value is measured. The start of a longer one decides it.
const LONGEST_MEASURED: usize = 256;

/// Whether a machine has drawn the value, as far as its characters tell.
pub fn is_random(value: &str) -> bool {
    let value = value.trim_end_matches('=');
    if value.is_empty() || !value.bytes().all(|byte| byte.is_ascii_graphic()) {
        return false;
    }
    let measured = &value[..value.len().min(LONGEST_MEASURED)];
    bits_as_words(measured) as f64 >= bits_as_drawn(measured) + MARGIN
}

fn bits_as_words(value: &str) -> usize {
    let has_small_letters = value.contains(char::is_lowercase);
    let mut bits = 0;
    for word in name_words(value) {
        let is_acronym = has_small_letters && !word.contains(char::is_lowercase);
        bits += letter_pairs::bits(word) + if is_acronym { ACRONYM_BITS } else { 0 };
    }
    let mut is_in_number = false;
    for character in value.chars() {
        bits += match character {
            '0'..='9' if is_in_number => DIGIT_BITS,
            '0'..='9' => NUMBER_BITS + DIGIT_BITS,
            _ if character.is_alphabetic() && is_in_number => LETTER_AFTER_DIGIT_BITS,
            _ if is_sign(character) => SIGN_BITS,
            _ => 0,
        };
        is_in_number = character.is_ascii_digit();
    }
    bits
}

fn bits_as_drawn(value: &str) -> f64 {
    value.len() as f64 * (alphabet_size(value) as f64).log2()
}

/// The smallest usual alphabet that has all of the value's characters.
fn alphabet_size(value: &str) -> usize {
    let letter_cases = [char::is_lowercase, char::is_uppercase].map(|case| value.contains(case));
    let letter_cases = letter_cases.into_iter().filter(|&is_used| is_used).count();
    let is_hex = letter_cases <= 1 && !value.contains(is_beyond_hex);
    let digits = if value.contains(char::is_numeric) { DIGITS } else { 0 };
    let letters_and_digits = if is_hex { HEX_DIGITS } else { letter_cases * LETTERS + digits };
    if value.contains(|character| is_sign(character) && character != '+') {
        letters_and_digits + PASSWORD_SIGNS
    } else if value.contains(|character: char| !character.is_alphanumeric()) {
        letters_and_digits + BASE64_SIGNS
    } else {
        letters_and_digits
    }
}

fn is_beyond_hex(character: char) -> bool {
    character.is_alphabetic() && !character.is_ascii_hexdigit()
}

/// Punctuation that does more than separate words.
fn is_sign(character: char) -> bool {
    character.is_ascii_punctuation() && !SEPARATORS.contains(&character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_of_each_alphabet_are_random() {
        for key in [
            "7c2e9a41f0b85d36e1a7c4f2",
            "WqZrKtLmPxVbNcJdHsGf",
            "KXCWUOM72HTVBAURZJQDURENG",
            "pat4Hq8Zk2Lw.9f1c7e3b5a",
            "sk_test_4fZ9qK2mX7vB1nT8",
            "q2+Lw8/Zk4Hq7vB1nT8xPw==",
            "Kd8!wzR3pqe",
        ] {
            assert!(is_random(key), "{key}");
        }
    }

    #[test]
    fn what_people_write_is_not() {
        for name in [
            "svcReportingReadOnly01",
            "SQLReportReaderProd2",
            "datawarehousereader",
            "POWERBIGATEWAYUSER",
            "svc_sql_rpt_prd_01",
            "B2BPortalAPIUser2019",
            "o365integrationuser",
            "Kundenauftragsnummer",
            "INV-2024-000123",
            "2024-01-31T10:00:00Z",
            "oauth2/v2.0/token",
            "two words",
            "Größe",
            "",
        ] {
            assert!(!is_random(name), "{name}");
        }
    }
}
