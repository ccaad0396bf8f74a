//! Several services take their API key as the user name, with an empty or a dummy password.

use connlint_model::{Fact, Secret, Setting, Stated};
use connlint_source::is_guid;
use connlint_vocabulary::{Vocabulary, could_be_key, looks_like_key};

/// The keyword under which the rules find such a key.
const KEYWORD: &str = "authorization";

/// What stands in the place of the password.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Password {
    /// Nothing, or an empty one.
    Missing,
    Dummy,
    Real,
}

impl Password {
    pub fn of(vocabulary: &Vocabulary, password: &str) -> Self {
        match password.trim() {
            "" => Self::Missing,
            filler if vocabulary.values.filler_password.contains(filler) => Self::Dummy,
            _ => Self::Real,
        }
    }
}

/// Databases generate random logins too, and files leave their passwords out. So without a dummy,
/// randomness counts only where the user `is_sent` to a web service.
pub(crate) fn is_key(
    vocabulary: &Vocabulary,
    user: &str,
    password: Password,
    is_sent: bool,
) -> bool {
    let is_key_by_context = match password {
        Password::Dummy => could_be_key(user),
        Password::Missing => is_sent && looks_like_key(user),
        Password::Real => false,
    };
    is_key_by_context || vocabulary.shapes.is_vendor_token(user)
}

/// States each user among an item's settings that is a key once more, as a key. Its dummy
/// password is then no secret.
pub(crate) fn restate(vocabulary: &Vocabulary, sends_credentials: bool, facts: &mut Vec<Stated>) {
    let is_candidate = |setting: &Setting| {
        vocabulary.keys.user.contains(&setting.keyword) && could_be_key(setting.value.expose())
    };
    let candidates: Vec<_> = settings(facts).filter(|(_, setting)| is_candidate(setting)).collect();
    if candidates.is_empty() {
        return;
    }
    let password = password_among(vocabulary, facts);
    let reaches_web = facts.iter().any(|stated| matches!(&stated.fact, Fact::Endpoint(endpoint) if endpoint.scheme.starts_with("http")));
    let mut keys = Vec::new();
    for (stated, user) in candidates {
        // Outside Basic authentication, a GUID is the id of an application.
        let is_sent = sends_credentials || (reaches_web && !is_guid(user.value.expose()));
        if is_key(vocabulary, user.value.expose(), password, is_sent) {
            let key = Setting { keyword: KEYWORD.into(), is_late: true, ..user.clone() };
            keys.push(Stated { span: stated.span, fact: Fact::Setting(key) });
        }
    }
    if !keys.is_empty() && password == Password::Dummy {
        clear_passwords(vocabulary, facts);
    }
    facts.append(&mut keys);
}

fn settings(facts: &[Stated]) -> impl Iterator<Item = (&Stated, &Setting)> {
    facts.iter().filter_map(|stated| match &stated.fact {
        Fact::Setting(setting) => Some((stated, setting)),
        _ => None,
    })
}

fn password_among(vocabulary: &Vocabulary, facts: &[Stated]) -> Password {
    let passwords = settings(facts)
        .filter(|(_, setting)| vocabulary.keys.login_password.contains(&setting.keyword));
    let kinds: Vec<_> =
        passwords.map(|(_, setting)| Password::of(vocabulary, setting.value.expose())).collect();
    [Password::Real, Password::Dummy]
        .into_iter()
        .find(|kind| kinds.contains(kind))
        .unwrap_or(Password::Missing)
}

fn clear_passwords(vocabulary: &Vocabulary, facts: &mut [Stated]) {
    for stated in facts {
        if let Fact::Setting(setting) = &mut stated.fact
            && vocabulary.keys.login_password.contains(&setting.keyword)
        {
            setting.value = Secret::new("");
        }
    }
}
