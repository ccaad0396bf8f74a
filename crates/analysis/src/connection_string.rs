//! What a connection string says: its settings, and whom it connects to and how.

use compact_str::CompactString;
use connlint_model::{DetailKind, Dialect, Endpoint, Fact, Origin, Role, Secret, known_name};
use connlint_source::{Escape, Pair, Slice, strip_prefix_ignore_case};
use connlint_syntax::connection_string::{self as grammar, LONGEST_KEY};
use connlint_syntax::url;
use connlint_vocabulary::{List, Vocabulary, keyword};
use foldhash::{HashMap, HashMapExt};

use crate::draft::{Attribution, DEEPEST, Draft, MOST_SETTINGS};
use crate::{address, authorization, setting, value};

/// How many clauses are looked at to tell what a string is.
const TELLING_CLAUSES: usize = 64;
/// `Use Encryption for Data` has as many as a key ever does before it is a sentence.
const MOST_WORDS_IN_KEY: usize = 4;
/// What SQL Server's driver puts between a certificate's file and its password.
const CERTIFICATE_PASSWORD: &str = ",password:";

/// Whether the text is a list of pairs with a key that only a connection string has.
pub fn is_connection_string(vocabulary: &Vocabulary, text: &str) -> bool {
    let text = text.trim_start();
    let text = grammar::KINDS
        .iter()
        .find_map(|(kind, _)| strip_prefix_ignore_case(text, kind))
        .unwrap_or(text);
    let pairs = text.split(';').take(TELLING_CLAUSES).filter_map(|clause| clause.split_once('='));
    let mut keys = pairs.map(|(key, _)| key).peekable();
    let is_other_list = !text.contains(';') && text.contains(['&', ',']);
    keys.peek().is_some_and(|key| looks_like_key(key))
        && !is_other_list
        && keys.any(|key| {
            key.len() < LONGEST_KEY && vocabulary.keys.marks_connection_string(&keyword(key))
        })
}

/// Whether it is one with several pairs, rather than a piece of one or a sentence with an `=`.
pub(crate) fn is_whole_connection_string(vocabulary: &Vocabulary, text: &str) -> bool {
    let names_source = |clause: &str| {
        let keyword = keyword(clause.split('=').next().unwrap_or_default());
        vocabulary.keys.server_rank(&keyword).is_some()
            || vocabulary.keys.odbc.contains(&keyword)
            || vocabulary.keys.nested.contains(&keyword)
    };
    text.contains(';')
        && is_connection_string(vocabulary, text)
        && text.split(';').take(TELLING_CLAUSES).any(names_source)
}

fn looks_like_key(key: &str) -> bool {
    let is_code = key.contains(['"', '\'', '(', '?', '<', '{', '/', '@']);
    key.len() < LONGEST_KEY && key.split_whitespace().count() <= MOST_WORDS_IN_KEY && !is_code
}

/// For a string whose file does not say which it is.
fn guess_dialect(vocabulary: &Vocabulary, text: Slice<'_>) -> Dialect {
    for clause in text.split(';').take(TELLING_CLAUSES) {
        let keyword = keyword(&clause.before('='));
        if vocabulary.keys.oledb.contains(&keyword) {
            return Dialect::OleDb;
        }
        if vocabulary.keys.odbc.contains(&keyword) {
            return Dialect::Odbc;
        }
    }
    if text.contains("={") { Dialect::Odbc } else { Dialect::OleDb }
}

/// `dialect` is `None` where the format does not say.
pub(crate) fn read(draft: &mut Draft<'_>, text: Slice<'_>, dialect: Option<Dialect>) {
    if !draft.has_room_for(&text) {
        return;
    }
    let (text, dialect) = grammar::strip_kind(text).unwrap_or_else(|| {
        (text.trim_padding(), dialect.unwrap_or_else(|| guess_dialect(draft.vocabulary, text)))
    });
    if url::is_absolute(text) || !text.contains('=') {
        let is_sentence = text.contains(' ') && !text.contains(['\\', '/']);
        if !is_sentence {
            address::read_server(draft, text);
        }
        return;
    }
    read_pairs(draft, &grammar::parse(text, dialect).collect::<Vec<_>>(), dialect);
    let connection = &mut draft.connection;
    connection.is_computed |=
        text.has_gap() && connection.server.is_none() && connection.database.is_none();
}

/// A connection string that has been taken apart.
pub(crate) fn read_pairs(draft: &mut Draft<'_>, pairs: &[Pair], dialect: Dialect) {
    draft.for_unit.is_cut_short |= pairs.len() > MOST_SETTINGS;
    let clauses = Clauses::new(draft.vocabulary, &pairs[..pairs.len().min(MOST_SETTINGS)], dialect);
    describe_connection(draft, &clauses);
    for clause in &clauses.0 {
        if draft.vocabulary.keys.nested.contains(&clause.keyword) {
            read_nested(draft, clause.value());
        } else {
            read_clause(draft, clause);
        }
    }
}

/// One pair of a string.
struct Clause<'a> {
    pair: &'a Pair,
    keyword: CompactString,
    is_overridden: bool,
}

impl<'a> Clause<'a> {
    fn value(&self) -> Slice<'a> {
        self.pair.value.as_slice()
    }
}

struct Clauses<'a>(Vec<Clause<'a>>);

impl<'a> Clauses<'a> {
    /// Of two pairs with one key, ODBC takes the first. OLE DB takes the last, except for its
    /// provider, and also where the key has another spelling.
    fn new(vocabulary: &Vocabulary, pairs: &'a [Pair], dialect: Dialect) -> Self {
        let keywords: Vec<_> = pairs.iter().map(|pair| keyword(&pair.key)).collect();
        let mut winners = HashMap::with_capacity(keywords.len());
        for (index, keyword) in keywords.iter().enumerate() {
            let key = if dialect == Dialect::OleDb {
                vocabulary.keys.main_spelling(keyword)
            } else {
                keyword
            };
            let winner = winners.entry(key).or_insert(index);
            if *winner != index
                && dialect == Dialect::OleDb
                && !vocabulary.keys.provider.contains(keyword)
            {
                *winner = index;
            }
        }
        let mut is_overridden = vec![true; pairs.len()];
        for winner in winners.into_values() {
            is_overridden[winner] = false;
        }
        let clauses = pairs.iter().zip(keywords).zip(is_overridden);
        Self(
            clauses
                .map(|((pair, keyword), is_overridden)| Clause { pair, keyword, is_overridden })
                .collect(),
        )
    }

    fn in_effect(&self) -> impl Iterator<Item = &Clause<'a>> {
        self.0.iter().filter(|clause| !clause.is_overridden && !clause.pair.value.is_empty())
    }

    /// The values under these keys.
    fn all(&self, keys: &List) -> impl Iterator<Item = Slice<'a>> {
        self.in_effect().filter(|clause| keys.contains(&clause.keyword)).map(Clause::value)
    }

    /// The value under the earliest of these keys.
    fn first(&self, keys: &List) -> Option<Slice<'a>> {
        let ranked =
            self.in_effect().filter_map(|clause| Some((keys.rank(&clause.keyword)?, clause)));
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, clause)| clause.value())
    }

    /// Whether one of these keys has one of these values.
    fn says(&self, keys: &List, values: &List) -> bool {
        self.all(keys).any(|value| values.contains(&value.trim()))
    }
}

fn read_clause(draft: &mut Draft<'_>, clause: &Clause<'_>) {
    let keys = &draft.vocabulary.keys;
    let key = clause.pair.key.as_slice();
    let value = clause.value();
    if !draft.has_room_for(&key) {
        return;
    }
    if keys.authorization.contains(&clause.keyword) {
        return authorization::read_header(draft, key, value, Origin::ConnectionString);
    }
    let (span, mut stated) = setting::new(draft, key, value, Origin::ConnectionString);
    stated.clause = clause.pair.clause;
    stated.overridden = clause.is_overridden;
    stated.written = clause.pair.braced.then(|| in_braces(&value)).flatten();
    draft.state(span, Fact::Setting(stated));

    let names_source =
        || keys.server_rank(&clause.keyword).is_some() || keys.database.contains(&clause.keyword);
    let was_read_as_url = !clause.is_overridden && value.contains("://") && names_source();
    if !was_read_as_url {
        value::look_into(draft, &clause.keyword, value);
    }
    if keys.certificate.contains(&clause.keyword)
        && let Some((_, password)) = value.split_once(CERTIFICATE_PASSWORD)
    {
        setting::state_password(
            draft,
            password.decode(Escape::Bare).as_slice(),
            Origin::ConnectionString,
        );
    }
}

/// The value as it was written. A template's braces pair up, and an escaped one is no template's.
fn in_braces(value: &str) -> Option<Secret> {
    let written = format!("{{{}}}", value.replace('}', "}}"));
    (written.matches('{').count() == written.matches('}').count()).then(|| Secret::new(&written))
}

fn describe_connection(draft: &mut Draft<'_>, clauses: &Clauses<'_>) {
    let Vocabulary { keys, providers, .. } = draft.vocabulary;
    if let Some(provider) = clauses.first(&keys.provider) {
        draft.connection.provider = known_name(provider.trim_matches(['{', '}']));
        if providers.power_query.contains(&provider) {
            draft.connection.query = clauses.first(&keys.query).and_then(known_name);
            return;
        }
    }
    let mut drivers = clauses.all(&keys.provider).chain(clauses.all(&keys.alias));
    draft.login.opens_file |= drivers.any(|name| providers.opens_file(&name));
    describe_security(draft, clauses);
    describe_source(draft, clauses);
    if let Some(workstation) = clauses.first(&keys.workstation) {
        setting::state_detail(draft, DetailKind::Workstation, workstation);
    }
}

fn describe_security(draft: &mut Draft<'_>, clauses: &Clauses<'_>) {
    let Vocabulary { keys, values, .. } = draft.vocabulary;
    draft.login.is_integrated |= clauses.says(&keys.integrated, &values.on)
        || clauses.says(&keys.integrated, &values.integrated)
        || clauses.says(&keys.authentication, &values.integrated);
    let persist = clauses.all(&keys.persist).find(|value| values.on.contains(&value.trim()));
    draft.login.persists_password = draft.login.persists_password.or(persist.map(Slice::span));
    draft.connection.sends_credentials |= clauses.says(&keys.integrated, &values.basic);
    draft.connection.strict_tls |= clauses.says(&keys.encryption, &values.strict_tls);
}

fn describe_source(draft: &mut Draft<'_>, clauses: &Clauses<'_>) {
    let keys = &draft.vocabulary.keys;
    let is_url = |value: &Slice<'_>| value.contains("://");
    if let Some(database) = clauses.first(&keys.database).filter(|database| !is_url(database)) {
        draft.connection.database = known_name(database);
        draft.connection.is_computed |= database.has_gap();
        address::state_profile(draft, database);
    }
    if let Some(user) = clauses.first(&keys.user) {
        address::read_user(draft, user);
    }
    let ranked = clauses
        .in_effect()
        .filter_map(|clause| Some((keys.server_rank(&clause.keyword)?, clause.value())));
    let mut servers: Vec<_> = ranked.collect();
    servers.sort_by_key(|(rank, _)| *rank);
    for (index, (_, server)) in servers.into_iter().enumerate() {
        if index == 0 || is_url(&server) {
            address::read_server(draft, server);
        }
    }
    // Excel leaves `pbiazure://` without a host, and has the service's address here.
    if draft.connection.server.is_none()
        && let Some(location) = clauses.first(&keys.query).filter(is_url)
    {
        address::read_url(draft, location, Role::Data);
    }
    // Access keeps the address of a SharePoint list as the database.
    for list in clauses.all(&keys.database).filter(is_url) {
        address::read_url(draft, list, Role::Data);
    }
    if draft.connection.server.is_none() && !draft.login.opens_file {
        draft.connection.server = clauses.first(&keys.alias).and_then(known_name);
    }
    if let Some(scheme) = clauses.first(&keys.scheme) {
        let host = draft.connection.server.clone();
        draft.state(
            scheme.span(),
            Fact::Endpoint(Endpoint {
                scheme: scheme.to_ascii_lowercase(),
                host,
                role: Role::Data,
            }),
        );
    }
}

/// `Extended Properties` and its like: another string, or in older files a copy of the queries.
fn read_nested(draft: &mut Draft<'_>, value: Slice<'_>) {
    if draft.vocabulary.values.payload.contains(&value) {
        draft.for_unit.payloads.push(value.to_text());
    } else if draft.nesting.depth >= DEEPEST {
        draft.add_lead(value.to_text());
    } else if value.contains('=') && draft.has_room_for(&value) {
        draft.nesting.depth += 1;
        read_inner_string(draft, value);
        draft.nesting.depth -= 1;
    }
}

/// The inner string fills in what the outer one leaves open, and may have a login of its own.
fn read_inner_string(draft: &mut Draft<'_>, text: Slice<'_>) {
    let quotes_values = text.contains("=\"") || text.contains("='");
    let dialect = if quotes_values { guess_dialect(draft.vocabulary, text) } else { Dialect::Odbc };
    let outer = draft.connection.clone();
    let first = draft.entries.len();
    read_pairs(draft, &grammar::parse(text, dialect).collect::<Vec<_>>(), dialect);
    if outer.user.is_some() && outer.user != draft.connection.user {
        draft.attribute(first, &Attribution::user(draft.connection.user.clone()));
    }
    let connection = &mut draft.connection;
    connection.user = outer.user.or(connection.user.take());
    connection.database = outer.database.or(connection.database.take());
    connection.provider = outer.provider.or(connection.provider.take());
}

#[cfg(test)]
mod tests {
    use connlint_model::{Authentication, Connection};

    use super::*;
    use crate::testing::{item, settings, text, vocabulary};

    fn connection(string: &str) -> Connection {
        item(|draft| read(draft, text(string).as_slice(), None)).connection
    }

    #[test]
    fn each_dialect_has_its_own_winner_among_duplicates() {
        assert_eq!(connection("Provider=a;UID=u;UID=v;Provider=b").user.as_deref(), Some("v"));
        assert_eq!(connection("Provider=a;Provider=b").provider.as_deref(), Some("a"));
        assert_eq!(connection("DSN=d;UID=u;UID=v").user.as_deref(), Some("u"));
    }

    #[test]
    fn a_file_database_is_known_by_whole_words() {
        let logs_in = |name| {
            connection(&format!("DSN={name};UID=admin")).authentication
                == Some(Authentication::Login)
        };
        assert!(
            !["MS Access Database", "dBASE Files", "SQLite3 Datasource"].into_iter().any(logs_in)
        );
        assert!(["ProdBase", "Accessories", "IBM i Access"].into_iter().all(logs_in));
    }

    #[test]
    fn a_nested_string_keeps_its_own_login() {
        let string = text("Provider=p;User ID=outer;Extended Properties=\"UID=inner;PWD=x\"");
        assert!(
            settings(|draft| read(draft, string.as_slice(), None))
                .contains(&"PWD=x of inner".into())
        );
    }

    #[test]
    fn a_form_or_a_sentence_is_no_connection_string() {
        assert!(is_connection_string(vocabulary(), "ODBC;DSN=d"));
        let others = ["user=u&a=1", "a=1;b=2", "it was said that the server=x;"];
        assert!(!others.iter().any(|text| is_connection_string(vocabulary(), text)));
    }

    #[test]
    fn the_last_of_two_spellings_wins_except_in_odbc() {
        let found =
            connection("Data Source=a;User ID=u;Database=d;UID=v;Server=b;Initial Catalog=e");
        assert_eq!([found.server, found.user, found.database].map(Option::unwrap), ["b", "v", "e"]);
        assert_eq!(connection("DSN=d;User ID=u;UID=v").user.as_deref(), Some("u"));
    }
}
