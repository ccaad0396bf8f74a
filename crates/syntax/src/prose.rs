//! Finds pairs and URLs in text that has no grammar: comments, descriptions and stray literals.

use connlint_source::{Escape, Pair, Slice};

use crate::connection_string::LONGEST_KEY;

/// How far a value is followed from its sign.
const LONGEST_VALUE: usize = 4096;
/// Of a long word that is no value, only so much is searched for another sign. Each sign would
/// otherwise cost a pass over the rest of the word.
const LAST_STRETCH: usize = 128;
/// The first word of a key of two, such as `Initial` or `Integrated`, has no more letters.
const LONGEST_FIRST_WORD: usize = 11;
/// How far the value in a sentence is followed.
const LONGEST_SENTENCE_VALUE: usize = 128;
/// Shorter values turn up in sentences by chance.
const SHORTEST_SENTENCE_VALUE: usize = 8;
const SHORTEST_MADE_UP: usize = 6;
const BLANKS: [char; 2] = [' ', '\t'];
/// A placeholder keeps its inner spaces: `<your password>`, `{{ password }}`.
const PLACEHOLDER_BRACKETS: [(&str, &str); 4] =
    [("<", ">"), ("{{", "}}"), ("${{", "}}"), ("[", "]")];

/// What else the text could be, which decides how much a lone `key=value` proves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Genre {
    /// Written for people: `password: Tq7vB2` counts too.
    Note,
    /// A comment in code, where `Password=Param` names a variable.
    Code,
    /// A program's own text, where `Password: ` is a prompt.
    Literal,
}

/// The pairs that look like configuration rather than like a sentence. `is_second_word` says
/// whether a word forms a key with the one before it, as `ID` does in `User ID`.
pub fn pairs(text: Slice<'_>, genre: Genre, is_second_word: &dyn Fn(&str) -> bool) -> Vec<Pair> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(distance) = memchr::memchr2(b'=', b':', &text.as_bytes()[at..]) {
        let sign = at + distance;
        let after_sign = sign + 1;
        let Some(candidate) = Candidate::around(text, at, sign, is_second_word) else {
            at = after_sign;
            continue;
        };
        let value_end = text.len() - candidate.rest.len();
        at = if candidate.is_credible(genre) {
            found.push(pair(candidate.key, candidate.value));
            // A quoted value may hold pairs of its own.
            if candidate.value.contains(';') { after_sign } else { value_end }
        } else if candidate.is_quoted {
            after_sign
        } else {
            text.floor_char_boundary(value_end.saturating_sub(LAST_STRETCH)).max(after_sign)
        };
    }
    found
}

/// `The password is Tq7vB2xk.` So many sentences read like this that the value must look like
/// nothing but a password.
pub fn sentences(text: Slice<'_>) -> impl Iterator<Item = Pair> {
    text.as_str().match_indices(" is ").filter_map(move |(at, verb)| {
        let rest = text.skip(at + verb.len()).take_at_most(LONGEST_SENTENCE_VALUE);
        let value = bare_value(rest.trim_start_matches(['"', '\'']), false);
        let key = text.take(at).after_last(|c: char| !c.is_alphanumeric());
        looks_like_password(&value).then(|| pair(key, value))
    })
}

/// Every absolute URL, up to the white space or quote that ends it.
pub fn urls(text: Slice<'_>) -> impl Iterator<Item = Slice<'_>> {
    text.split(|c: char| c.is_whitespace() || "\"<>".contains(c)).filter_map(url_in_word)
}

fn url_in_word(word: Slice<'_>) -> Option<Slice<'_>> {
    let (head, _) = word.split_once("://")?;
    let lead = head.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
    let lead = lead.strip_suffix("jdbc:").unwrap_or(lead);
    Some(word.following(lead).trim_end_matches(['.', ',', ')', '\'', ';']))
}

fn pair(key: Slice<'_>, value: Slice<'_>) -> Pair {
    Pair::new(key.to_text(), value.decode(Escape::Bare))
}

/// A key, a sign and a value, which may still be only a sentence or code.
struct Candidate<'a> {
    key: Slice<'a>,
    value: Slice<'a>,
    /// All that follows the value.
    rest: Slice<'a>,
    is_quoted: bool,
    /// The sign is `:` and not `=`.
    has_colon: bool,
    /// The sign is `=`, with no blank on either side.
    is_tight: bool,
    /// The key follows a `;`.
    is_in_list: bool,
    /// The key ends in a double quote, as in JSON.
    has_quoted_key: bool,
}

impl<'a> Candidate<'a> {
    /// The key is looked for between `from` and `sign`.
    fn around(
        text: Slice<'a>,
        from: usize,
        sign: usize,
        is_second_word: &dyn Fn(&str) -> bool,
    ) -> Option<Self> {
        let before = text.slice(from..sign);
        let key = last_key(before.trim_end_matches([' ', '\t', '"', '\'']), is_second_word)?;
        let after = text.skip(sign + 1).take_at_most(LONGEST_VALUE);
        let written = after.trim_start_matches(BLANKS);
        let is_operator_or_url = written.starts_with(['=', '>']) || written.starts_with("//");
        if is_operator_or_url {
            return None;
        }
        let has_colon = text[sign..].starts_with(':');
        let is_in_list = text.preceding(key).ends_with(';');
        let quoted = quoted_value(written);
        let value = quoted.unwrap_or_else(|| bare_value(written, is_in_list));
        Some(Self {
            key,
            value,
            rest: text.following(value),
            is_quoted: quoted.is_some(),
            has_colon,
            is_tight: !has_colon && !before.ends_with(BLANKS) && !after.starts_with(BLANKS),
            is_in_list,
            has_quoted_key: before.ends_with('"'),
        })
    }

    fn is_credible(&self, genre: Genre) -> bool {
        let may_be_prompt = self.has_colon && genre == Genre::Literal;
        let follows = self.rest.trim_start_matches(BLANKS);
        let is_listed = self.is_in_list || follows.starts_with(';');
        if self.value.is_empty() {
            false
        } else if self.is_quoted {
            !may_be_prompt || self.has_quoted_key
        } else if self.is_tight && (is_listed || genre != Genre::Code) {
            true
        } else {
            let ends_clause = !follows.starts_with(char::is_alphanumeric);
            !may_be_prompt && ends_clause && looks_made_up(&self.value)
        }
    }
}

/// The last word, and the one before it where the two make a key.
fn last_key<'a>(before: Slice<'a>, is_second_word: &dyn Fn(&str) -> bool) -> Option<Slice<'a>> {
    let word = before.after_last(|c: char| !c.is_alphanumeric() && !"_-".contains(c));
    if word.is_empty() || word.len() > LONGEST_KEY {
        return None;
    }
    let head = before.preceding(word).strip_suffix(' ').filter(|_| is_second_word(&word));
    Some(head.and_then(first_word).map_or(word, |first| first.through(word)))
}

fn first_word(head: Slice<'_>) -> Option<Slice<'_>> {
    let word = head.after_last(|c: char| !c.is_ascii_alphabetic());
    let is_whole = !head.preceding(word).ends_with(char::is_alphanumeric);
    (is_whole && (1..=LONGEST_FIRST_WORD).contains(&word.len())).then_some(word)
}

fn quoted_value(written: Slice<'_>) -> Option<Slice<'_>> {
    let quote = written.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (value, _) = written.skip(1).split_once(quote)?;
    // In `"Password=" & Name & ";"` the quote ends a literal and opens nothing.
    let is_code = value.trim_start().starts_with(['&', '+', ',', ')', ';']);
    (!is_code && !value.contains(['\r', '\n'])).then_some(value)
}

fn bare_value(written: Slice<'_>, is_in_list: bool) -> Slice<'_> {
    for (open, close) in PLACEHOLDER_BRACKETS {
        if written.starts_with(open)
            && let Some(end) = written.find(close)
        {
            return written.take(end + close.len());
        }
    }
    let ends_value =
        |c: char| c.is_whitespace() || ";\"'<".contains(c) || (c == '&' && !is_in_list);
    let value = written.before(ends_value).trim_end_matches(['.', ',']);
    if value.contains(['(', '[']) { value } else { value.trim_end_matches([')', ']']) }
}

/// Unlike a word, a number, a date or a reference to code.
fn looks_made_up(value: &str) -> bool {
    let has_letter = value.contains(char::is_alphabetic);
    let has_digit_or_sign = value.contains(|c: char| c.is_ascii_digit() || "!$%^*".contains(c));
    let is_code = value.contains(['(', '[', '\\']);
    value.len() >= SHORTEST_MADE_UP && has_letter && has_digit_or_sign && !is_code
}

fn looks_like_password(value: &str) -> bool {
    let classes = [char::is_uppercase, char::is_lowercase, char::is_numeric];
    let has_each_class = classes.into_iter().all(|class| value.contains(class));
    value.len() >= SHORTEST_SENTENCE_VALUE && has_each_class && looks_made_up(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{shown, text};

    fn found(string: &str, genre: Genre) -> Vec<String> {
        shown(&pairs(text(string).as_slice(), genre, &|word| word == "ID"))
    }

    #[test]
    fn a_connection_string_is_found_inside_a_sentence() {
        assert_eq!(found("was User ID=u;Pwd=sa before", Genre::Code), ["User ID→u", "Pwd→sa"]);
    }

    #[test]
    fn a_note_counts_only_where_the_value_is_no_word() {
        assert_eq!(found("pwd: Tq7vB2.", Genre::Note), ["pwd→Tq7vB2"]);
        assert!(found("Password: ask the owner. Pwd: required", Genre::Note).is_empty());
    }

    #[test]
    fn a_sentence_counts_only_where_it_gives_a_password_away() {
        let said = |string| shown(&sentences(text(string).as_slice()).collect::<Vec<_>>());
        assert_eq!(said("The Password is 'Tq7vB2xk'."), ["Password→Tq7vB2xk"]);
        assert!(said("The password is Base64. The password is Required.").is_empty());
    }

    #[test]
    fn code_that_names_a_variable_is_no_pair() {
        assert!(
            found("Password=Param, Pwd = Row[Pwd1] \"PWD=\" & P & \";\"", Genre::Code).is_empty()
        );
    }
}
