//! What SQL does, and the credentials in it and in its comments.

use connlint_model::{Fact, Origin, known_name};
use connlint_source::Slice;
use connlint_syntax::prose::Genre;
use connlint_syntax::sql::{Credential, Script};

use crate::draft::{Attribution, Draft};
use crate::{command_line, connection_string, free_text, ignores, value};

/// A comment that opens with one of these is a disabled condition, in which `password = 'x'` is a
/// comparison like any other.
const CONDITION_WORDS: [&str; 4] = ["where ", "and ", "or ", "when "];

/// SQL that a refresh runs.
pub(crate) fn read(draft: &mut Draft<'_>, text: Slice<'_>) {
    if !draft.has_room_for(&text) {
        return;
    }
    let script = Script::parse(text);
    for (span, action) in script.actions() {
        draft.state(span, Fact::Command(action));
    }
    read_script(draft, &script, text);
}

/// SQL of which only the credentials matter.
pub(crate) fn read_credentials(draft: &mut Draft<'_>, text: Slice<'_>) {
    if !draft.is_too_deep() && draft.has_room_for(&text) {
        read_script(draft, &Script::parse(text), text);
    }
}

fn read_script(draft: &mut Draft<'_>, script: &Script<'_>, text: Slice<'_>) {
    for credential in script.credentials() {
        draft.read_unused(|unused| read_credential(unused, credential));
    }
    if script.comments.is_empty() {
        return;
    }
    // Files keep a command on one line, or in one attribute, so a comment speaks for all of it.
    let command = text.span();
    for &comment in &script.comments {
        draft.for_unit.ignores.extend(ignores::in_comment(comment, command));
        draft.read_commented(|commented| read_comment(commented, comment));
    }
}

fn read_credential(draft: &mut Draft<'_>, credential: Credential) {
    match credential {
        Credential::Setting { key, value, user, server } => {
            draft.connection.user = user.and_then(|user| known_name(user.as_slice()));
            draft.connection.server = server.and_then(|server| known_name(server.as_slice()));
            value::read(draft, key.as_slice(), value.as_slice(), Origin::Sql);
        }
        Credential::ConnectionString(string) if string.contains(';') => {
            connection_string::read(draft, string.as_slice(), None);
            draft
                .attribute(0, &Attribution { origin: Some(Origin::Sql), ..Attribution::default() });
        }
        // PostgreSQL separates its pairs by spaces.
        Credential::ConnectionString(string) => {
            free_text::read_prose(draft, string.as_slice(), Genre::Literal)
        }
        Credential::CommandLine(line) => command_line::read(draft, line.as_slice()),
        Credential::Dynamic(inner) => read_credentials(draft, inner.as_slice()),
    }
}

fn read_comment(draft: &mut Draft<'_>, comment: Slice<'_>) {
    read_credentials(draft, comment);
    let opening = comment.trim_start();
    if !CONDITION_WORDS.iter().any(|word| opening.strip_prefix_ignore_case(word).is_some()) {
        free_text::read_prose(draft, comment, Genre::Code);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    #[test]
    fn a_disabled_definition_gives_its_password_and_a_disabled_condition_none() {
        let found = |sql| settings(|draft| read(draft, text(sql).as_slice()));
        assert!(found("-- CREATE LOGIN u WITH PASSWORD = 'p'").contains(&"PASSWORD=p of u".into()));
        assert!(found("SELECT 1 -- AND password = 'Tq7vB2xk'").is_empty());
    }
}
