//! One fact as a rule sees it: its own fields, and those of its connection.

use std::cell::OnceCell;

use connlint_model::{
    Authentication, Fact, Format, Gate, Item, Meaning, Named, Origin, Secret, Setting, Shape,
    Shown, Use,
};
use connlint_vocabulary::Vocabulary;

use crate::field::{Field, Kind, Type};
use crate::lazy_shape::LazyShape;
use crate::loopback::is_loopback;

#[derive(Clone)]
pub(crate) struct Subject<'a> {
    pub format: Format,
    pub item: &'a Item,
    /// `None` for the connection itself.
    pub fact: Option<&'a Fact>,
    pub has_secret: bool,
    pub sends_secret: bool,
    vocabulary: &'a Vocabulary,
    /// A setting's name is read when a rule first asks.
    meaning: OnceCell<Option<Meaning>>,
    shape: Option<LazyShape<'a>>,
}

impl<'a> Subject<'a> {
    /// A fact of an item that is not known to have a secret.
    pub fn new(
        vocabulary: &'a Vocabulary,
        format: Format,
        item: &'a Item,
        fact: Option<&'a Fact>,
    ) -> Self {
        let setting = fact.and_then(setting_of);
        Self {
            format,
            item,
            fact,
            has_secret: false,
            sends_secret: false,
            vocabulary,
            meaning: OnceCell::new(),
            shape: setting.map(|setting| LazyShape::new(&vocabulary.shapes, setting)),
        }
    }

    pub fn kind(&self) -> Kind {
        match self.fact {
            None => Kind::Connection,
            Some(Fact::Setting(_)) => Kind::Setting,
            Some(Fact::Endpoint(_)) => Kind::Endpoint,
            Some(Fact::Command(_)) => Kind::Command,
            Some(Fact::SignOn(_)) => Kind::SignOn,
            Some(Fact::Explicit(_)) => Kind::Explicit,
            Some(Fact::Permissions { .. }) => Kind::Permissions,
            Some(Fact::Binding(_)) => Kind::Binding,
            Some(Fact::Violation { .. }) => Kind::Violation,
            Some(Fact::Detail { .. }) => Kind::Detail,
        }
    }

    pub fn setting(&self) -> Option<&'a Setting> {
        self.fact.and_then(setting_of)
    }

    /// `None` where the field is absent or blank.
    pub fn text(&self, field: Field) -> Option<&'a str> {
        let text = match (field, self.fact) {
            (_, Some(Fact::Setting(setting))) => self.setting_text(field, setting),
            (Field::Scheme, Some(Fact::Endpoint(endpoint))) => Some(endpoint.scheme.as_str()),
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
            (Field::Detail, Some(Fact::Detail { value, .. })) => Some(value.as_str()),
            _ => self.connection_text(field),
        };
        text.map(trimmed).filter(|text| !text.is_empty())
    }

    fn setting_text(&self, field: Field, setting: &'a Setting) -> Option<&'a str> {
        let connection = &self.item.connection;
        match field {
            Field::Key => Some(&setting.key),
            Field::Keyword => Some(&setting.keyword),
            Field::Value => Some(setting.value.expose()),
            Field::Written => setting.written.as_ref().map(Secret::expose),
            Field::Meaning => {
                self.meaning.get_or_init(|| self.meaning_of(setting)).map(Meaning::as_str)
            }
            Field::Shape => self.shape.as_ref()?.get().map(Shape::as_str),
            Field::Use => setting.used_as.map(Use::as_str),
            Field::Origin => Some(setting.origin.as_str()),
            Field::UsedIn => setting.holder.as_ref().and(connection.name.as_deref()),
            Field::Server => setting.server.as_deref().or(connection.server.as_deref()),
            Field::User => setting
                .user
                .as_deref()
                .or(connection.user.as_deref().filter(|_| self.is_part_of_login(setting))),
            _ => self.connection_text(field),
        }
    }

    fn meaning_of(&self, setting: &Setting) -> Option<Meaning> {
        self.vocabulary.names.meaning(&setting.key, &setting.keyword).filter(|_| !setting.is_scalar)
    }

    pub fn has_shape(&self, shape: Shape) -> bool {
        self.shape.as_ref().is_some_and(|own| own.is(shape))
    }

    /// A password in SQL or in a request is not the login's, nor is one for another server.
    fn is_part_of_login(&self, setting: &Setting) -> bool {
        let is_for_own_server =
            setting.server.is_none() || setting.server == self.item.connection.server;
        matches!(setting.origin, Origin::ConnectionString | Origin::Element) && is_for_own_server
    }

    fn connection_text(&self, field: Field) -> Option<&'a str> {
        let connection = &self.item.connection;
        match field {
            Field::Name => connection.name.as_deref(),
            Field::Format => Some(self.format.as_str()),
            Field::Provider => connection.provider.as_deref(),
            Field::Server => connection.server.as_deref(),
            Field::Database => connection.database.as_deref(),
            Field::User => connection.user.as_deref(),
            Field::Authentication => connection.authentication.map(Authentication::as_str),
            Field::SsoAppId => connection.sso_app_id.as_deref(),
            _ => None,
        }
    }

    /// The field as a report may give it; `None` also for one that it never may.
    pub fn shown(&self, field: Field, gate: &Gate) -> Option<Shown> {
        match field.holds() {
            Type::Name => self.text(field).map(|name| gate.name(name)),
            Type::OneOf(_) | Type::OwnWords => self.text(field).map(Shown::own_words),
            Type::Flag | Type::Private => None,
        }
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
            (Field::FirewallEnabled, Some(Fact::Permissions { firewall_enabled })) => {
                *firewall_enabled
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
            (Field::SavePassword, _) => connection.save_flag.is_some(),
            (Field::RefreshOnLoad, _) => connection.refresh_on_load,
            (Field::Deleted, _) => connection.deleted,
            (Field::Leftover, _) => connection.leftover,
            (Field::StrictTls, _) => connection.strict_tls,
            _ => self.text(field).is_some(),
        }
    }
}

fn setting_of(fact: &Fact) -> Option<&Setting> {
    match fact {
        Fact::Setting(setting) => Some(setting),
        _ => None,
    }
}

/// Rules ask for dozens of fields of each fact, and hardly any has white space around it.
fn trimmed(text: &str) -> &str {
    let ends = [text.as_bytes().first(), text.as_bytes().last()];
    if ends.iter().flatten().all(|byte| byte.is_ascii_graphic()) { text } else { text.trim() }
}
