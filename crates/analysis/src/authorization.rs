//! `user:password` in a URL, and the values of HTTP's `Authorization` header (RFC 9110, 11.6.2).

use connlint_model::{Authentication, Fact, Meaning, Origin, known_name};
use connlint_source::{Escape, Slice, Text, base64, charset};
use connlint_vocabulary::{keyword, looks_like_key};

use crate::draft::{Attribution, Draft};
use crate::key_as_user::{self, Password};
use crate::{setting, signed_header};

const HEADER: &str = "Authorization";

const LONGEST_SCHEME: usize = 24;
/// In text that names no header, `Bearer` and `Basic` are also ordinary words.
const SHORTEST_LOOSE_TOKEN: usize = 12;
const SHORTEST_LOOSE_BASIC: usize = 8;

/// Whether an account is the one that its connection logs in with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Login,
    Other,
}

/// Some services take their key as the user, so that is never shown.
pub(crate) fn read_account(
    draft: &mut Draft<'_>,
    user: Slice<'_>,
    password: Option<Slice<'_>>,
    origin: Origin,
    usage: Usage,
) {
    let kind = match password {
        Some(password) if password.has_gap() => Password::Real,
        _ => Password::of(draft.vocabulary, password.as_deref().unwrap_or_default()),
    };
    let is_whole_header =
        origin == Origin::Header && password.is_some() && kind == Password::Missing;
    let is_key = is_whole_header || key_as_user::is_key(draft.vocabulary, &user, kind, true);
    if is_key {
        setting::state_as(draft, HEADER, user, origin);
        if kind != Password::Real {
            return;
        }
    }
    let name = known_name(user).filter(|name| !is_key && !looks_like_key(name));
    if let Some(password) = password {
        let first = draft.entries.len();
        setting::state_password(draft, password, origin);
        draft.attribute(first, &Attribution::user(name.clone()));
    }
    if usage == Usage::Login {
        draft.connection.user = name;
    }
}

/// The value of an `Authorization` header, with or without its scheme.
pub(crate) fn read_header(draft: &mut Draft<'_>, key: Slice<'_>, value: Slice<'_>, origin: Origin) {
    let value = value.trim_padding();
    let basic = after_scheme(value, "Basic").map(Slice::trim_start);
    let is_sent = origin == Origin::Header;
    if is_sent && !value.is_empty() {
        draft.connection.sends_credentials = true;
        draft.connection.authentication =
            Some(if basic.is_some() { Authentication::Basic } else { Authentication::Token });
    }
    if let Some(plain) = basic.and_then(basic_account)
        && let Some((user, password)) = plain.as_slice().split_once(':')
    {
        let [user, password] = [user, password].map(|piece| piece.decode(Escape::Bare));
        let usage = if is_sent { Usage::Login } else { Usage::Other };
        return read_account(draft, user.as_slice(), Some(password.as_slice()), origin, usage);
    }
    let credentials = credentials(value);
    let token = first_parameter(credentials).unwrap_or(credentials).decode(Escape::Bare);
    match signed_header::secret_parts(draft.vocabulary, credentials) {
        Some(parts) => state_parts(draft, key, token.as_slice(), &parts, origin),
        None => setting::state(draft, key, token.as_slice(), origin),
    }
}

/// The header's `token` is stated as superseded, and in the place of the first secret part, which so
/// takes over what a baseline has stored for it.
fn state_parts(
    draft: &mut Draft<'_>,
    key: Slice<'_>,
    token: Slice<'_>,
    parts: &[Text],
    origin: Origin,
) {
    let (span, mut whole) = setting::new(draft, key, token, origin);
    let first = draft.entries.len();
    for part in parts {
        let part = part.as_slice().decode(Escape::Bare);
        draft.read_late(|late| setting::state(late, key, part.as_slice(), origin));
    }
    if let Some(secret) = draft.settings_from(first).find(|part| !part.sources.is_empty()) {
        whole.sources.clone_from(&secret.sources);
    }
    whole.is_superseded = true;
    draft.state(span, Fact::Setting(whole));
}

/// A scheme and its credentials under a name of a vendor's own, such as `Authentication`.
pub(crate) fn read_renamed_header(
    draft: &mut Draft<'_>,
    key: Slice<'_>,
    value: Slice<'_>,
    origin: Origin,
) {
    let has_own_scheme = || {
        let token = credentials(value);
        token.len() < value.len()
            && looks_like_key(&token)
            && draft.vocabulary.names.meaning(&key, &keyword(&key)) == Some(Meaning::MaybeToken)
    };
    if !value.contains(' ') || !(looks_like_header(value) || has_own_scheme()) {
        return;
    }
    let first = draft.entries.len();
    draft.read_late(|late| read_header(late, key, value, origin));
    for setting in draft.settings_from(first).filter(|setting| setting.key == *key) {
        setting.keyword = keyword(HEADER);
    }
}

/// Reads `Bearer …` or `Basic …` that stands without the name of its header, and says whether
/// the text was that.
pub(crate) fn read_loose_header(draft: &mut Draft<'_>, text: Slice<'_>) -> bool {
    let is_header = looks_like_header(text);
    if is_header {
        read_header(draft, Text::derived(HEADER, text.span()).as_slice(), text, Origin::Text);
    }
    is_header
}

fn looks_like_header(text: Slice<'_>) -> bool {
    let is_bearer = text.strip_prefix("Bearer ").is_some_and(|token| looks_like_token(&token));
    is_bearer || text.strip_prefix("Basic ").is_some_and(looks_like_basic)
}

fn looks_like_token(token: &str) -> bool {
    token.len() >= SHORTEST_LOOSE_TOKEN
        && !token.contains(' ')
        && token.contains(|c: char| c.is_ascii_digit())
}

fn looks_like_basic(credentials: Slice<'_>) -> bool {
    credentials.starts_with_base64()
        || (credentials.len() >= SHORTEST_LOOSE_BASIC && decode_basic(credentials).is_some())
}

/// What follows the scheme, if the value has this one.
fn after_scheme<'a>(value: Slice<'a>, scheme: &str) -> Option<Slice<'a>> {
    let rest = value.strip_prefix_ignore_case(scheme)?;
    let is_computed = rest.starts_with_gap() || rest.starts_with_base64();
    (rest.is_empty() || rest.starts_with(' ') || is_computed).then_some(rest)
}

/// Basic's `user:password`: as the file's own code encodes it, left unencoded, or in base64.
fn basic_account(credentials: Slice<'_>) -> Option<Text> {
    if credentials.starts_with_base64() || credentials.contains(':') {
        return Some(credentials.without_base64_mark());
    }
    decode_basic(credentials)
}

fn decode_basic(encoded: Slice<'_>) -> Option<Text> {
    let decoded = base64::decode(&encoded);
    let plain = charset::decode(&decoded.bytes);
    let is_base64 = decoded.is_whole && !encoded.contains(' ');
    let is_account = plain.contains(':') && !plain.contains(char::is_control);
    (is_base64 && is_account).then(|| encoded.base64_decoded_as(&plain))
}

/// The value without its scheme.
fn credentials(value: Slice<'_>) -> Slice<'_> {
    let after_word =
        value.split_once(' ').filter(|(word, _)| looks_like_scheme(word)).map(|(_, rest)| rest);
    let after_known =
        || ["Bearer", "Basic", "Token"].into_iter().find_map(|scheme| after_scheme(value, scheme));
    after_word.or_else(after_known).unwrap_or(value).trim()
}

/// The value in `Token token="…"`.
fn first_parameter(credentials: Slice<'_>) -> Option<Slice<'_>> {
    let (_, named) = credentials.split_once('=')?;
    let is_parameter = named.starts_with('"') || named.starts_with_gap();
    is_parameter.then(|| named.trim_start_matches('"').before('"'))
}

fn looks_like_scheme(word: &str) -> bool {
    word.len() <= LONGEST_SCHEME && word.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    fn read(value: &str) -> Vec<String> {
        settings(|draft| {
            read_header(draft, text(HEADER).as_slice(), text(value).as_slice(), Origin::Header)
        })
    }

    #[test]
    fn the_scheme_is_no_part_of_the_secret() {
        assert_eq!(read("Bearer abc"), ["Authorization=abc"]);
        assert_eq!(read("Token token=\"abc\""), ["Authorization=abc"]);
        assert_eq!(read("Bearer ░"), ["Authorization="]);
    }

    #[test]
    fn basic_gives_the_password_and_whose_it_is() {
        assert_eq!(read("Basic dXNlcjpwYXNz"), ["Password=pass of user"]);
    }
}
