//! What readers state and rules judge.

use std::ops::Range;

use crate::{Offset, Secret};

#[derive(Debug)]
pub enum Fact {
    Setting(Setting),
    Endpoint(Endpoint),
    /// Something a refresh does besides reading.
    Command(Action),
    SignOn(SignOn),
    Explicit(Explicit),
    Permissions(Permissions),
    Binding(Binding),
    /// A requirement of a specification that the file breaks.
    Violation {
        constraint: &'static str,
        problem: &'static str,
    },
    /// Something the file gives away about the network it was made in.
    Detail {
        kind: DetailKind,
        value: String,
    },
}

named_enum! {
    /// Where a setting was written.
    Origin {
        ConnectionString = "connection-string",
        Element = "element",
        Url = "url",
        Header = "header",
        Body = "body",
        Sql = "sql",
        /// A query parameter's stored value.
        Parameter = "parameter",
        /// A named value in code: an M parameter, step or field, or a package variable.
        Variable = "variable",
        /// A description, a comment or a text literal that no known function receives.
        Text = "text",
    }
}

/// A key and its value.
#[derive(Debug)]
pub struct Setting {
    pub key: String,
    /// [`keyword`] of the key.
    pub keyword: String,
    pub value: Secret,
    /// The value with its braces, where it had them: `{0}` is ODBC's `0` and .NET's placeholder.
    pub written: Option<Secret>,
    pub origin: Origin,
    pub commented: bool,
    /// Whether another occurrence of the key takes precedence.
    pub overridden: bool,
    /// The account and host, where the setting names others than its connection does.
    pub user: Option<String>,
    pub server: Option<String>,
    /// The query whose literal holds the value, where another query uses it.
    pub holder: Option<String>,
    /// The stretches of the part that the value was put together from.
    pub sources: Vec<Range<Offset>>,
}

/// A key in lower case, without spaces and punctuation: `User ID` and `user_id` are `userid`.
pub fn keyword(key: &str) -> String {
    let mut keyword = String::with_capacity(key.len());
    keyword.extend(key.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()));
    keyword
}

/// Whether a value is best left closed. The rules decide what is a secret; this only keeps the
/// inside of one from being read as names and hosts.
pub fn may_be_secret(keyword: &str) -> bool {
    ["pass", "pwd", "psw", "secret", "token", "key"].iter().any(|part| keyword.contains(part))
        && !["url", "uri", "endpoint"].iter().any(|end| keyword.ends_with(end))
}

#[derive(Debug)]
pub struct Endpoint {
    /// In lower case; `unc` for a file share.
    pub scheme: String,
    pub host: Option<String>,
    pub role: Role,
}

named_enum! {
    /// What an endpoint is to its connection.
    Role {
        /// The data comes from it, so the connection's credentials go to it.
        Data = "data",
        /// Only a description is fetched from it, such as an .odc file.
        Definition = "definition",
        /// It is written down, and nothing is known to contact it.
        Mention = "mention",
    }
}

named_enum! {
    Action {
        Shell = "xp_cmdshell",
        Drop = "DROP",
        Truncate = "TRUNCATE",
        Delete = "DELETE",
        Update = "UPDATE",
        Shutdown = "SHUTDOWN",
        EvaluateFetched = "Expression.Evaluate",
    }
}

/// Single sign-on through the Secure Store.
#[derive(Debug, Default)]
pub struct SignOn {
    pub app_id: Option<String>,
    /// Whether the file asks for stored credentials.
    pub stored: bool,
    pub empty_credential_type: bool,
    pub beside_explicit: bool,
    pub commented: bool,
}

/// UDCX's `UseExplicit`.
#[derive(Debug)]
pub struct Explicit {
    pub user: Option<String>,
    pub password: Option<Secret>,
    pub empty_credential_type: bool,
}

#[derive(Debug)]
pub struct Permissions {
    pub firewall_enabled: bool,
}

named_enum! {
    BindingStatus {
        /// A well-formed DPAPI blob, and no keys were supplied.
        Unchecked = "unchecked",
        /// Keys were supplied, and none opens this blob.
        Unverified = "unverified",
        Verified = "verified",
        QueriesChanged = "queries-changed",
        PermissionsChanged = "permissions-changed",
        BothChanged = "both-changed",
        CutOff = "cut-off",
        Malformed = "malformed",
        WrongSize = "wrong-size",
        /// No bytes, or a single zero.
        Empty = "empty",
        /// Not DPAPI, as Excel for Mac writes.
        Foreign = "foreign",
    }
}

/// A mashup's permission binding (MS-QDEFF 2.6).
#[derive(Clone, Debug)]
pub struct Binding {
    pub status: BindingStatus,
    pub default_permissions: bool,
    /// Digests of the binding and of what it should cover. They never leave memory.
    pub blob: [u8; 32],
    pub content: [u8; 32],
    /// Whether the scan met the same binding over other content.
    pub reused: bool,
}

named_enum! {
    DetailKind {
        Author = "author account",
        Profile = "user profile",
        Workstation = "workstation",
    }
}
