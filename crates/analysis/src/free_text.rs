//! What comments, descriptions and other text without a grammar give away.

use connlint_model::{Meaning, Origin, Role, known_name};
use connlint_source::{Pair, Slice};
use connlint_syntax::prose::{self, Genre};
use connlint_syntax::url;
use connlint_vocabulary::{List, keyword};

use crate::connection_string::{self, is_connection_string};
use crate::draft::Draft;
use crate::{address, authorization, mention, setting};

/// The schemes that open a header's value, each with the space after it.
const HEADER_SCHEMES: [&str; 2] = ["Bearer ", "Basic "];

/// A description or another text that was written for people.
pub(crate) fn read_note(draft: &mut Draft<'_>, text: Slice<'_>) {
    if !draft.is_too_deep() && text.contains(';') {
        // Words such as `Old string:` may lead up to the first key.
        let string = text.before('=').after_last(": ").through(text);
        if is_connection_string(draft.vocabulary, &string) {
            draft.read_unused(|unused| connection_string::read(unused, string, None));
        }
    }
    read_prose(draft, text, Genre::Note);
}

/// The URLs, pairs and headers in any text.
pub(crate) fn read_prose(draft: &mut Draft<'_>, text: Slice<'_>, genre: Genre) {
    let may_hold_pairs = text.contains(['=', ':']) || text.contains(" is ");
    if draft.is_too_deep() || !draft.has_room_for(&text) {
        return;
    }
    mention::read(draft, text);
    if !may_hold_pairs {
        if text.contains(' ') {
            draft.read_late(|late| late.read_unused(|unused| read_headers(unused, text)));
        }
        return;
    }
    for link in prose::urls(text) {
        if link.contains(['=', '@']) {
            draft.read_unused(|unused| address::read_url(unused, link, Role::Data));
        } else if let Some(url) = url::parse(link) {
            draft.read_unused(|unused| address::read_web_path(unused, &url, link));
        }
    }
    let keys = &draft.vocabulary.keys;
    let mut pairs = prose::pairs(text, genre, &|word| keys.second_word.contains(word));
    if genre != Genre::Literal {
        let meaning = |key: &str| draft.vocabulary.names.meaning(key, &keyword(key));
        pairs.extend(
            prose::sentences(text).filter(|pair| meaning(&pair.key) == Some(Meaning::Password)),
        );
    }
    draft.read_unused(|unused| {
        unused.connection.user = name_under(&keys.user, &pairs);
        unused.connection.server = name_under(&keys.server, &pairs);
        for pair in &pairs {
            setting::state(unused, pair.key.as_slice(), pair.value.as_slice(), Origin::Text);
        }
        read_headers(unused, text);
    });
}

/// A key may have picked up the word before it, so its last word counts too.
fn name_under(keys: &List, pairs: &[Pair]) -> Option<String> {
    let has_key = |pair: &&Pair| {
        keys.contains(&keyword(&pair.key))
            || keys.contains(&keyword(&pair.key.as_slice().after_last(' ')))
    };
    pairs.iter().filter(has_key).find_map(|pair| known_name(pair.value.as_slice()))
}

fn read_headers(draft: &mut Draft<'_>, text: Slice<'_>) {
    // A search that gives places takes longer to set up than most texts take to look through.
    for scheme in HEADER_SCHEMES.into_iter().filter(|scheme| text.contains(scheme)) {
        for (at, _) in text.match_indices(scheme) {
            let credentials =
                text.skip(at + scheme.len()).before([' ', '"', '\'', '<', '\r', '\n']);
            authorization::read_loose_header(draft, text.skip(at).through(credentials));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{item, settings, text};

    #[test]
    fn a_string_in_a_note_has_its_own_account_and_leaves_the_connection_alone() {
        let note = text("Old string: Server=db7;UID=u;PWD=p");
        assert!(
            settings(|draft| read_note(draft, note.as_slice()))
                .contains(&"PWD=p of u on db7".into())
        );
        assert_eq!(item(|draft| read_note(draft, note.as_slice())).connection.server, None);
    }

    #[test]
    fn a_sentence_counts_only_where_it_speaks_of_a_password() {
        let said = |sentence| settings(|draft| read_note(draft, text(sentence).as_slice()));
        assert_eq!(said("The password is Tq7vB2xk."), ["password=Tq7vB2xk"]);
        assert!(said("The ticket is Tq7vB2xk.").is_empty());
    }
}
