//! The facts that a rule can match, and the fields that it can test and print.

use connlint_model::{
    Action, Authentication, BindingStatus, DetailKind, Format, Meaning, Named, Origin, Role, Shape,
    Use,
};
use strum::{IntoStaticStr, VariantArray, VariantNames};

/// What `on` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Kind {
    Connection,
    Setting,
    Endpoint,
    Command,
    #[strum(serialize = "sso")]
    SignOn,
    Explicit,
    Permissions,
    Binding,
    Violation,
    Detail,
}

/// docs/writing-rules.md says what each is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Field {
    Name,
    Format,
    Provider,
    Server,
    Database,
    User,
    Authentication,
    SsoAppId,
    HasSecret,
    Loopback,
    SavePassword,
    RefreshOnLoad,
    Deleted,
    StrictTls,
    Leftover,
    Key,
    Keyword,
    Value,
    Written,
    Meaning,
    Shape,
    Use,
    Origin,
    Commented,
    Overridden,
    UsedIn,
    Scheme,
    Host,
    Role,
    SendsSecret,
    Action,
    Stored,
    BesideExplicit,
    EmptyCredentialType,
    Password,
    FirewallEnabled,
    Status,
    DefaultPermissions,
    Reused,
    Constraint,
    Problem,
    #[strum(serialize = "kind")]
    DetailKind,
    Detail,
}

/// Every fact also has these, from the connection that it belongs to.
const CONNECTION_FIELDS: &[Field] = &[
    Field::Name,
    Field::Format,
    Field::Provider,
    Field::Server,
    Field::Database,
    Field::User,
    Field::Authentication,
    Field::SsoAppId,
    Field::HasSecret,
    Field::Loopback,
    Field::SavePassword,
    Field::RefreshOnLoad,
    Field::Deleted,
    Field::StrictTls,
    Field::Leftover,
];

/// What a field holds, which decides how it can be tested and whether it can be printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Flag,
    /// A name from the scanned file, which must pass the gate.
    Name,
    /// A value from the scanned file. It may be a secret, so no message can print it.
    Private,
    /// One of these words of connlint's.
    OneOf(&'static [&'static str]),
    /// Any words of connlint's.
    OwnWords,
}

impl Field {
    pub fn holds(self) -> Type {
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
            Self::Format => Type::OneOf(Format::NAMES),
            Self::Authentication => Type::OneOf(Authentication::NAMES),
            Self::Origin => Type::OneOf(Origin::NAMES),
            Self::Meaning => Type::OneOf(Meaning::NAMES),
            Self::Shape => Type::OneOf(Shape::NAMES),
            Self::Use => Type::OneOf(Use::NAMES),
            Self::Role => Type::OneOf(Role::NAMES),
            Self::Action => Type::OneOf(Action::NAMES),
            Self::Status => Type::OneOf(BindingStatus::NAMES),
            Self::DetailKind => Type::OneOf(DetailKind::NAMES),
            Self::Constraint | Self::Problem => Type::OwnWords,
            _ => Type::Flag,
        }
    }
}

impl Kind {
    fn own_fields(self) -> &'static [Field] {
        use Field as F;
        match self {
            Self::Connection => &[],
            Self::Setting => &[
                F::Key,
                F::Keyword,
                F::Value,
                F::Written,
                F::Meaning,
                F::Shape,
                F::Use,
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
        }
    }

    /// What tells two facts of this kind in one item apart, unless a rule's `per` says otherwise.
    pub fn distinguishing_fields(self) -> &'static [Field] {
        use Field as F;
        match self {
            Self::Connection => &[F::Provider, F::Server, F::Database, F::User],
            Self::Setting => {
                &[F::Key, F::Origin, F::Server, F::User, F::UsedIn, F::Commented, F::Overridden]
            }
            Self::Endpoint => &[F::Scheme, F::Host, F::Role, F::SendsSecret],
            Self::Command => &[F::Action, F::Server, F::Database],
            Self::SignOn => &[F::SsoAppId, F::Commented],
            Self::Explicit => &[F::User],
            Self::Permissions | Self::Binding | Self::Violation | Self::Detail => self.own_fields(),
        }
    }

    /// The field of that name, if a fact of this kind has it.
    pub fn field(self, name: &str) -> Result<Field, String> {
        let fields = || self.own_fields().iter().chain(CONNECTION_FIELDS).copied();
        fields().find(|field| field.as_str().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known: Vec<_> = fields().map(Field::as_str).collect();
            format!(
                "unknown field `{name}` for `{}`; expected one of: {}",
                self.as_str(),
                known.join(", ")
            )
        })
    }
}
