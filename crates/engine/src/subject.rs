//! One fact as a rule sees it: its own fields, and those of its connection.

use connlint_model::{Authentication, Fact, Format, Item, Origin, Secret};

use crate::field::{Field, Kind};
use crate::loopback::is_loopback;

#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub format: Format,
    pub item: &'a Item,
    /// `None` for the connection itself.
    pub fact: Option<&'a Fact>,
    pub has_secret: bool,
    pub sends_secret: bool,
}

impl<'a> Subject<'a> {
    pub fn kind(&self) -> Kind {
        match self.fact {
            None => Kind::Connection,
            Some(Fact::Setting(_)) => Kind::Setting,
            Some(Fact::Endpoint(_)) => Kind::Endpoint,
            Some(Fact::Command(_)) => Kind::Command,
            Some(Fact::SignOn(_)) => Kind::SignOn,
            Some(Fact::Explicit(_)) => Kind::Explicit,
            Some(Fact::Permissions(_)) => Kind::Permissions,
            Some(Fact::Binding(_)) => Kind::Binding,
            Some(Fact::Violation { .. }) => Kind::Violation,
            Some(Fact::Detail { .. }) => Kind::Detail,
        }
    }

    /// `None` where the field is absent or blank.
    pub fn text(&self, field: Field) -> Option<&'a str> {
        let connection = &self.item.connection;
        let text = match (field, self.fact) {
            (Field::Key, Some(Fact::Setting(setting))) => Some(&*setting.key),
            (Field::Keyword, Some(Fact::Setting(setting))) => Some(&*setting.keyword),
            (Field::Value, Some(Fact::Setting(setting))) => Some(setting.value.expose()),
            (Field::Written, Some(Fact::Setting(setting))) => {
                setting.written.as_ref().map(Secret::expose)
            }
            (Field::Origin, Some(Fact::Setting(setting))) => Some(setting.origin.as_str()),
            (Field::UsedIn, Some(Fact::Setting(setting))) => {
                setting.holder.as_ref().and(connection.name.as_deref())
            }
            (Field::Server, Some(Fact::Setting(setting))) => {
                setting.server.as_deref().or(connection.server.as_deref())
            }
            (Field::User, Some(Fact::Setting(setting))) => setting.user.as_deref().or_else(|| {
                // A password in SQL or in a request is not the login's, nor is one for another server.
                let is_the_logins =
                    matches!(setting.origin, Origin::ConnectionString | Origin::Element)
                        && (setting.server.is_none() || setting.server == connection.server);
                connection.user.as_deref().filter(|_| is_the_logins)
            }),
            (Field::Scheme, Some(Fact::Endpoint(endpoint))) => Some(&*endpoint.scheme),
            (Field::Host, Some(Fact::Endpoint(endpoint))) => endpoint.host.as_deref(),
            (Field::Role, Some(Fact::Endpoint(endpoint))) => Some(endpoint.role.as_str()),
            (Field::Action, Some(Fact::Command(action))) => Some(action.as_str()),
            (Field::SsoAppId, Some(Fact::SignOn(sign_on))) => sign_on.app_id.as_deref(),
            (Field::User, Some(Fact::Explicit(explicit))) => explicit.user.as_deref(),
            (Field::Password, Some(Fact::Explicit(explicit))) => {
                explicit.password.as_ref().map(Secret::expose)
            }
            (Field::Status, Some(Fact::Binding(binding))) => Some(binding.status.as_str()),
            (Field::Constraint, Some(Fact::Violation { constraint, .. })) => Some(*constraint),
            (Field::Problem, Some(Fact::Violation { problem, .. })) => Some(*problem),
            (Field::DetailKind, Some(Fact::Detail { kind, .. })) => Some(kind.as_str()),
            (Field::Detail, Some(Fact::Detail { value, .. })) => Some(&**value),
            (Field::Name, _) => connection.name.as_deref(),
            (Field::Format, _) => Some(self.format.as_str()),
            (Field::Provider, _) => connection.provider.as_deref(),
            (Field::Server, _) => connection.server.as_deref(),
            (Field::Database, _) => connection.database.as_deref(),
            (Field::User, _) => connection.user.as_deref(),
            (Field::Authentication, _) => connection.authentication.map(Authentication::as_str),
            (Field::SsoAppId, _) => connection.sso_app_id.as_deref(),
            _ => None,
        };
        text.map(str::trim).filter(|text| !text.is_empty())
    }

    /// A flag's value, or whether any other field is present.
    pub fn is_set(&self, field: Field) -> bool {
        let connection = &self.item.connection;
        match (field, self.fact) {
            (Field::Commented, Some(Fact::Setting(setting))) => setting.commented,
            (Field::Overridden, Some(Fact::Setting(setting))) => setting.overridden,
            (Field::Commented, Some(Fact::SignOn(sign_on))) => sign_on.commented,
            (Field::Stored, Some(Fact::SignOn(sign_on))) => sign_on.stored,
            (Field::BesideExplicit, Some(Fact::SignOn(sign_on))) => sign_on.beside_explicit,
            (Field::EmptyCredentialType, Some(Fact::SignOn(sign_on))) => {
                sign_on.empty_credential_type
            }
            (Field::EmptyCredentialType, Some(Fact::Explicit(explicit))) => {
                explicit.empty_credential_type
            }
            (Field::FirewallEnabled, Some(Fact::Permissions(permissions))) => {
                permissions.firewall_enabled
            }
            (Field::DefaultPermissions, Some(Fact::Binding(binding))) => {
                binding.default_permissions
            }
            (Field::Reused, Some(Fact::Binding(binding))) => binding.reused,
            (Field::Loopback, Some(Fact::Endpoint(_))) => {
                self.text(Field::Host).is_some_and(is_loopback)
            }
            (Field::Loopback, _) => self.text(Field::Server).is_some_and(is_loopback),
            (Field::SendsSecret, _) => self.sends_secret,
            (Field::HasSecret, _) => self.has_secret,
            (Field::SavePassword, _) => connection.save_password,
            (Field::RefreshOnLoad, _) => connection.refresh_on_load,
            (Field::Deleted, _) => connection.deleted,
            (Field::StrictTls, _) => connection.strict_tls,
            _ => self.text(field).is_some(),
        }
    }
}
