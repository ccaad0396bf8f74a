//! How facts are grouped: a file has parts, a part has items, an item has facts.

use std::ops::Range;

use crate::{Fact, Lines, Offset};

named_enum! {
    Format {
        Odc = "odc",
        Udcx = "udcx",
        Workbook = "workbook",
        PowerQuery = "power-query",
        PowerBi = "power-bi",
        Tmsl = "tmsl",
        Tmdl = "tmdl",
        Pbids = "pbids",
        InfoPath = "infopath",
        MailMerge = "mail-merge",
        Udl = "udl",
        Dsn = "dsn",
        QueryFile = "query-file",
        ReportingServices = "reporting-services",
        IntegrationServices = "integration-services",
        AnalysisServices = "analysis-services",
        Bdcm = "bdcm",
        Tableau = "tableau",
    }
}

named_enum! {
    Authentication {
        Integrated = "integrated",
        /// A user name and a password, whether or not the password is stored.
        Login = "login",
        Basic = "basic",
        Token = "token",
        SecureStore = "secure-store",
        Prompt = "prompt",
    }
}

/// The innermost piece of a file that positions refer to.
#[derive(Debug)]
pub struct Part {
    /// The route from the file to this part; empty where the file is the part.
    pub inside: Vec<String>,
    pub format: Format,
    /// `None` for binary records.
    pub lines: Option<Lines>,
    /// Whether this is a cached copy of other parts, which matters only for a secret they lack.
    pub is_cache: bool,
    pub items: Vec<Item>,
    pub ignores: Vec<Ignore>,
}

/// A connection, a query or another thing that a finding can name.
#[derive(Debug, Default)]
pub struct Item {
    /// The first word of a finding's `item`, such as `connection` or `query`.
    pub noun: &'static str,
    pub at: Offset,
    pub connection: Connection,
    /// Whether this is a data connection, rather than text that only mentions one.
    pub is_connection: bool,
    /// For a workbook's link to a query: the item that is the query's real source.
    pub source: Option<ItemRef>,
    pub facts: Vec<(Offset, Fact)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemRef {
    pub part: usize,
    pub item: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Connection {
    pub name: Option<String>,
    pub provider: Option<String>,
    pub server: Option<String>,
    pub database: Option<String>,
    pub user: Option<String>,
    pub authentication: Option<Authentication>,
    pub sso_app_id: Option<String>,
    /// The Power Query query that this connection only loads.
    pub query: Option<String>,
    /// Whether requests carry credentials as they are: Basic authentication or a bearer token.
    pub sends_credentials: bool,
    pub save_password: bool,
    pub refresh_on_load: bool,
    pub deleted: bool,
    /// `Encrypt=strict`, under which the driver checks certificates whatever else is set.
    pub strict_tls: bool,
}

/// A `connlint:ignore` comment, and the stretch that it covers.
#[derive(Debug)]
pub struct Ignore {
    pub rule: String,
    pub covers: Range<Offset>,
}
