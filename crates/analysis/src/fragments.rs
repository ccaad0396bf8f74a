//! Reads an item's fragments in order.

use connlint_model::{Authentication, Fact, Flag, Fragment, Origin, Stated, known_name};
use connlint_source::Slice;
use connlint_vocabulary::could_be_key;

use crate::draft::Draft;
use crate::{
    address, code, command_line, connection_string, free_text, ignores, literal, setting, sql,
    value,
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
        Fragment::File(text) => address::read_file(draft, text.as_slice()),
        Fragment::Expression(named) => code::read_expression(draft, named.0.as_ref(), &named.1),
        Fragment::CommandLine(text) => command_line::read(draft, text.as_slice()),
        Fragment::Late(inner) => draft.read_late(|late| read_all(late, inner)),
        Fragment::Body(text) => value::read_body(draft, text.as_slice()),
        Fragment::Sql(text) => sql::read(draft, text.as_slice()),
        Fragment::JobSql(text) => sql::read_credentials(draft, text.as_slice()),
        Fragment::Value(pair, origin) => {
            value::read(draft, pair.key.as_slice(), pair.value.as_slice(), origin)
        }
        Fragment::Scalar(pair) => {
            let first = draft.entries.len();
            setting::state(draft, pair.key.as_slice(), pair.value.as_slice(), Origin::Variable);
            draft.settings_from(first).for_each(|setting| setting.is_scalar = true);
        }
        Fragment::Password(text) => {
            setting::state_password(draft, text.as_slice(), Origin::Element)
        }
        Fragment::Note(text) => {
            let was_note = std::mem::replace(&mut draft.nesting.is_note, true);
            free_text::read_note(draft, text.as_slice());
            draft.nesting.is_note = was_note;
        }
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
            draft.for_unit.ignores.extend(ignores::in_comment(comment.as_slice(), covers))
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
        Flag::SavesPassword(value) => connection.save_flag = Some(value),
        Flag::SavesPasswordIfPersisted => connection.save_flag = draft.login.persists_password,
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

#[cfg(test)]
mod tests {
    use connlint_source::Span;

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
