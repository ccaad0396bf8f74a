//! What analysis gives the rules: the items of a unit, each with its facts.

use connlint_source::Span;
use strum::{IntoStaticStr, VariantArray, VariantNames};

use crate::fact::Stated;
use crate::outline::Outlines;

/// How a connection proves who it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Authentication {
    /// With the Windows account.
    Integrated,
    /// With a user name and a password, whether or not the password is stored.
    Login,
    /// With HTTP's Basic scheme.
    Basic,
    /// With a key or a bearer token.
    Token,
    /// With credentials from SharePoint's Secure Store.
    SecureStore,
    /// With whatever the user enters.
    Prompt,
}

/// All that is known of one unit.
#[derive(Debug, Default)]
pub struct Facts {
    /// In the order that they were read.
    pub items: Vec<Item>,
    /// Its `connlint:ignore` comments.
    pub ignores: Vec<Ignore>,
    /// Its queries.
    pub outlines: Outlines,
}

/// A connection, a query or another thing that a finding can name.
#[derive(Debug, Default)]
pub struct Item {
    /// The first word of a finding's `item`, such as `connection` or `query`.
    pub noun: &'static str,
    /// Where the item as a whole is.
    pub span: Span,
    /// Whom it connects to and how. Of an item that is no connection, only the name is set.
    pub connection: Connection,
    /// Whether this is a data connection, rather than text that only mentions one.
    pub is_connection: bool,
    /// Whether it is a cached copy of other text, which matters only for a secret that it alone has.
    pub is_cache: bool,
    /// Whether release 0.1.0 did not know its server. Its findings that are no secrets are then
    /// numbered after those that users may have stored.
    pub is_late: bool,
    /// For a workbook's link to a query: the index of the item that is the query's real source.
    pub source: Option<usize>,
    /// In the order that they were read.
    pub facts: Vec<Stated>,
}

/// Whom an item connects to, and how. The names are as the file has them, so they must pass the
/// [`Gate`](crate::Gate) before they are shown.
#[derive(Clone, Debug, Default)]
pub struct Connection {
    /// What the file calls it.
    pub name: Option<String>,
    /// The provider, driver or M function.
    pub provider: Option<String>,
    /// The host or, where the file names none, the DSN.
    pub server: Option<String>,
    /// The database, or the path of a data file.
    pub database: Option<String>,
    /// Who logs in.
    pub user: Option<String>,
    /// How they do, where the file shows it.
    pub authentication: Option<Authentication>,
    /// The Secure Store application that it uses.
    pub sso_app_id: Option<String>,
    /// The Power Query query that this connection only loads.
    pub query: Option<String>,
    /// Whether some of its address is only worked out when it is opened.
    pub is_computed: bool,
    /// Whether requests carry credentials as they are: Basic authentication or a bearer token.
    pub sends_credentials: bool,
    /// If the password is kept when the file is saved, the value that says so.
    pub save_flag: Option<Span>,
    /// Whether opening the file refreshes it.
    pub refresh_on_load: bool,
    /// Whether the user deleted it, and the program kept it.
    pub deleted: bool,
    /// Whether it is deleted text in a file's free space, which no program shows.
    pub leftover: bool,
    /// Whether it may only restate another item, and is then a cached copy of that.
    pub may_restate: bool,
    /// `Encrypt=strict`, under which the driver checks certificates whatever else is set.
    pub strict_tls: bool,
}

/// One rule that a `connlint:ignore` comment names.
#[derive(Debug)]
pub struct Ignore {
    /// The id, in lower case. `None` for a comment that is misspelt, or names none.
    pub rule: Option<String>,
    /// Where the comment stands.
    pub span: Span,
    /// Whether it is in a copy that the program keeps by itself.
    pub is_cached: bool,
    /// The stretch that the comment speaks for.
    pub covers: Span,
}
