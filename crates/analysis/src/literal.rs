//! Strings whose purpose is unknown. Each is read as whatever it looks like.

use std::ops::Range;

use connlint_model::{Origin, Role, Stated};
use connlint_source::{Slice, contains_ignore_case};
use connlint_syntax::prose::Genre;
use connlint_syntax::url;

use crate::connection_string::{self, is_connection_string};
use crate::draft::{Draft, Entry, MOST_SETTINGS};
use crate::{address, authorization, free_text, setting, sql, value};

/// `pw=sa` is the least that can give something away.
const SHORTEST: usize = 5;
/// A lone word of such a length may be a token that is known by its shape.
const TOKEN_LENGTHS: Range<usize> = 20..8192;
/// What stands between the digits of an amount or a date.
const FIGURE_SIGNS: &[u8] = b".,-/";
const SQL_VERBS: [&str; 7] =
    ["select ", "exec", "create ", "alter ", "update ", "delete ", "insert "];

pub(crate) fn read(draft: &mut Draft<'_>, text: Slice<'_>) {
    if draft.is_too_deep() {
        // A comment has been read whole as prose before anything in it is followed.
        draft.for_unit.is_too_deep |= text.contains('=') && !draft.nesting.is_commented;
    } else if may_tell(&text) && draft.has_room_for(&text) {
        draft.read_unused(|unused| read_by_looks(unused, text.trim_padding()));
    }
}

/// False for most cells of a table: what is very short, and amounts and dates.
pub(crate) fn may_tell(text: &str) -> bool {
    let is_figure = text.bytes().all(|byte| byte.is_ascii_digit() || FIGURE_SIGNS.contains(&byte));
    text.len() >= SHORTEST && (!is_figure || text.len() >= TOKEN_LENGTHS.start)
}

fn read_by_looks(draft: &mut Draft<'_>, text: Slice<'_>) {
    if authorization::read_loose_header(draft, text) {
        return;
    }
    let has_pairs = text.contains('=');
    let is_word = !text.contains(char::is_whitespace);
    if url::is_absolute(text) {
        address::read_url(draft, text, Role::Data);
    } else if has_pairs && is_connection_string(draft.vocabulary, &text) {
        connection_string::read(draft, text, None);
    } else if is_json(&text) {
        value::read_json(draft, text, Origin::Body);
    } else if text.starts_with('<') && text.contains("</") {
        value::read_xml(draft, text, Origin::Body);
    } else if is_word && has_pairs && text.contains('?') {
        value::read_group(draft, &url::query(text), Origin::Text);
    } else if is_word && has_pairs && text.contains('&') {
        value::read_group(draft, &url::form(text), Origin::Text);
    } else if is_sql_with_strings(&text) {
        sql::read_credentials(draft, text);
    } else {
        let may_be_token = is_word && TOKEN_LENGTHS.contains(&text.len());
        if may_be_token || text.contains("PRIVATE KEY-----") {
            setting::state_as(draft, "", text, Origin::Text);
        }
        free_text::read_prose(draft, text, Genre::Literal);
        value::read_operation_or_parts(draft, text);
    }
}

/// An error message opens with a bracket too: `[DataSource.Error] The server said {"a": 1}`.
fn is_json(text: &str) -> bool {
    let first_value =
        text.trim_start_matches(|c: char| matches!(c, '{' | '[') || c.is_whitespace());
    let is_tagged_message = text.starts_with('[') && first_value.starts_with(char::is_uppercase);
    text.starts_with(['{', '[']) && text.contains("\":") && !is_tagged_message
}

fn is_sql_with_strings(text: &str) -> bool {
    text.contains('\'') && SQL_VERBS.iter().any(|verb| contains_ignore_case(text, verb))
}

/// Takes the draft's entries, with what each lead gives in its place.
pub(crate) fn follow_leads(draft: &mut Draft<'_>) -> Vec<Stated> {
    let mut facts = Vec::with_capacity(draft.entries.len());
    let mut waiting = std::mem::take(&mut draft.entries);
    waiting.reverse();
    while let Some(entry) = waiting.pop() {
        match entry {
            Entry::Fact(stated) => facts.push(stated),
            Entry::Lead(_) if facts.len() >= MOST_SETTINGS => draft.for_unit.is_cut_short = true,
            Entry::Lead(lead) => {
                let mut inner = Draft::new(draft.vocabulary, lead.nesting);
                read(&mut inner, lead.text.as_slice());
                inner.attribute(0, &lead.attribution);
                waiting.extend(inner.entries.into_iter().rev());
                draft.for_unit.absorb(inner.for_unit);
            }
        }
    }
    facts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    #[test]
    fn a_password_is_found_in_each_thing_that_a_literal_can_look_like() {
        for literal in [
            "https://h/?pwd=p",
            "A=1;pwd=p",
            r#"{"pwd": "p"}"#,
            "<pwd>p</pwd>",
            "a=1&pwd=p",
            "exec s @pwd='p'",
        ] {
            let found = settings(|draft| read(draft, text(literal).as_slice()));
            assert!(found.iter().any(|setting| setting.contains("pwd=p")), "{literal}: {found:?}");
        }
    }

    #[test]
    fn a_figure_is_only_passed_over_while_it_is_too_short_for_a_token() {
        assert_eq!(["2026-12-01", "1,024.50", "pw=1"].map(may_tell), [false; 3]);
        assert_eq!(["pw=12", "12345678901234567890"].map(may_tell), [true; 2]);
    }

    #[test]
    fn a_url_in_a_url_is_followed_and_keeps_its_own_host() {
        let found = settings(|draft| {
            read(draft, text("https://a/?next=https%3A%2F%2Fb%2F%3Fpwd%3Dp").as_slice())
        });
        assert_eq!(found, ["next=https://b/?pwd=p on a", "pwd=p on b"]);
    }

    #[test]
    fn a_string_that_is_nested_too_deep_to_follow_is_noted() {
        let is_noted = |levels| {
            let mut draft =
                Draft::new(crate::testing::vocabulary(), crate::draft::Nesting::default());
            read(
                &mut draft,
                text(&format!("{}pwd=p", "https://h/?next=".repeat(levels))).as_slice(),
            );
            follow_leads(&mut draft);
            draft.for_unit.is_too_deep
        };
        assert_eq!([3, 9].map(is_noted), [false, true]);
    }
}
