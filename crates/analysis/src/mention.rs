//! Secrets that people jot down without any grammar: `old key …`, a pasted token, a curl command.

use connlint_model::{Meaning, Origin};
use connlint_source::{Escape, Slice};
use connlint_vocabulary::{is_mixed, keyword, looks_like_key};

use crate::authorization::{self, Usage};
use crate::draft::Draft;
use crate::setting;

/// `key for the shop:` has as many words as are taken for a name.
const MOST_WORDS_IN_NAME: usize = 4;
const LONGEST_NAME: usize = 64;
const SIGNS: [char; 2] = [':', '='];
const QUOTES: [char; 3] = ['"', '\'', '`'];
/// What stands around a word in a sentence.
const PUNCTUATION: [char; 8] = ['"', '\'', '`', '(', ')', ',', ';', '.'];
/// A word with one of these is code, and no password.
const CODE_SIGNS: [char; 4] = ['(', '[', '&', '"'];
/// curl's options that take `user:password`.
const ACCOUNT_OPTIONS: [&str; 4] = ["-u", "--user", "-U", "--proxy-user"];
/// No shorter word gives anything away.
const SHORTEST_WORD: usize = 8;

pub(crate) fn read(draft: &mut Draft<'_>, text: Slice<'_>) {
    let is_command = text.contains("curl");
    let mut previous = "";
    for word in text.split(char::is_whitespace) {
        if let Some(account) = is_command.then(|| account(previous, word)).flatten() {
            read_account(draft, account.trim_matches(QUOTES));
        } else if word.len() >= SHORTEST_WORD {
            read_word(draft, text, word.trim_matches(PUNCTUATION));
        }
        previous = word.as_str();
    }
}

/// An option's value is the next word, or is joined to it.
fn account<'a>(previous: &str, word: Slice<'a>) -> Option<Slice<'a>> {
    if ACCOUNT_OPTIONS.contains(&previous) {
        return Some(word);
    }
    let joined = ACCOUNT_OPTIONS.into_iter().find_map(|option| word.strip_prefix(option))?;
    Some(joined.trim_start_matches('=')).filter(|account| !account.starts_with('-'))
}

fn read_account(draft: &mut Draft<'_>, account: Slice<'_>) {
    let Some((user, password)) = account.split_once(':') else { return };
    let [user, password] = [user, password].map(|piece| piece.decode(Escape::Bare));
    read_apart(draft, |draft| {
        let password = Some(password.as_slice());
        authorization::read_account(draft, user.as_slice(), password, Origin::Text, Usage::Other)
    });
}

fn read_word(draft: &mut Draft<'_>, text: Slice<'_>, word: Slice<'_>) {
    let unpadded = word.trim_end_matches('=');
    let value = unpadded.after_last(SIGNS).through(word).trim_start_matches(QUOTES);
    let is_key = looks_like_key(&value);
    // A URL is read as such.
    if !(is_key || looks_like_password(&value)) || word.contains("://") || word.contains('?') {
        return;
    }
    let name = name_before(draft, text.preceding(value));
    let plain = value.decode(Escape::Bare);
    match name {
        Some((name, meaning)) if is_key || meaning == Meaning::Password => {
            read_apart(draft, |draft| setting::state(draft, name, plain.as_slice(), Origin::Text))
        }
        _ if draft.vocabulary.shapes.is_vendor_token(&value) => {
            read_apart(draft, |draft| setting::state_as(draft, "", plain.as_slice(), Origin::Text))
        }
        _ => {}
    }
}

/// Not `@Param1`, `Row[Pwd1]` or `ann1@corp.example`.
fn looks_like_password(word: &str) -> bool {
    let is_address = || word.split_once('@').is_some_and(|(_, host)| host.contains('.'));
    is_mixed(word)
        && word.starts_with(char::is_alphanumeric)
        && !word.contains(CODE_SIGNS)
        && !is_address()
}

fn read_apart(draft: &mut Draft<'_>, read: impl FnOnce(&mut Draft<'_>)) {
    draft.read_late(|late| late.read_unused(read));
}

/// The word that names a secret, unless its neighbours show that it does not, as in `sort key`.
/// Only before a sign may other words follow it. They are left out, since one may be a password.
fn name_before<'a>(draft: &Draft<'_>, lead: Slice<'a>) -> Option<(Slice<'a>, Meaning)> {
    let lead = lead.skip(lead.ceil_char_boundary(lead.len().saturating_sub(LONGEST_NAME)));
    let phrase = lead.trim_end_matches([' ', '\t', ':', '=', '-', '>', '"', '\'', '`']);
    let has_sign = lead.following(phrase).contains(SIGNS);
    let phrase = phrase.strip_suffix(" is").unwrap_or(phrase);
    let phrase = phrase.after_last(|c: char| !c.is_alphanumeric() && !" _-()".contains(c));
    let words: Vec<_> = phrase.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
    let near = &words[words.len().saturating_sub(MOST_WORDS_IN_NAME)..];
    let meaning = |name: &str| draft.vocabulary.names.meaning(name, &keyword(name));
    let mut candidates = near.iter().rev().take(if has_sign { MOST_WORDS_IN_NAME } else { 1 });
    meaning(&near.first()?.through(phrase))?;
    candidates.find_map(|&word| Some((word, meaning(&word)?)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    fn found(note: &str) -> Vec<String> {
        let note = note.replace('%', "h8Kd2Lq9Zr4Wm7Xc");
        let found = settings(|draft| read(draft, text(&note).as_slice()));
        found.iter().map(|setting| setting.replace("h8Kd2Lq9Zr4Wm7Xc", "%")).collect()
    }

    #[test]
    fn a_random_word_counts_after_a_name_of_a_secret() {
        for note in
            ["old key: %", "the key is '%'.", "key for production = %", "key (old): %", "key=%"]
        {
            assert_eq!(found(note), ["key=%"], "{note}");
        }
        assert_eq!(found("Bearer %"), ["Bearer=%"]);
    }

    #[test]
    fn it_does_not_after_any_other() {
        for note in
            ["see %", "partition key: %", "key id: %", "the key changed in %", "https://h/?key=%"]
        {
            assert!(found(note).is_empty(), "{note}");
        }
    }

    #[test]
    fn curl_gives_an_account() {
        assert_eq!(found("curl -u 'rep:Tq7v' https://h/"), ["Password=Tq7v of rep"]);
        assert!(found("sort -u a:b").is_empty());
    }
}
