//! What all that has been read of an item adds up to.

use connlint_model::{Authentication, Fact, Item, Origin, Stated};
use connlint_source::Span;

use crate::draft::{Draft, ForUnit};
use crate::{key_as_user, literal};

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
