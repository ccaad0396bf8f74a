//! Finds pairs and URLs in text that has no grammar: comments, descriptions and stray literals.

use crate::{Pair, Text};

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

const LONGEST_WORD: usize = 4096;
/// Of a long word that is no value, only so much is searched for another sign. Each sign would
/// otherwise cost a pass over the rest of the word.
const LAST_STRETCH: usize = 128;

/// The pairs that look like configuration rather than like a sentence.
pub fn pairs(text: &Text, genre: Genre) -> Vec<Pair> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(sign) = memchr::memchr2(b'=', b':', &text.as_bytes()[at..]) {
        let sign = at + sign;
        match pair(text, at, sign, genre) {
            Ok((pair, end)) => {
                // A quoted value may hold pairs of its own.
                at = if pair.value.contains(';') { sign + 1 } else { end };
                found.push(pair);
            }
            Err(searched) => {
                at = text.floor_char_boundary(searched.saturating_sub(LAST_STRETCH)).max(sign + 1)
            }
        }
    }
    if genre != Genre::Literal {
        found.extend(text.match_indices(" is ").filter_map(|(at, _)| sentence(text, at)));
    }
    found
}

/// `The password is Tq7vB2xk.` So many sentences read like this that the value must look like
/// nothing but a password.
fn sentence(text: &Text, is: usize) -> Option<Pair> {
    let key =
        text.get(is.checked_sub(8)?..is).filter(|key| key.eq_ignore_ascii_case("password"))?;
    let rest = text[is + 4..text.floor_char_boundary(is + 128)].trim_start_matches(['"', '\'']);
    let value = bare_value(rest, false);
    let classes = [char::is_uppercase, char::is_lowercase, char::is_numeric];
    (value.len() >= 8
        && classes.into_iter().all(|class| value.contains(class))
        && looks_made_up(value))
    .then(|| Pair::new(text.piece(key), text.piece(value)))
}

/// The pair around `sign` and its end, or else how far the text was searched.
fn pair(text: &Text, from: usize, sign: usize, genre: Genre) -> Result<(Pair, usize), usize> {
    let before = &text[from..sign];
    let key = last_key(before.trim_end_matches([' ', '\t', '"', '\''])).ok_or(sign)?;
    let after = &text[sign + 1..text.floor_char_boundary(sign + LONGEST_WORD)];
    let rest = after.trim_start_matches([' ', '\t']);
    if rest.starts_with(['=', '>']) || rest.starts_with("//") {
        return Err(sign);
    }
    let is_colon = text.as_bytes()[sign] == b':';
    let tight = !is_colon && rest.len() == after.len() && !before.ends_with([' ', '\t']);
    let in_list = text[..text.range_of(key).start].ends_with(';');

    let quoted = rest.chars().next().filter(|c| matches!(c, '"' | '\'')).and_then(|quote| {
        let (value, _) = rest[1..].split_once(quote)?;
        // In `"Password=" & Name & ";"` the quote ends a literal and opens nothing.
        (!value.contains(['\r', '\n'])
            && !value.trim_start().starts_with(['&', '+', ',', ')', ';']))
        .then_some(value)
    });
    let value = quoted.unwrap_or_else(|| bare_value(rest, in_list));
    let end = text.range_of(value).end;
    let follows = text[end..].trim_start_matches([' ', '\t']);
    let ends_clause = follows.chars().next().is_none_or(|c| !c.is_alphanumeric());
    let credible = if quoted.is_some() {
        !is_colon || genre != Genre::Literal || before.ends_with('"')
    } else if tight && (in_list || follows.starts_with(';') || genre != Genre::Code) {
        true
    } else {
        (!is_colon || genre != Genre::Literal) && ends_clause && looks_made_up(value)
    };
    if credible && !value.is_empty() {
        return Ok((Pair::new(text.piece(key), text.piece(value)), end));
    }
    // Between quotes there may be many words, and pairs among them.
    Err(if quoted.is_some() { sign } else { end })
}

/// The last word, and the one before it where the two make a key such as `User ID`.
fn last_key(before: &str) -> Option<&str> {
    const SECOND_WORDS: [&str; 8] =
        ["id", "source", "catalog", "key", "secret", "token", "password", "security"];
    let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_-".contains(c)).len();
    let word = &before[start..];
    if word.is_empty() || word.len() > 64 {
        return None;
    }
    let joins = SECOND_WORDS.iter().any(|second| second.eq_ignore_ascii_case(word));
    let first = before[..start].strip_suffix(' ').filter(|_| joins).and_then(|head| {
        let rest = head.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let whole_word = !rest.ends_with(char::is_alphanumeric);
        (whole_word && (1..12).contains(&(head.len() - rest.len()))).then_some(rest.len())
    });
    Some(&before[first.unwrap_or(start)..])
}

fn bare_value(rest: &str, in_list: bool) -> &str {
    // A placeholder keeps its inner spaces: `<your password>`, `{{ password }}`.
    for (open, close) in [("<", ">"), ("{{", "}}"), ("${{", "}}"), ("[", "]")] {
        if let Some(end) = rest.starts_with(open).then(|| rest.find(close)).flatten() {
            return &rest[..end + close.len()];
        }
    }
    let ends = |c: char| c.is_whitespace() || ";\"'<".contains(c) || (c == '&' && !in_list);
    let value = &rest[..rest.find(ends).unwrap_or(rest.len())];
    let value = value.trim_end_matches(['.', ',']);
    if value.contains(['(', '[']) { value } else { value.trim_end_matches([')', ']']) }
}

/// Unlike a word, a number, a date or a reference to code.
fn looks_made_up(value: &str) -> bool {
    let has = |class: fn(char) -> bool| value.contains(class);
    value.len() >= 6
        && has(char::is_alphabetic)
        && has(|c| c.is_ascii_digit() || "!$%^*".contains(c))
        && !value.contains(['(', '[', '\\'])
}

/// Every absolute URL, up to the white space or quote that ends it.
pub fn urls(text: &Text) -> Vec<Text> {
    let words = text.split(|c: char| c.is_whitespace() || "\"<>".contains(c));
    let url = |word: &str| {
        let head = &word[..word.find("://")?];
        let mut start = head.trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len();
        start = head[..start].strip_suffix("jdbc:").map_or(start, str::len);
        Some(text.piece(word[start..].trim_end_matches(['.', ',', ')', '\'', ';'])))
    };
    words.filter_map(url).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str, genre: Genre) -> Vec<String> {
        let pairs = pairs(&Text::new(text, 0), genre);
        pairs.iter().map(|pair| format!("{}→{}", &*pair.key, &*pair.value)).collect()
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
        assert_eq!(found("The Password is 'Tq7vB2xk'.", Genre::Note), ["Password→Tq7vB2xk"]);
        assert!(found("The password is Base64. The password is Required.", Genre::Note).is_empty());
    }

    #[test]
    fn code_that_names_a_variable_is_no_pair() {
        assert!(
            found("Password=Param, Pwd = Row[Pwd1] \"PWD=\" & P & \";\"", Genre::Code).is_empty()
        );
    }
}
