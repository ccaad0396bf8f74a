//! What a tabular model's objects say, whether they are written in JSON or in TMDL.

use connlint_model::{Authentication, DetailKind, Flag, Fragment, Origin, RawItem, Role};
use connlint_source::{Pair, Span, Text};
use connlint_syntax::json::{Json, Value};

/// A partition that is filled by SQL.
pub(crate) fn partition(table: &str, sql: Text) -> RawItem {
    let span = sql.span();
    RawItem::new(
        "table",
        span,
        vec![Fragment::Label(Text::derived(table, span)), Fragment::Sql(sql)],
    )
}

/// A data source from its properties at whatever depth: a provider's string, or a structured
/// address with a credential.
pub(crate) fn data_source(span: Span, name: Text, properties: Vec<Pair>) -> RawItem {
    let find = |name: &str| {
        properties.iter().find(|pair| pair.key.eq_ignore_ascii_case(name)).map(|pair| &pair.value)
    };
    let kind = find("AuthenticationKind").map(|kind| kind.trim().to_ascii_lowercase());
    let credential = match (&kind, find("account")) {
        (Some(_), _) => Credential::Structured,
        (None, Some(account)) => Credential::Impersonation(account.clone()),
        (None, None) => Credential::None,
    };
    let mut fragments = vec![Fragment::Name(name)];
    fragments.extend(properties.into_iter().map(|pair| property(pair, &credential)));
    match kind.as_deref() {
        Some("windows" | "serviceaccount") => fragments.push(Fragment::Flag(Flag::Integrated)),
        Some("key" | "oauth2") => fragments.push(Fragment::Authentication(Authentication::Token)),
        _ => {}
    }
    RawItem::connection(span, fragments)
}

/// A property, or all those in its value where that is JSON.
pub(crate) fn json_properties(property: Pair) -> Vec<Pair> {
    if property.value.trim_start().starts_with('{') {
        let json = Json::parse(property.value.as_slice());
        if json.damage.is_none() {
            return json.values().filter_map(Value::pair).collect();
        }
    }
    vec![property]
}

/// What a data source has beside its connection string.
enum Credential {
    None,
    /// An object with an `AuthenticationKind`.
    Structured,
    /// The Windows account that the server acts as.
    Impersonation(Text),
}

fn property(Pair { key, value, .. }: Pair, credential: &Credential) -> Fragment {
    match (key.to_ascii_lowercase().as_str(), credential) {
        ("connectionstring", _) => Fragment::ConnectionString(value, None),
        ("server" | "host", _) => Fragment::Server(value),
        ("url", _) => Fragment::Address(value, Role::Data),
        ("database", _) => Fragment::Database(value),
        ("protocol" | "provider", _) => Fragment::Provider(value),
        ("username", _) => Fragment::User(value),
        ("query", _) => Fragment::Sql(value),
        ("account", _) => Fragment::Detail(DetailKind::Author, value),
        ("description", _) => Fragment::Note(value),
        // This one is the Windows account's, not the login's in the string.
        ("password", Credential::Impersonation(account)) => Fragment::Unused(vec![
            Fragment::Account(account.clone()),
            Fragment::value(key, value, Origin::Element),
        ]),
        ("key", Credential::Structured) => {
            Fragment::value(Text::derived("AccountKey", key.span()), value, Origin::Element)
        }
        _ => Fragment::value(key, value, Origin::Element),
    }
}
