//! The lists that the program itself reads, by their names in `rules/lists/`.

use std::sync::Arc;

use crate::list::List;
use crate::name::Names;
use crate::shape::Shapes;

/// Everything that connlint knows about names.
pub struct Vocabulary {
    /// What the keys of a connection string, URL or record mean.
    pub keys: Keys,
    /// What kind of source a provider, driver or DSN opens.
    pub providers: Providers,
    /// Values that mean something by themselves.
    pub values: Values,
    /// What a name says of its value.
    pub names: Names,
    /// What a value looks like.
    pub shapes: Shapes,
}

/// Lists of [keywords](crate::keyword).
pub struct Keys {
    /// They name the server, and nothing else.
    pub server: Arc<List>,
    /// They give the server in some connection strings, and other things elsewhere.
    pub address: Arc<List>,
    /// They name the server in one of Oracle's descriptors.
    pub descriptor_host: Arc<List>,
    /// They name a source whose server is configured elsewhere.
    pub alias: Arc<List>,
    /// They name the database.
    pub database: Arc<List>,
    /// They name who logs in.
    pub user: Arc<List>,
    /// They hold that user's own password.
    pub login_password: Arc<List>,
    /// They name the provider or driver.
    pub provider: Arc<List>,
    /// They show that a string follows OLE DB's grammar.
    pub oledb: Arc<List>,
    /// They show that a string follows ODBC's grammar.
    pub odbc: Arc<List>,
    /// They hold another connection string.
    pub nested: Arc<List>,
    /// They name a certificate's file, which its password may follow.
    pub certificate: Arc<List>,
    /// They switch Windows authentication on.
    pub integrated: Arc<List>,
    /// They name a method of authentication.
    pub authentication: Arc<List>,
    /// They ask for the password to be kept.
    pub persist: Arc<List>,
    /// They choose how the connection is encrypted.
    pub encryption: Arc<List>,
    /// They choose a URL's scheme.
    pub scheme: Arc<List>,
    /// They name the author's computer.
    pub workstation: Arc<List>,
    /// They name the query that a Power Query connection loads.
    pub query: Arc<List>,
    /// They hold an HTTP `Authorization` value.
    pub authorization: Arc<List>,
    /// In a sentence, the word before one of these belongs to the key.
    pub second_word: Arc<List>,
    synonyms: [Arc<List>; 3],
    password: Arc<List>,
    token: Arc<List>,
    secret_hint: Arc<List>,
    url: Arc<List>,
}

/// Lists of whole words.
pub struct Providers {
    /// They load a query of the same file.
    pub power_query: Arc<List>,
    /// They take `user/password` where a user is asked for.
    pub oracle: Arc<List>,
    file: Arc<List>,
    server: Arc<List>,
}

/// Lists of values.
pub struct Values {
    /// A switch that is on.
    pub on: Arc<List>,
    /// Methods of authentication that use the Windows account.
    pub integrated: Arc<List>,
    /// Methods of authentication that send the password itself.
    pub basic: Arc<List>,
    /// Modes of encryption that check the certificate whatever else is set.
    pub strict_tls: Arc<List>,
    /// The names of database files.
    pub data_file: Arc<List>,
    /// What services ask for as the password when the user name is the key.
    pub filler_password: Arc<List>,
    /// Base64 that holds a file of its own.
    pub payload: Arc<List>,
}

impl Vocabulary {
    /// `list` gives the list of each name.
    pub fn new(list: impl Fn(&str) -> Arc<List>) -> Self {
        let keys = Keys {
            server: list("key.server"),
            address: list("key.address"),
            descriptor_host: list("key.descriptor-host"),
            alias: list("key.alias"),
            database: list("key.database"),
            user: list("key.user"),
            login_password: list("key.login-password"),
            provider: list("key.provider"),
            oledb: list("key.oledb"),
            odbc: list("key.odbc"),
            nested: list("key.nested"),
            certificate: list("key.certificate"),
            integrated: list("key.integrated"),
            authentication: list("key.authentication"),
            persist: list("key.persist"),
            encryption: list("key.encryption"),
            scheme: list("key.scheme"),
            workstation: list("key.workstation"),
            query: list("key.query"),
            authorization: list("key.authorization"),
            second_word: list("key.second-word"),
            synonyms: ["synonym.server", "synonym.database", "synonym.user"].map(&list),
            password: list("password-key"),
            token: list("token-key"),
            secret_hint: list("key.secret-hint"),
            url: list("key.url"),
        };
        let providers = Providers {
            power_query: list("provider.power-query"),
            oracle: list("provider.oracle"),
            file: list("provider.file"),
            server: list("provider.server"),
        };
        let values = Values {
            on: list("value.on"),
            integrated: list("value.integrated"),
            basic: list("value.basic"),
            strict_tls: list("value.strict-tls"),
            data_file: list("value.data-file"),
            filler_password: list("value.filler-password"),
            payload: list("value.payload"),
        };
        Self { keys, providers, values, names: Names::new(&list), shapes: Shapes::new(&list) }
    }
}

impl Keys {
    /// Whether a value is best left closed. The rules decide what is a secret; this only keeps
    /// the inside of one from being read, or shown, as names and hosts.
    pub fn may_hold_secret(&self, keyword: &str) -> bool {
        let lists = [&self.secret_hint, &self.password, &self.token];
        lists.iter().any(|list| list.contains(keyword)) && !self.url.contains(keyword)
    }

    /// One keyword for all that OLE DB and ADO.NET take for the same key.
    pub fn main_spelling<'a>(&'a self, keyword: &'a str) -> &'a str {
        let group = self.synonyms.iter().find(|group| group.contains(keyword));
        group.and_then(|group| group.values().first()).map_or(keyword, |first| first)
    }

    /// Where the keyword stands among all that can give a connection string's server.
    pub fn server_rank(&self, keyword: &str) -> Option<usize> {
        let after_servers = |rank| self.server.values().len() + 1 + rank;
        self.server.rank(keyword).or_else(|| self.address.rank(keyword).map(after_servers))
    }

    /// Whether only a connection string would have this key.
    pub fn marks_connection_string(&self, keyword: &str) -> bool {
        let lists = [
            &self.server,
            &self.address,
            &self.user,
            &self.provider,
            &self.odbc,
            &self.login_password,
        ];
        lists.iter().any(|list| list.contains(keyword))
    }
}

impl Providers {
    /// Whether the provider opens a file, so that a user such as Jet's `Admin` is no login.
    pub fn opens_file(&self, name: &str) -> bool {
        self.file.contains(name) && !self.server.contains(name)
    }
}
