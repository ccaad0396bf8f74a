//! What analysis states and rules judge.

use compact_str::CompactString;
use connlint_source::Span;
use strum::{IntoStaticStr, VariantArray, VariantNames};

use crate::evidence::Use;
use crate::secret::Secret;

/// A fact, and where a finding about it points.
#[derive(Clone, Debug)]
pub struct Stated {
    /// For a setting: its key, unless the value is written somewhere else.
    pub span: Span,
    /// What is stated there.
    pub fact: Fact,
}

/// One thing that is true of an item, whatever format it was written in.
#[derive(Clone, Debug)]
pub enum Fact {
    /// A key has a value.
    Setting(Setting),
    /// An address is named.
    Endpoint(Endpoint),
    /// A refresh does something besides reading.
    Command(Action),
    /// Credentials come from the Secure Store.
    SignOn(SignOn),
    /// Credentials stand in the file, in an element that is made for them.
    Explicit(Explicit),
    /// What the queries are allowed to do.
    Permissions {
        /// Whether privacy levels keep one source's data from reaching another.
        firewall_enabled: bool,
    },
    /// The seal over the queries and their permissions.
    Binding(Binding),
    /// The file breaks a requirement of its specification.
    Violation {
        /// The requirement, such as `odc.schema`.
        constraint: &'static str,
        /// How it is broken, in words that fit into the rule's message.
        problem: &'static str,
    },
    /// The file gives something away about the network that it was made in.
    Detail {
        /// What the name is of.
        kind: DetailKind,
        /// The name.
        value: String,
    },
}

/// Where a setting was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Origin {
    /// A pair of a connection string.
    ConnectionString,
    /// An element, attribute or property of the file's own format.
    Element,
    /// A URL's account, path or query.
    Url,
    /// An HTTP header.
    Header,
    /// A request's body.
    Body,
    /// A statement of SQL.
    Sql,
    /// A query parameter's stored value.
    Parameter,
    /// A named value in code: an M parameter, step or field, or a package variable.
    Variable,
    /// A description, a comment or a text literal that no known function receives.
    Text,
}

impl Origin {
    /// Where a value that is written there is usually sent.
    pub fn usual_use(self) -> Option<Use> {
        match self {
            Self::Header => Some(Use::Header),
            Self::Url | Self::Parameter => Some(Use::Query),
            Self::Body => Some(Use::Body),
            Self::ConnectionString => Some(Use::ConnectionString),
            Self::Sql => Some(Use::Sql),
            Self::Element | Self::Variable | Self::Text => None,
        }
    }
}

/// A key and its value.
#[derive(Clone, Debug)]
pub struct Setting {
    /// As it is written.
    pub key: CompactString,
    /// The key in lower case, without spaces and punctuation.
    pub keyword: CompactString,
    /// Unescaped. Of a value with gaps, the piece that gives something away.
    pub value: Secret,
    /// The value with its braces, where it had them: `{0}` is ODBC's `0` and .NET's placeholder.
    pub written: Option<Secret>,
    /// What kind of text it stands in.
    pub origin: Origin,
    /// Whether that text is in a comment.
    pub commented: bool,
    /// Whether it is in a description, or another text that no program acts on.
    pub is_in_note: bool,
    /// Whether another occurrence of the key takes precedence.
    pub overridden: bool,
    /// The account, where the setting names another than its connection does.
    pub user: Option<String>,
    /// The host, where the setting names another than its connection does.
    pub server: Option<String>,
    /// The query whose literal holds the value, where another query uses it.
    pub holder: Option<String>,
    /// The stretches that the value was put together from, in the value's order.
    pub sources: Vec<Span>,
    /// In a connection string, the [whole pair](connlint_source::Pair::clause).
    pub clause: Option<Span>,
    /// Where the value is sent.
    pub used_as: Option<Use>,
    /// Whether it is the secret part of a known vendor's address.
    pub is_webhook: bool,
    /// Whether it is declared as a Boolean, a number or a date.
    pub is_scalar: bool,
    /// Whether it is only how release 0.1.0 read these characters, which are now read better. It
    /// is no secret, and only keeps the fingerprints of that release.
    pub is_superseded: bool,
    /// Whether release 0.1.0 did not read it. Its findings are numbered after those that users
    /// may have stored.
    pub is_late: bool,
}

/// An address that a connection names.
#[derive(Clone, Debug)]
pub struct Endpoint {
    /// In lower case; `unc` for a file share.
    pub scheme: String,
    /// In lower case; `None` where it is only known when the file is refreshed.
    pub host: Option<String>,
    /// What it is to the connection.
    pub role: Role,
}

/// What an endpoint is to its connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Role {
    /// The data comes from it, so the connection's credentials go to it.
    Data,
    /// Only a description is fetched from it, such as an .odc file.
    Definition,
    /// It is written down, and nothing is known to contact it.
    Mention,
}

/// Something that a refresh does besides reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "UPPERCASE")]
pub enum Action {
    /// It runs a program on the database server.
    #[strum(serialize = "xp_cmdshell")]
    Shell,
    /// It removes an object or a column.
    Drop,
    /// It empties a table.
    Truncate,
    /// It removes rows.
    Delete,
    /// It changes rows.
    Update,
    /// It stops the server.
    Shutdown,
    /// It runs M that comes from a data source.
    #[strum(serialize = "Expression.Evaluate")]
    EvaluateFetched,
}

/// Single sign-on through SharePoint's Secure Store.
#[derive(Clone, Debug, Default)]
pub struct SignOn {
    /// The application whose credentials are used.
    pub app_id: Option<String>,
    /// Whether the file asks for stored credentials.
    pub stored: bool,
    /// Whether the kind of credentials is left blank, which voids the element.
    pub empty_credential_type: bool,
    /// Whether the file has explicit credentials too.
    pub beside_explicit: bool,
    /// Whether it stands in a comment.
    pub commented: bool,
}

/// UDCX's `UseExplicit`.
#[derive(Clone, Debug)]
pub struct Explicit {
    /// Its `UserId`.
    pub user: Option<String>,
    /// Its `Password`.
    pub password: Option<Secret>,
    /// Whether the kind of credentials is left blank, which voids the element.
    pub empty_credential_type: bool,
}

/// What could be learnt about a permission binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum BindingStatus {
    /// A well-formed DPAPI blob, and no keys were supplied.
    Unchecked,
    /// Keys were supplied, and none opens this blob.
    Unverified,
    /// It was opened, and both of its hashes match.
    Verified,
    /// It was opened, and the hash of the queries differs.
    QueriesChanged,
    /// It was opened, and the hash of the permissions differs.
    PermissionsChanged,
    /// It was opened, and both hashes differ.
    BothChanged,
    /// A DPAPI blob that ends too early.
    CutOff,
    /// A DPAPI blob with impossible fields.
    Malformed,
    /// A DPAPI blob that cannot hold two hashes.
    WrongSize,
    /// No bytes, or a single zero.
    Empty,
    /// Not DPAPI, as Excel for Mac writes.
    Foreign,
}

/// A SHA-256 digest.
type Digest = [u8; 32];

/// A mashup's permission binding (MS-QDEFF 2.6). Its digests never leave memory.
#[derive(Clone, Debug)]
pub struct Binding {
    /// What could be learnt about it.
    pub status: BindingStatus,
    /// Whether the permissions are those that Excel falls back to anyway.
    pub default_permissions: bool,
    /// A digest of the binding.
    pub blob: Digest,
    /// A digest of what it should cover.
    pub content: Digest,
    /// Whether the scan met the same binding over other content.
    pub reused: bool,
}

/// What kind of name a file gives away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
pub enum DetailKind {
    /// The Windows account of whoever made the file.
    #[strum(serialize = "author account")]
    Author,
    /// The owner of a home folder.
    #[strum(serialize = "user profile")]
    Profile,
    /// The computer that the file was made on.
    #[strum(serialize = "workstation")]
    Workstation,
}
