//! The facts that a rule can match, and the fields that it can test and print.

use connlint_model::{
    Action, Authentication, BindingStatus, DetailKind, Format, Origin, Role, named_enum,
};

named_enum! {
    /// What `on` names.
    Kind {
        Connection = "connection",
        Setting = "setting",
        Endpoint = "endpoint",
        Command = "command",
        SignOn = "sso",
        Explicit = "explicit",
        Permissions = "permissions",
        Binding = "binding",
        Violation = "violation",
        Detail = "detail",
    }
}

named_enum! {
    Field {
        Name = "name",
        Format = "format",
        Provider = "provider",
        Server = "server",
        Database = "database",
        User = "user",
        Authentication = "authentication",
        SsoAppId = "sso_app_id",
        HasSecret = "has_secret",
        Loopback = "loopback",
        SavePassword = "save_password",
        RefreshOnLoad = "refresh_on_load",
        Deleted = "deleted",
        StrictTls = "strict_tls",
        Key = "key",
        Keyword = "keyword",
        Value = "value",
        Written = "written",
        Origin = "origin",
        Commented = "commented",
        Overridden = "overridden",
        UsedIn = "used_in",
        Scheme = "scheme",
        Host = "host",
        Role = "role",
        SendsSecret = "sends_secret",
        Action = "action",
        Stored = "stored",
        BesideExplicit = "beside_explicit",
        EmptyCredentialType = "empty_credential_type",
        Password = "password",
        FirewallEnabled = "firewall_enabled",
        Status = "status",
        DefaultPermissions = "default_permissions",
        Reused = "reused",
        Constraint = "constraint",
        Problem = "problem",
        DetailKind = "kind",
        Detail = "detail",
    }
}

/// What a field holds, which decides how it can be tested and whether it can be printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Flag,
    /// A name from the scanned file.
    Name,
    /// A value from the scanned file. It may be a secret, so no message can print it.
    Private,
    /// connlint's own words; one of these, if any are given.
    Word(&'static [&'static str]),
}

impl Field {
    pub(crate) fn holds(self) -> Type {
        match self {
            Self::Name
            | Self::Provider
            | Self::Server
            | Self::Database
            | Self::User
            | Self::SsoAppId
            | Self::Key
            | Self::UsedIn
            | Self::Scheme
            | Self::Host
            | Self::Detail => Type::Name,
            Self::Value | Self::Written | Self::Password | Self::Keyword => Type::Private,
            Self::Format => Type::Word(Format::NAMES),
            Self::Authentication => Type::Word(Authentication::NAMES),
            Self::Origin => Type::Word(Origin::NAMES),
            Self::Role => Type::Word(Role::NAMES),
            Self::Action => Type::Word(Action::NAMES),
            Self::Status => Type::Word(BindingStatus::NAMES),
            Self::DetailKind => Type::Word(DetailKind::NAMES),
            Self::Constraint | Self::Problem => Type::Word(&[]),
            _ => Type::Flag,
        }
    }
}

impl Kind {
    /// Every fact also has the fields of the connection that it belongs to.
    fn fields(self) -> impl Iterator<Item = Field> {
        use Field as F;
        let own: &[Field] = match self {
            Self::Connection => &[],
            Self::Setting => &[
                F::Key,
                F::Keyword,
                F::Value,
                F::Written,
                F::Origin,
                F::Commented,
                F::Overridden,
                F::UsedIn,
            ],
            Self::Endpoint => &[F::Scheme, F::Host, F::Role, F::SendsSecret],
            Self::Command => &[F::Action],
            Self::SignOn => &[F::Stored, F::BesideExplicit, F::EmptyCredentialType, F::Commented],
            Self::Explicit => &[F::Password, F::EmptyCredentialType],
            Self::Permissions => &[F::FirewallEnabled],
            Self::Binding => &[F::Status, F::DefaultPermissions, F::Reused],
            Self::Violation => &[F::Constraint, F::Problem],
            Self::Detail => &[F::DetailKind, F::Detail],
        };
        own.iter().chain(&Field::ALL[..=F::StrictTls as usize]).copied()
    }

    pub(crate) fn field(self, name: &str) -> Result<Field, String> {
        self.fields().find(|field| field.as_str().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known: Vec<_> = self.fields().map(Field::as_str).collect();
            format!("unknown field `{name}` for `{self}`; expected one of: {}", known.join(", "))
        })
    }
}
