//! What a connection string says: its settings, and whom it connects to and how.

use std::collections::HashMap;

use connlint_model::{DetailKind, Endpoint, Fact, Origin, Role, Secret, keyword};
use connlint_syntax::connection_string::{self, Dialect};
use connlint_syntax::{Pair, Text, contains_ignore_case, encoding, strip_prefix_ignore_case, url};

use super::{DEEPEST, ItemBuilder, MOST_SETTINGS, is_true, known};

const SERVER_KEYS: &[&str] = &[
    "datasource",
    "server",
    "servername",
    "host",
    "hostname",
    "address",
    "addr",
    "networkaddress",
    "dbcname",
    "servernode",
    "smtpserver",
    "system",
    "dbq",
    "url",
    "baseurl",
    "endpoint",
    "blobendpoint",
    "accountname",
];
const DATABASE_KEYS: &[&str] = &["initialcatalog", "database", "dbname", "db", "catalog"];
const USER_KEYS: &[&str] = &["userid", "uid", "user", "username", "login", "authenticationuserid"];
const FILE_DRIVERS: [&str; 7] =
    [".jet.", ".ace.", "access", "excel", "text driver", "dbase", "sqlite"];

/// Whether the text is a list of pairs with a key that only a connection string has.
pub(crate) fn is_connection_string(text: &str) -> bool {
    let is_known = |key: &str| {
        let word = keyword(key);
        [SERVER_KEYS, USER_KEYS, &["provider", "driver", "dsn", "filedsn", "pwd", "password"]]
            .iter()
            .any(|keys| keys.contains(&&*word))
    };
    let text = connection_string::strip_kind(text).map_or(text, |(rest, _)| rest);
    let mut keys = text
        .split(';')
        .take(64)
        .filter_map(|clause| clause.split_once('='))
        .map(|(key, _)| key)
        .peekable();
    let plain = |key: &&str| {
        key.len() < 64
            && key.split_whitespace().count() <= 4
            && !key.contains(['"', '\'', '(', '?', '<', '{', '/', '@'])
    };
    keys.peek().is_some_and(plain)
        && (text.contains(';') || !text.contains(['&', ',']))
        && keys.any(|key| key.len() < 64 && is_known(key))
}

impl ItemBuilder {
    /// `dialect` is `None` where the format does not say.
    pub fn connection_string(&mut self, text: &Text, dialect: Option<Dialect>) {
        if !self.admits(text) {
            return;
        }
        let (text, dialect) = match connection_string::strip_kind(text) {
            Some((rest, dialect)) => (text.piece(rest), dialect),
            None => (text.trimmed(), dialect.unwrap_or_else(|| Dialect::guess(text))),
        };
        if url::parse(&text).is_some() || !text.contains('=') {
            if !text.contains(' ') || text.contains(['\\', '/']) {
                self.server(&text);
            }
            return;
        }
        let mut pairs = connection_string::parse(&text, dialect);
        // Hand-written strings brace a password whatever their dialect.
        if dialect == Dialect::OleDb
            && pairs.iter().any(|pair| pair.value.starts_with('{') && !pair.value.contains('}'))
        {
            pairs = connection_string::parse(&text, Dialect::Odbc);
        }
        self.connection_pairs(&pairs, dialect);
    }

    pub fn connection_pairs(&mut self, pairs: &[Pair], dialect: Dialect) {
        self.is_cut_short |= pairs.len() > MOST_SETTINGS;
        let pairs = &pairs[..pairs.len().min(MOST_SETTINGS)];
        let words: Vec<String> = pairs.iter().map(|pair| keyword(&pair.key)).collect();
        let mut winners = HashMap::new();
        for (index, word) in words.iter().enumerate() {
            let winner = winners.entry(word.as_str()).or_insert(index);
            if dialect == Dialect::OleDb && word != "provider" {
                *winner = index;
            }
        }
        let value = |word: &str| {
            winners.get(word).map(|&index| &pairs[index].value).filter(|value| !value.is_empty())
        };
        self.describe(&value);
        for (index, (pair, word)) in pairs.iter().zip(&words).enumerate() {
            if matches!(
                &**word,
                "extendedproperties" | "providerstring" | "mashup" | "odbcconnectstringextras"
            ) {
                self.nested(&pair.value);
                continue;
            }
            let first = self.item.facts.len();
            if winners[word.as_str()] == index
                && (SERVER_KEYS.contains(&&**word) || word == "database")
                && pair.value.contains("://")
            {
                self.plain_setting(&pair.key, &pair.value, Origin::ConnectionString);
            } else {
                self.pair(pair, Origin::ConnectionString);
            }
            if let Some((_, Fact::Setting(setting))) = self.item.facts.get_mut(first) {
                setting.overridden = winners[word.as_str()] != index;
                setting.written =
                    pair.braced.then(|| Secret::new(&format!("{{{}}}", pair.value.as_str())));
            }
            if matches!(&**word, "clientcertificate" | "clientkey")
                && let Some((_, password)) = pair.value.split_once(",password:")
            {
                self.password(&pair.value.piece(password), Origin::ConnectionString);
            }
        }
    }

    fn describe<'a>(&mut self, value: &impl Fn(&str) -> Option<&'a Text>) {
        let first = |keys: &[&str]| keys.iter().find_map(|key| value(key));
        let says = |key: &str, words: &[&str]| {
            value(key).is_some_and(|text| words.iter().any(|word| contains_ignore_case(text, word)))
        };
        if let Some(provider) = first(&["provider", "driver"]) {
            self.about().provider = known(provider.trim_matches(['{', '}']));
        }
        if says("provider", &["Mashup.OleDb", "PowerBI.OleDb"]) {
            self.about().query = value("location").and_then(|query| known(query));
            return;
        }
        self.file_based |= ["provider", "driver", "dsn"]
            .iter()
            .any(|key| says(key, &FILE_DRIVERS) && !says(key, &["iSeries", "Client Access"]));
        self.integrated |= ["integratedsecurity", "trustedconnection", "usewindowsauthentication"]
            .iter()
            .any(|key| value(key).is_some_and(|v| is_true(v)))
            || says("integratedsecurity", &["sspi", "claimstoken"])
            || says("authentication", &["integrated", "sspi"]);
        self.persists_password |= value("persistsecurityinfo").is_some_and(|v| is_true(v));
        self.about().sends_credentials |= says("integratedsecurity", &["basic"]);
        self.about().strict_tls |= says("encrypt", &["strict"]);
        if let Some(database) = first(DATABASE_KEYS).filter(|database| !database.contains("://")) {
            self.about().database = known(database);
            self.profile(database);
        }
        if let Some(user) = first(USER_KEYS) {
            self.user(user);
        }
        for (index, address) in SERVER_KEYS.iter().filter_map(|key| value(key)).enumerate() {
            if index == 0 || address.contains("://") {
                self.server(address);
            }
        }
        if let Some(list) = value("database").filter(|database| database.contains("://")) {
            self.url(list, Role::Data);
        }
        if self.about().server.is_none() && !self.file_based {
            self.about().server = first(&["dsn", "account"]).and_then(|name| known(name));
        }
        if let Some(protocol) = value("defaultendpointsprotocol") {
            let host = self.about().server.clone();
            self.fact(
                protocol.start(),
                Fact::Endpoint(Endpoint {
                    scheme: protocol.to_ascii_lowercase(),
                    host,
                    role: Role::Data,
                }),
            );
        }
        if let Some(workstation) = first(&["workstationid", "wsid"]) {
            self.detail(workstation.start(), DetailKind::Workstation, workstation);
        }
    }

    /// `Extended Properties` and its like: another string, or in older files the query package.
    fn nested(&mut self, value: &Text) {
        if value.starts_with("UEsDB") {
            self.packages.push(encoding::base64(value).0);
        } else if self.depth >= DEEPEST {
            self.note(value);
        } else if value.contains('=') {
            self.depth += 1;
            let quotes_values = value.contains("=\"") || value.contains("='");
            let dialect = if quotes_values { Dialect::guess(value) } else { Dialect::Odbc };
            let (outer, first) = (self.about().clone(), self.item.facts.len());
            self.connection_pairs(&connection_string::parse(value, dialect), dialect);
            if let Some(inner) = self
                .about()
                .user
                .clone()
                .filter(|inner| outer.user.as_ref().is_some_and(|outer| outer != inner))
            {
                self.settings_from(first)
                    .for_each(|setting| _ = setting.user.get_or_insert_with(|| inner.clone()));
            }
            let about = self.about();
            about.user = outer.user.or(about.user.take());
            about.database = outer.database.or(about.database.take());
            about.provider = outer.provider.or(about.provider.take());
            self.depth -= 1;
        }
    }

    /// Oracle's tools take `user/password` where a user is asked for.
    pub fn user(&mut self, user: &Text) {
        let oracle = self
            .about()
            .provider
            .as_ref()
            .is_some_and(|provider| contains_ignore_case(provider, "ora"));
        if user.trim() == "/" {
            self.integrated = true;
        } else if user.split_once('/').is_some_and(|(_, rest)| oracle || rest.contains('@'))
            && !user.contains("://")
        {
            self.address(url::oracle(user, user), user, Role::Data);
        } else {
            self.about().user = known(user.trim_matches(['"', '\'']));
        }
    }

    /// A data source: a host, a URL, a path, or one of Oracle's addresses.
    pub fn server(&mut self, address: &Text) {
        let text = address.trim().trim_matches(['"', '\'']);
        let is_path =
            text.starts_with(['\\', '/']) || matches!(text.as_bytes(), [_, b':', b'\\' | b'/', ..]);
        let is_file = [".mdb", ".accdb", ".xls", ".xlsx", ".csv", ".cub"]
            .iter()
            .any(|end| text.to_ascii_lowercase().ends_with(end));
        if text.contains("://") {
            self.url(address, Role::Data);
        } else if (is_path && !text.starts_with("//")) || is_file {
            self.file_based |= is_file;
            self.path(address, Role::Data);
        } else if text.split_once('@').is_some_and(|(account, _)| account.contains('/')) {
            self.address(url::oracle(address, text), address, Role::Data);
        } else if text.starts_with('(') && text.contains('=') {
            let clauses = text.split(['(', ')']).filter_map(|clause| clause.split_once('='));
            let host = clauses
                .filter(|(key, _)| key.trim().eq_ignore_ascii_case("host"))
                .find_map(|(_, host)| known(host));
            self.about().server = host;
        } else if let Some((host, rest)) =
            text.split_once(';').filter(|(_, rest)| rest.contains('='))
        {
            self.about().server = known(host);
            self.literal(&address.piece(rest));
        } else if let Some(server) = known(strip_prefix_ignore_case(text, "tcp:").unwrap_or(text)) {
            self.about().server = Some(server);
        }
    }

    /// A local or UNC path.
    pub(super) fn path(&mut self, path: &Text, role: Role) {
        self.profile(path);
        let share = path.strip_prefix("\\\\").and_then(|rest| rest.split(['\\', '/', '@']).next());
        let host = share
            .filter(|host| !matches!(*host, "?" | "."))
            .map(|host| known(&host.to_lowercase()));
        if role == Role::Data && self.about().database.is_none() {
            self.about().database = known(path.split('?').next().unwrap_or_default());
        }
        if let Some(host) = host {
            self.endpoint(path.start(), "unc".into(), host, role);
        }
    }

    /// Whose profile folder a path leads through.
    pub(super) fn profile(&mut self, path: &Text) {
        let mut folders = path.split(['\\', '/']).take(8);
        let profiles = ["users", "home", "documents and settings", "documents%20and%20settings"];
        let owner = folders
            .find(|folder| profiles.iter().any(|name| name.eq_ignore_ascii_case(folder)))
            .and_then(|_| folders.next());
        if let Some(owner) =
            owner.filter(|owner| folders.next().is_some() && !owner.eq_ignore_ascii_case("public"))
        {
            self.detail(path.origin(path.range_of(owner).start), DetailKind::Profile, owner);
        }
    }
}
