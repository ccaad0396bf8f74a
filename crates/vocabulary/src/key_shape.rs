//! Tells an API key from a name that a person has made up.

/// The signs of base64 in both alphabets, and those that vendors put between a key's parts.
const KEY_SIGNS: &str = "+/=_-.~";
const SEPARATORS: [char; 3] = ['_', '-', '.'];
/// A key has a stretch of this length without a separator. Few names do.
const SHORTEST_STRETCH: usize = 12;
const SHORTEST_RANDOM: usize = 16;
/// Fewer letters, or letters with fewer vowels, are no word.
const SHORTEST_WORD: usize = 3;
const MOST_LETTERS_PER_VOWEL: usize = 5;
/// A name is mostly words, and random text has a few by chance.
const FEWEST_PERCENT_IN_WORDS: usize = 60;
/// A name has its numbers at the end, and perhaps one inside, as in `o365user`.
const MOST_INNER_NUMBERS: usize = 1;

/// Whether nothing in its form rules a key out.
pub fn could_be_key(name: &str) -> bool {
    let has_long_stretch = name.split(SEPARATORS).any(|stretch| stretch.len() >= SHORTEST_STRETCH);
    has_long_stretch && name.chars().all(|c| c.is_ascii_alphanumeric() || KEY_SIGNS.contains(c))
}

/// Whether it could be a key, and does not read as words.
pub fn looks_random(name: &str) -> bool {
    if name.len() < SHORTEST_RANDOM || !could_be_key(name) {
        return false;
    }
    let in_words: usize =
        letter_runs(name).into_iter().filter(|run| is_word(run)).map(str::len).sum();
    in_words * 100 < name.len() * FEWEST_PERCENT_IN_WORDS
        || inner_numbers(name) > MOST_INNER_NUMBERS
}

/// `SQLReportReader2` has `SQL`, `Report` and `Reader`.
fn letter_runs(name: &str) -> Vec<&str> {
    let mut runs = Vec::new();
    for letters in name.split(|c: char| !c.is_ascii_alphabetic()) {
        let mut start = 0;
        for end in (1..letters.len())
            .filter(|&at| starts_word(letters.as_bytes(), at))
            .chain([letters.len()])
        {
            runs.push(&letters[start..end]);
            start = end;
        }
    }
    runs
}

fn starts_word(letters: &[u8], at: usize) -> bool {
    let is_small = |at: usize| letters.get(at).is_some_and(u8::is_ascii_lowercase);
    !is_small(at) && (is_small(at - 1) || is_small(at + 1))
}

/// How many times a letter follows a digit.
fn inner_numbers(name: &str) -> usize {
    name.as_bytes()
        .array_windows()
        .filter(|[digit, next]| digit.is_ascii_digit() && next.is_ascii_alphabetic())
        .count()
}

fn is_word(run: &str) -> bool {
    let vowels =
        run.chars().filter(|letter| "aeiouy".contains(letter.to_ascii_lowercase())).count();
    run.len() >= SHORTEST_WORD && run.len() <= vowels * MOST_LETTERS_PER_VOWEL
}

#[test]
fn keys_look_random_and_service_accounts_do_not() {
    for key in [
        "7c2e9a41f0b85d36e1a7c4f2",
        "WqZrKtLmPxVbNcJdHsGf",
        "pat4Hq8Zk2Lw.9f1c7e3b5a",
        "sk_test_4fZ9qK2mX7vB1nT8",
    ] {
        assert!(looks_random(key), "{key}");
    }
    for name in [
        "ReportingServiceUser",
        "svcReportingReadOnly01",
        "SQLReportReaderProd2",
        "datawarehousereader",
        "POWERBIGATEWAYUSER",
        "svc_sql_rpt_prd_01",
        "SvcPbiRptUsrProd",
        "B2BPortalAPIUser2019",
        "o365integrationuser",
        "christophschwarzmann",
        "firstname.lastname",
        "x7k2m9q4z8w1b5n3@tenant",
        r"CORP\x7k2m9q4z8w1b5n3",
    ] {
        assert!(!looks_random(name), "{name}");
    }
}
