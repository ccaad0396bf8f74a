//! Turns the pieces that every format is made of into facts: connection strings, URLs, SQL and
//! free text. A reader only says which piece is which.

mod connection;
mod free_text;
mod web;

use std::ops::Range;

use connlint_model::{
    Authentication, Connection, DetailKind, Fact, Ignore, Item, Offset, Origin, Role, Secret,
    Setting, SignOn, keyword, may_be_secret,
};
use connlint_syntax::m::ENCODED;
use connlint_syntax::{Pair, Text, UNKNOWN};

pub(crate) use connection::is_connection_string;

/// How far strings are followed into strings.
const DEEPEST: u8 = 5;
const MOST_SETTINGS: usize = 50_000;
const LONGEST_VALUE: usize = 8 << 20;
pub(crate) const CUT_SHORT: &str =
    "one connection or query has more than 50,000 settings, or a value of more than 8 MiB";

#[derive(Default)]
pub(crate) struct ItemBuilder {
    pub item: Item,
    pub commented: bool,
    pub ignores: Vec<Ignore>,
    /// Query packages that were found in connection strings.
    pub packages: Vec<Vec<u8>>,
    /// Whether something was left unread, for the reason [`CUT_SHORT`].
    pub is_cut_short: bool,
    pub integrated: bool,
    /// `Persist Security Info`. It decides what some formats save, and others ignore it.
    pub persists_password: bool,
    /// Jet and other file databases, whose `Admin` is no login.
    file_based: bool,
    depth: u8,
}

/// The text as a name, unless it is empty or only partly known.
pub(crate) fn known(text: &str) -> Option<String> {
    // No real name is longer, and one name may be copied into any number of findings.
    let text = text.trim();
    ((1..=2048).contains(&text.len()) && !text.contains([UNKNOWN, ENCODED[0], ENCODED[1]]))
        .then(|| text.to_owned())
}

pub(crate) fn is_true(text: &str) -> bool {
    ["1", "true", "yes"].iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
}

impl ItemBuilder {
    pub fn new(noun: &'static str, at: Offset) -> Self {
        Self { item: Item { noun, at, ..Item::default() }, ..Self::default() }
    }

    pub fn connection(at: Offset) -> Self {
        let mut builder = Self::new("connection", at);
        builder.item.is_connection = true;
        builder
    }

    /// The connection that is being described.
    pub fn about(&mut self) -> &mut Connection {
        &mut self.item.connection
    }

    /// Tools name a connection after its URL or its whole string, so a name is checked too.
    pub fn name(&mut self, name: &Text) {
        self.about().name = known(name);
        if name.contains(['=', '@']) {
            self.note(name);
        }
    }

    pub fn fact(&mut self, at: Offset, fact: Fact) {
        self.item.facts.push((at, fact));
    }

    /// Whether there is room for the settings that `text` may hold.
    fn admits(&mut self, text: &str) -> bool {
        let room = MOST_SETTINGS.saturating_sub(self.item.facts.len());
        let fits = text.len() <= room
            || (text.len() <= LONGEST_VALUE
                && room > 0
                && memchr::memchr3_iter(b'=', b':', b'<', text.as_bytes()).nth(room).is_none());
        self.is_cut_short |= !fits;
        fits
    }

    pub fn violation(&mut self, at: Offset, constraint: &'static str, problem: &'static str) {
        self.fact(at, Fact::Violation { constraint, problem });
    }

    pub fn detail(&mut self, at: Offset, kind: DetailKind, value: &str) {
        self.item.facts.extend(known(value).map(|value| (at, Fact::Detail { kind, value })));
    }

    pub fn sign_on(&mut self, at: Offset, sign_on: SignOn) {
        if !sign_on.commented && self.about().sso_app_id.is_none() {
            self.about().sso_app_id.clone_from(&sign_on.app_id);
        }
        self.fact(at, Fact::SignOn(sign_on));
    }

    /// The SSO id and credentials method, as ODC files and workbooks state them.
    pub fn credentials(&mut self, at: Offset, app_id: Option<&str>, stored: bool) {
        let app_id = app_id.and_then(known);
        if stored || app_id.is_some() {
            self.sign_on(at, SignOn { app_id, stored, ..SignOn::default() });
        }
    }

    pub fn pair(&mut self, pair: &Pair, origin: Origin) {
        self.setting(&pair.key, &pair.value, origin);
    }

    /// A key and its value, and whatever a string or URL in that value holds.
    pub fn setting(&mut self, key: &Text, value: &Text, origin: Origin) {
        let word = keyword(key);
        if !self.admits(key) {
            return;
        } else if word.ends_with("authorization") {
            return self.authorization(key, value, origin);
        }
        self.plain_setting(key, value, origin);
        // A shared access signature is a query string, whatever its key.
        let is_open = !may_be_secret(&word) || value.contains("sig=");
        if origin != Origin::Variable && value.contains(['=', '@', '{']) && is_open {
            self.literal(value);
        }
    }

    fn plain_setting(&mut self, key: &Text, value: &Text, origin: Origin) -> &mut Setting {
        let value = known_part(value);
        // The finding points at the key, unless the value is written somewhere else.
        let gap = value.start().checked_sub(key.origin(key.len()));
        let adjacent = origin != Origin::Variable && gap.is_some_and(|gap| gap <= 8);
        let setting = Setting {
            key: key.replace(UNKNOWN, ""),
            keyword: keyword(key),
            value: Secret::new(&value),
            written: None,
            origin,
            commented: self.commented,
            overridden: false,
            user: None,
            server: None,
            holder: None,
            sources: value.sources(),
        };
        let at = if adjacent || value.is_empty() { key.start() } else { value.start() };
        match self.item.facts.push_mut((at, Fact::Setting(setting))) {
            (_, Fact::Setting(setting)) => setting,
            _ => unreachable!("a setting was just added"),
        }
    }

    /// A password that the format gives no key of its own.
    pub fn password(&mut self, value: &Text, origin: Origin) -> &mut Setting {
        self.plain_setting(&Text::new("Password", value.start()), value, origin)
    }

    /// Runs `read` on text that this connection holds but does not use. Only the settings are
    /// kept, each with the account and server that the text itself names.
    pub fn aside(&mut self, read: impl FnOnce(&mut Self)) {
        if !self.admits("=") {
            return;
        }
        let mut aside =
            Self { commented: self.commented, depth: self.depth + 1, ..Self::default() };
        read(&mut aside);
        self.is_cut_short |= aside.is_cut_short;
        self.packages.append(&mut aside.packages);
        self.ignores.append(&mut aside.ignores);
        let Item { connection, facts, .. } = aside.finish();
        for (at, mut fact) in facts {
            match &mut fact {
                Fact::Setting(setting) => {
                    setting.user = setting.user.take().or_else(|| connection.user.clone());
                    let server = || {
                        connection.server.clone().or_else(|| self.item.connection.server.clone())
                    };
                    setting.server = setting.server.take().or_else(server);
                }
                Fact::Endpoint(endpoint) if !self.commented => endpoint.role = Role::Mention,
                Fact::SignOn(_) => {}
                _ => continue,
            }
            self.fact(at, fact);
        }
    }

    /// Like [`aside`](Self::aside), for the content of a comment.
    pub fn in_comment(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.commented, true);
        self.aside(read);
        self.commented = outer;
    }

    /// Notes each rule that a comment names after `connlint:ignore`.
    pub fn directives(&mut self, comment: &str, covers: Range<Offset>) {
        for rest in comment.split("connlint:ignore").skip(1) {
            // The rules are separated by commas; a reason may follow them.
            for clause in rest.lines().next().unwrap_or_default().split(',') {
                let mut words = clause.split_whitespace();
                let rule = words
                    .next()
                    .map(|rule| rule.trim_end_matches([':', ';', '.']).to_ascii_lowercase());
                self.ignores.extend(rule.map(|rule| Ignore { rule, covers: covers.clone() }));
                if words.next().is_some() {
                    break;
                }
            }
        }
    }

    pub fn finish(mut self) -> Item {
        let stored = |(_, fact): &(_, Fact)| match fact {
            Fact::SignOn(sso) => sso.stored && !sso.commented && !sso.empty_credential_type,
            _ => false,
        };
        let has_password = |(_, fact): &(_, Fact)| match fact {
            Fact::Setting(Setting {
                keyword,
                value,
                origin: Origin::ConnectionString,
                commented: false,
                ..
            }) => matches!(&**keyword, "password" | "pwd") && !value.expose().is_empty(),
            _ => false,
        };
        let connection = &mut self.item.connection;
        let logs_in = connection.user.is_some() && !self.integrated && !self.file_based;
        // Desktop Excel uses a login in the string even where a server would use the Secure Store.
        let inferred = if self.item.facts.iter().any(stored)
            && !(logs_in && self.item.facts.iter().any(has_password))
        {
            Some(Authentication::SecureStore)
        } else if self.integrated {
            Some(Authentication::Integrated)
        } else {
            logs_in.then_some(Authentication::Login)
        };
        connection.authentication = connection.authentication.or(inferred);
        self.item
    }
}

/// What a value with gaps still gives away: its start, or a long stretch further on.
fn known_part(value: &Text) -> Text {
    let value = value.unescape(
        0..value.len(),
        |c| ENCODED.contains(&c),
        |_, _| Some(ENCODED[0].len_utf8()),
    );
    if !value.contains(UNKNOWN) {
        return value;
    }
    let telling = |&(index, piece): &(usize, &str)| {
        let is_affix = piece.ends_with(['_', '-', '.', ':', '/']) && piece.len() < 12;
        piece.len() >= if index == 0 { 4 } else { 8 }
            && !is_affix
            && !piece.contains([' ', '=', '/', '"', '\''])
    };
    let piece = value.split(UNKNOWN).enumerate().find(telling);
    piece.map_or_else(Text::default, |(_, piece)| value.piece(piece))
}
