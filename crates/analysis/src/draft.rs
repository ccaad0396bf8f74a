//! What has been learnt about one item while its fragments are being read.

use connlint_model::{Connection, Fact, Ignore, Origin, Role, Setting, Stated};
use connlint_source::{Span, Text};
use connlint_vocabulary::Vocabulary;

/// How far strings are followed into strings.
pub(crate) const DEEPEST: u8 = 5;
pub(crate) const TOO_DEEP: &str = "strings are nested in strings more than five deep";
pub(crate) const MOST_SETTINGS: usize = 50_000;
const LONGEST_VALUE: usize = 8 << 20;
pub(crate) const CUT_SHORT: &str =
    "one connection or query has more than 50,000 settings, or a value of more than 8 MiB";

pub(crate) struct Draft<'a> {
    pub vocabulary: &'a Vocabulary,
    pub nesting: Nesting,
    pub connection: Connection,
    pub login: LoginSigns,
    /// The path of its last web address, which a relative one goes on from.
    pub base_path: Text,
    pub entries: Vec<Entry>,
    pub for_unit: ForUnit,
}

/// Where the text stands that is being read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    /// Inside how many other strings.
    pub depth: u8,
    pub is_commented: bool,
    /// Whether it was written for people, and no program acts on it.
    pub is_note: bool,
    /// Whether its settings are [late](Setting::is_late).
    pub is_late: bool,
    /// Whether they are [superseded](Setting::is_superseded).
    pub is_superseded: bool,
}

/// What the way of authentication is inferred from, where the file does not state it.
#[derive(Default)]
pub(crate) struct LoginSigns {
    pub is_integrated: bool,
    /// Jet and other file databases, whose `Admin` is no login.
    pub opens_file: bool,
    /// The value of `Persist Security Info`, if that is on. It decides what some formats save, and
    /// others ignore it.
    pub persists_password: Option<Span>,
}

/// What an item gives that concerns its whole unit.
#[derive(Default)]
pub(crate) struct ForUnit {
    pub ignores: Vec<Ignore>,
    /// Base64 that holds a part of its own.
    pub payloads: Vec<Text>,
    /// Where the paths of its URLs are written.
    pub paths: Vec<Span>,
    /// Whether something was left unread, for the reason [`CUT_SHORT`].
    pub is_cut_short: bool,
    /// Likewise, for the reason [`TOO_DEEP`].
    pub is_too_deep: bool,
}

impl ForUnit {
    pub fn absorb(&mut self, mut other: Self) {
        self.ignores.append(&mut other.ignores);
        self.payloads.append(&mut other.payloads);
        self.paths.append(&mut other.paths);
        self.is_cut_short |= other.is_cut_short;
        self.is_too_deep |= other.is_too_deep;
    }
}

pub(crate) enum Entry {
    Fact(Stated),
    Lead(Lead),
}

/// A value that may hold settings of its own. They take its place once it has been followed.
pub(crate) struct Lead {
    pub text: Text,
    pub nesting: Nesting,
    pub attribution: Attribution,
}

/// What the text around some settings says about them.
#[derive(Clone, Default)]
pub(crate) struct Attribution {
    /// For those that name none of their own.
    pub user: Option<String>,
    pub server: Option<String>,
    /// For all of them.
    pub origin: Option<Origin>,
}

impl Attribution {
    pub fn user(user: Option<String>) -> Self {
        Self { user, ..Self::default() }
    }

    pub fn server(server: Option<String>) -> Self {
        Self { server, ..Self::default() }
    }

    fn apply(&self, entry: &mut Entry) {
        let (user, server) = match entry {
            Entry::Fact(Stated { fact: Fact::Setting(setting), .. }) => {
                setting.origin = self.origin.unwrap_or(setting.origin);
                (&mut setting.user, &mut setting.server)
            }
            Entry::Lead(Lead { attribution, .. }) => {
                attribution.origin = self.origin.or(attribution.origin);
                (&mut attribution.user, &mut attribution.server)
            }
            Entry::Fact(_) => return,
        };
        if user.is_none() {
            user.clone_from(&self.user);
        }
        if server.is_none() {
            server.clone_from(&self.server);
        }
    }
}

impl<'a> Draft<'a> {
    pub fn new(vocabulary: &'a Vocabulary, nesting: Nesting) -> Self {
        Self {
            vocabulary,
            nesting,
            connection: Connection::default(),
            login: LoginSigns::default(),
            base_path: Text::default(),
            entries: Vec::new(),
            for_unit: ForUnit::default(),
        }
    }

    /// An empty draft for another connection of the same item.
    pub fn sibling(&self) -> Self {
        let mut sibling = Self::new(self.vocabulary, self.nesting);
        sibling.connection.name.clone_from(&self.connection.name);
        sibling
    }

    /// Takes from `other` what it does not know of its own source.
    pub fn fill_in_from(&mut self, other: &Connection) {
        let own = &mut self.connection;
        for (own, other) in [(&mut own.server, &other.server), (&mut own.database, &other.database)]
        {
            if own.is_none() {
                own.clone_from(other);
            }
        }
    }

    pub fn state(&mut self, span: Span, fact: Fact) {
        self.entries.push(Entry::Fact(Stated { span, fact }));
    }

    pub fn add_lead(&mut self, text: Text) {
        let attribution = Attribution::server(self.connection.server.clone());
        self.entries.push(Entry::Lead(Lead { text, nesting: self.nesting, attribution }));
    }

    /// Applies to the entries from the index `first` on.
    pub fn attribute(&mut self, first: usize, attribution: &Attribution) {
        self.entries[first..].iter_mut().for_each(|entry| attribution.apply(entry));
    }

    /// The settings among the entries from the index `first` on.
    pub fn settings_from(&mut self, first: usize) -> impl Iterator<Item = &mut Setting> {
        self.entries[first..].iter_mut().filter_map(|entry| match entry {
            Entry::Fact(Stated { fact: Fact::Setting(setting), .. }) => Some(setting),
            _ => None,
        })
    }

    /// Whether there is room for the settings that `text` may hold, of which each takes a sign.
    pub fn has_room_for(&mut self, text: &str) -> bool {
        let room = MOST_SETTINGS.saturating_sub(self.entries.len());
        let has_few_signs =
            || memchr::memchr3_iter(b'=', b':', b'<', text.as_bytes()).nth(room).is_none();
        let fits =
            room > 0 && (text.len() <= room || (text.len() <= LONGEST_VALUE && has_few_signs()));
        self.for_unit.is_cut_short |= !fits;
        fits
    }

    pub fn is_too_deep(&self) -> bool {
        self.nesting.depth > DEEPEST
    }

    /// Runs `read` on text that this item holds but does not use. It changes nothing about the
    /// connection, and each of its settings keeps the account and server that the text names.
    pub fn read_unused(&mut self, read: impl FnOnce(&mut Self)) {
        self.read_apart(self.nesting.is_commented, read);
    }

    /// Like [`read_unused`](Self::read_unused), for the content of a comment.
    pub fn read_commented(&mut self, read: impl FnOnce(&mut Self)) {
        self.read_apart(true, read);
    }

    /// Runs `read` on a place whose settings are [late](Setting::is_late).
    pub fn read_late(&mut self, read: impl FnOnce(&mut Self)) {
        let was_late = std::mem::replace(&mut self.nesting.is_late, true);
        read(self);
        self.nesting.is_late = was_late;
    }

    fn read_apart(&mut self, is_commented: bool, read: impl FnOnce(&mut Self)) {
        if !self.has_room_for("") {
            return;
        }
        let mut inner = Self::new(
            self.vocabulary,
            Nesting { depth: self.nesting.depth + 1, is_commented, ..self.nesting },
        );
        read(&mut inner);
        self.absorb_unused(inner);
    }

    /// Takes in another draft as text that this item holds but does not use.
    pub fn absorb_unused(&mut self, inner: Self) {
        let is_commented = inner.nesting.is_commented;
        self.for_unit.absorb(inner.for_unit);
        if inner.entries.is_empty() {
            return;
        }
        let first = self.entries.len();
        self.entries
            .extend(inner.entries.into_iter().filter_map(|entry| as_unused(entry, is_commented)));
        let server = inner.connection.server.or_else(|| self.connection.server.clone());
        self.attribute(first, &Attribution { user: inner.connection.user, server, origin: None });
    }
}

/// What is left of an entry that nothing uses: a credential is still in the file, an address is
/// only mentioned, and a command is never run.
fn as_unused(mut entry: Entry, is_commented: bool) -> Option<Entry> {
    let Entry::Fact(stated) = &mut entry else { return Some(entry) };
    match &mut stated.fact {
        Fact::Setting(_) | Fact::SignOn(_) => {}
        Fact::Endpoint(endpoint) if !is_commented => endpoint.role = Role::Mention,
        _ => return None,
    }
    Some(entry)
}
