//! What URLs, headers and request bodies say.

use connlint_model::{Authentication, Endpoint, Fact, Offset, Origin, Role, keyword};
use connlint_syntax::m::ENCODED;
use connlint_syntax::url::{self, Url};
use connlint_syntax::{Pair, Text, UNKNOWN, encoding, json, strip_prefix_ignore_case, xml};

use super::{ItemBuilder, known};

impl ItemBuilder {
    /// An absolute or relative URL, or a path in the place of one.
    pub fn url(&mut self, text: &Text, role: Role) {
        if !self.admits(text) {
            return;
        }
        let text = text.trimmed();
        match url::parse(&text) {
            // InfoPath fills unused elements with a bare `http://`.
            Some(_) if text.ends_with("://") => {}
            Some(url) if url.scheme == "file" => {
                let path = text[7..].trim_start_matches('/');
                match url.host.filter(|host| host.len() > 1) {
                    Some(host) => self.endpoint(text.start(), "unc".into(), Some(host), role),
                    None => self.path(&text.piece(path), role),
                }
            }
            Some(url) => self.address(url, &text, role),
            None if text.contains('\\') || text.starts_with("/Users/") => self.path(&text, role),
            None => self.pairs(&url::query(&text), Origin::Url),
        }
    }

    pub(super) fn address(&mut self, url: Url, text: &Text, role: Role) {
        let first = self.item.facts.len();
        let is_web = url.scheme.starts_with("http");
        if let Some(user) = &url.user {
            // A second address, such as a source file's, does not change whom the first is for.
            let about = self.about();
            let own = role == Role::Data
                && about.user.is_none()
                && (about.server.is_none() || about.server == url.host);
            self.account(user, url.password.as_ref(), Origin::Url, own);
            if own && is_web && url.password.is_some() {
                self.about().authentication.get_or_insert(Authentication::Basic);
            }
        }
        self.pairs(&url.parameters, Origin::Url);
        if role == Role::Data && !is_web && self.about().user.is_none() {
            self.about().user = user_among(&url.parameters);
        }
        self.settings_from(first).for_each(|setting| {
            setting.server = setting.server.take().or_else(|| url.host.clone())
        });
        self.endpoint(text.start(), url.scheme, url.host, role);
    }

    pub(super) fn endpoint(
        &mut self,
        at: Offset,
        scheme: String,
        host: Option<String>,
        role: Role,
    ) {
        if role == Role::Data && self.about().server.is_none() {
            self.about().server.clone_from(&host);
        }
        self.fact(at, Fact::Endpoint(Endpoint { scheme, host, role }));
    }

    pub fn settings_from(
        &mut self,
        first: usize,
    ) -> impl Iterator<Item = &mut connlint_model::Setting> {
        self.item.facts[first..].iter_mut().filter_map(|(_, fact)| match fact {
            Fact::Setting(setting) => Some(setting),
            _ => None,
        })
    }

    /// Pairs that belong together, so that a password among them is their user's.
    pub fn pairs(&mut self, pairs: &[Pair], origin: Origin) {
        let first = self.item.facts.len();
        pairs.iter().for_each(|pair| self.pair(pair, origin));
        if let Some(user) = user_among(pairs) {
            self.settings_from(first)
                .for_each(|setting| _ = setting.user.get_or_insert_with(|| user.clone()));
        }
    }

    /// `user:password`. Some services take their key as the user, so that is never shown.
    fn account(&mut self, user: &Text, password: Option<&Text>, origin: Origin, own: bool) {
        let is_key = user.len() >= 20
            && !user.contains(['@', '\\', ' ', '.'])
            && user.contains(|c: char| c.is_ascii_digit());
        let is_filler = |password: &Text| {
            ["", "x", "api_token", "x-oauth-basic"].contains(&&*password.to_ascii_lowercase())
        };
        let name = known(user).filter(|_| !is_key);
        if password.is_none_or(is_filler)
            && (is_key || (origin == Origin::Header && password.is_some_and(|p| p.is_empty())))
        {
            self.plain_setting(&Text::new("Authorization", user.start()), user, origin);
            return;
        }
        if let Some(password) = password {
            self.password(password, origin).user.clone_from(&name);
        }
        if own {
            self.about().user = name;
        }
    }

    /// The value of an `Authorization` header, with or without its scheme.
    pub(super) fn authorization(&mut self, key: &Text, value: &Text, origin: Origin) {
        let value = value.trimmed();
        let scheme = |name: &str| {
            strip_prefix_ignore_case(&value, name)
                .filter(|rest| rest.is_empty() || rest.starts_with([' ', UNKNOWN, ENCODED[0]]))
        };
        let own = origin == Origin::Header;
        self.about().sends_credentials |= own && !value.is_empty();
        if let Some(encoded) = scheme("Basic").map(str::trim_start) {
            let plain = match encoded.strip_prefix(ENCODED[0]) {
                Some(built) => Some(value.piece(built.trim_end_matches(ENCODED[1]))),
                None if encoded.contains(':') => Some(value.piece(encoded)),
                None => basic_credentials(encoded)
                    .map(|plain| Text::new(plain, value.origin(value.range_of(encoded).start))),
            };
            if own {
                self.about().authentication = Some(Authentication::Basic);
            }
            if let Some(plain) = &plain
                && let Some((user, password)) = plain.split_once(':')
            {
                return self.account(&plain.piece(user), Some(&plain.piece(password)), origin, own);
            }
        } else if own && !value.is_empty() {
            self.about().authentication = Some(Authentication::Token);
        }
        let is_scheme = |word: &str| {
            word.len() <= 24 && word.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        };
        let after_scheme =
            value.split_once(' ').filter(|(word, _)| is_scheme(word)).map(|(_, rest)| rest);
        let mut token = after_scheme
            .or_else(|| ["Bearer", "Basic", "Token"].into_iter().find_map(scheme))
            .unwrap_or(&value)
            .trim();
        // `Token token="…"` and OAuth 1 give named parameters instead.
        if let Some((_, named)) =
            token.split_once('=').filter(|(_, rest)| rest.starts_with(['"', UNKNOWN]))
        {
            token = named.trim_start_matches('"').split('"').next().unwrap_or(named);
        }
        self.plain_setting(key, &value.piece(token), origin);
    }

    /// A request body: JSON, XML or a form.
    pub fn body(&mut self, text: &Text) {
        if !self.admits(text) {
            return;
        }
        match text.trim_start().as_bytes() {
            [b'{' | b'[', ..] => self.json(text, Origin::Body),
            [b'<', ..] => self.xml(&xml::Document::parse(text), Origin::Body),
            _ => self.pairs(&url::form(text), Origin::Body),
        }
    }

    pub(super) fn json(&mut self, text: &Text, origin: Origin) {
        for value in json::Document::parse(text).values() {
            let pairs = value
                .children()
                .filter_map(|member| Some(Pair::new(member.key(), member.scalar()?)));
            self.pairs(&pairs.collect::<Vec<_>>(), origin);
        }
    }

    /// Every attribute and every element with text, as settings.
    pub fn xml(&mut self, document: &xml::Document<'_>, origin: Origin) {
        let mut pairs = Vec::new();
        for element in document.elements() {
            pairs.extend(element.attributes());
            pairs.push(Pair::new(document.source().piece(element.name()), element.text()));
        }
        pairs.retain(|pair| !pair.value.is_empty());
        self.pairs(&pairs, origin);
    }
}

/// The `user:password` in a Basic header's base64.
pub(super) fn basic_credentials(encoded: &str) -> Option<String> {
    let (bytes, whole) = encoding::base64(encoded);
    let plain = encoding::decode(&bytes).into_owned();
    (whole && !encoded.contains(' ') && plain.contains(':') && !plain.contains(char::is_control))
        .then_some(plain)
}

fn user_among(pairs: &[Pair]) -> Option<String> {
    let names_user = |pair: &&Pair| {
        matches!(&*keyword(&pair.key), "user" | "username" | "userid" | "uid" | "login")
    };
    pairs.iter().filter(names_user).find_map(|pair| known(&pair.value))
}
