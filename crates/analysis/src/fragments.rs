//! Reads an item's fragments in order, and concludes what they add up to.

use connlint_model::{Authentication, Fact, Flag, Fragment, Item, Origin, Stated, known_name};
use connlint_source::{Slice, Span};
use connlint_vocabulary::could_be_key;

use crate::draft::{Draft, ForUnit};
use crate::{
    address, connection_string, free_text, ignores, key_as_user, literal, setting, sql, value,
};

pub(crate) fn read_all(draft: &mut Draft<'_>, fragments: Vec<Fragment>) {
    for fragment in fragments {
        read(draft, fragment);
    }
}

fn read(draft: &mut Draft<'_>, fragment: Fragment) {
    let connection = &mut draft.connection;
    match fragment {
        Fragment::Name(name) => {
            read_name(draft, name.as_slice());
            if name.contains(['=', '@']) {
                free_text::read_note(draft, name.as_slice());
            }
        }
        Fragment::Label(name) => read_name(draft, name.as_slice()),
        Fragment::Provider(name) => connection.provider = known_name(name.as_slice()),
        Fragment::DefaultProvider(name) => {
            _ = connection.provider.get_or_insert_with(|| name.to_owned())
        }
        Fragment::Database(name) => connection.database = known_name(name.as_slice()),
        Fragment::Account(name) => {
            connection.user = known_name(name.as_slice());
            state_possible_key(draft, name.as_slice());
        }
        Fragment::Link(name) => connection.query = known_name(name.as_slice()),
        Fragment::Authentication(authentication) => {
            connection.authentication = Some(authentication)
        }
        Fragment::Flag(flag) => set_flag(draft, flag),
        Fragment::Server(text) => address::read_server(draft, text.as_slice()),
        Fragment::User(text) => {
            address::read_user(draft, text.as_slice());
            state_possible_key(draft, text.as_slice());
        }
        Fragment::Address(text, role) => address::read_url(draft, text.as_slice(), role),
        Fragment::ConnectionString(text, dialect) => {
            connection_string::read(draft, text.as_slice(), dialect)
        }
        Fragment::ConnectionPairs(pairs, dialect) => {
            connection_string::read_pairs(draft, &pairs, dialect)
        }
        Fragment::Body(text) => value::read_body(draft, text.as_slice()),
        Fragment::Sql(text) => sql::read(draft, text.as_slice()),
        Fragment::JobSql(text) => sql::read_credentials(draft, text.as_slice()),
        Fragment::Value(pair, origin) => {
            value::read(draft, pair.key.as_slice(), pair.value.as_slice(), origin)
        }
        Fragment::Scalar(pair) => {
            let first = draft.entries.len();
            setting::state(draft, pair.key.as_slice(), pair.value.as_slice(), Origin::Variable);
            draft.settings_from(first).for_each(|setting| setting.is_public = true);
        }
        Fragment::Password(text) => {
            setting::state_password(draft, text.as_slice(), Origin::Element)
        }
        Fragment::Note(text) => free_text::read_note(draft, text.as_slice()),
        Fragment::Markup(text) => {
            if draft.has_room_for(&text) {
                value::read_xml(draft, text.as_slice(), Origin::Element);
            }
        }
        Fragment::Literal(text) => literal::read(draft, text.as_slice()),
        Fragment::Detail(kind, name) => setting::state_detail(draft, kind, name.as_slice()),
        Fragment::Fact(stated) => state(draft, *stated),
        Fragment::Unused(inner) => draft.read_unused(|unused| read_all(unused, inner)),
        Fragment::Commented(inner) => draft.read_commented(|commented| read_all(commented, inner)),
        Fragment::Directive(comment, covers) => {
            draft.for_unit.ignores.extend(ignores::in_comment(&comment, covers))
        }
    }
}

fn read_name(draft: &mut Draft<'_>, name: Slice<'_>) {
    draft.connection.name = known_name(name);
    if draft.vocabulary.shapes.is_vendor_token(&name) {
        setting::state_as(draft, "", name, Origin::Text);
    }
}

/// A user in an element of its own is no setting, unless it may turn out to be a key.
fn state_possible_key(draft: &mut Draft<'_>, user: Slice<'_>) {
    if could_be_key(&user) {
        setting::state_as(draft, "User", user, Origin::Element);
    }
}

fn set_flag(draft: &mut Draft<'_>, flag: Flag) {
    let connection = &mut draft.connection;
    match flag {
        Flag::Integrated => draft.login.is_integrated = true,
        Flag::Prompts if connection.user.is_none() => {
            connection.authentication = Some(Authentication::Prompt)
        }
        Flag::Prompts => {}
        Flag::SendsCredentials => connection.sends_credentials = true,
        Flag::SavesPassword => connection.save_password = true,
        Flag::SavesPasswordIfPersisted => connection.save_password = draft.login.persists_password,
        Flag::RefreshesOnLoad => connection.refresh_on_load = true,
        Flag::Deleted => connection.deleted = true,
        Flag::MayRestate => connection.may_restate = true,
    }
}

fn state(draft: &mut Draft<'_>, stated: Stated) {
    if let Fact::SignOn(sign_on) = &stated.fact
        && !sign_on.commented
        && draft.connection.sso_app_id.is_none()
    {
        draft.connection.sso_app_id.clone_from(&sign_on.app_id);
    }
    draft.state(stated.span, stated.fact);
}

/// An item, and what it gives its unit.
pub(crate) struct Concluded {
    pub item: Item,
    pub for_unit: ForUnit,
}

/// The item is no connection until its caller says so.
pub(crate) fn conclude(mut draft: Draft<'_>, noun: &'static str, span: Span) -> Concluded {
    let mut facts = literal::follow_leads(&mut draft);
    key_as_user::restate(draft.vocabulary, draft.connection.sends_credentials, &mut facts);
    if draft.connection.authentication.is_none() {
        draft.connection.authentication = infer_authentication(&draft, &facts);
    }
    let item = Item { noun, span, connection: draft.connection, facts, ..Item::default() };
    Concluded { item, for_unit: draft.for_unit }
}

fn infer_authentication(draft: &Draft<'_>, facts: &[Stated]) -> Option<Authentication> {
    let logs_in =
        draft.connection.user.is_some() && !draft.login.is_integrated && !draft.login.opens_file;
    // Desktop Excel uses a login in the string even where a server would use the Secure Store.
    let has_whole_login =
        || logs_in && facts.iter().any(|stated| is_login_password(draft, &stated.fact));
    if facts.iter().any(|stated| asks_for_secure_store(&stated.fact)) && !has_whole_login() {
        Some(Authentication::SecureStore)
    } else if draft.login.is_integrated {
        Some(Authentication::Integrated)
    } else {
        logs_in.then_some(Authentication::Login)
    }
}

fn asks_for_secure_store(fact: &Fact) -> bool {
    let Fact::SignOn(sign_on) = fact else { return false };
    sign_on.stored && !sign_on.commented && !sign_on.empty_credential_type
}

fn is_login_password(draft: &Draft<'_>, fact: &Fact) -> bool {
    let Fact::Setting(setting) = fact else { return false };
    let is_in_use = setting.origin == Origin::ConnectionString && !setting.commented;
    is_in_use
        && draft.vocabulary.keys.login_password.contains(&setting.keyword)
        && !setting.value.expose().is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{item, text};

    #[test]
    fn a_whole_login_in_the_string_outranks_the_secure_store() {
        let inferred = |string| {
            let sign_on =
                Fragment::sign_on(Span::default(), Some(text("App").as_slice()), true).unwrap();
            item(|draft| {
                read_all(draft, vec![Fragment::ConnectionString(text(string), None), sign_on])
            })
            .connection
            .authentication
        };
        assert_eq!(inferred("UID=u"), Some(Authentication::SecureStore));
        assert_eq!(inferred("UID=u;PWD=p"), Some(Authentication::Login));
    }

    #[test]
    fn unused_sql_is_never_run_and_an_unused_address_is_only_mentioned() {
        let unused = vec![
            Fragment::Sql(text("DROP TABLE t")),
            Fragment::Address(text("http://h/"), connlint_model::Role::Data),
        ];
        let facts = item(|draft| read(draft, Fragment::Unused(unused))).facts;
        assert!(
            matches!(&facts[..], [Stated { fact: Fact::Endpoint(endpoint), .. }] if endpoint.role == connlint_model::Role::Mention)
        );
    }
}
