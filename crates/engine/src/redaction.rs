//! Keeps a file's secrets out of the names that its findings print.

use connlint_model::{Connection, MASK, label};

/// A shorter secret turns up in names by chance, and masking them would point at it.
const SHORTEST: usize = 6;
/// How much of a name that was cut short is searched for a secret that crosses the cut.
const SEARCHED: usize = 1024;

/// Sorted, and none starts with another, so only one can start at a given place in a name.
pub(crate) struct Redaction<'a>(Vec<&'a str>);

impl<'a> Redaction<'a> {
    pub fn new(secrets: impl Iterator<Item = &'a str>) -> Self {
        let mut secrets: Vec<_> =
            secrets.map(str::trim).filter(|secret| secret.len() >= SHORTEST).collect();
        secrets.sort_unstable();
        secrets.dedup_by(|later, earlier| later.starts_with(*earlier));
        Self(secrets)
    }

    /// The name as a [`label`], or the mask if it holds a secret.
    pub fn show(&self, name: &str) -> String {
        let shown = label(name);
        let searched = if shown.ends_with('…') { name } else { &shown };
        let starts_with_secret = |rest: &str| {
            self.0[..self.0.partition_point(|secret| *secret <= rest)]
                .last()
                .is_some_and(|secret| rest.starts_with(secret))
        };
        let mut starts = searched.char_indices().take(SEARCHED);
        if !self.0.is_empty() && starts.any(|(at, _)| starts_with_secret(&searched[at..])) {
            MASK.into()
        } else {
            shown
        }
    }

    pub fn connection(&self, connection: &Connection) -> Connection {
        let show = |name: &Option<String>| name.as_deref().map(|name| self.show(name));
        Connection {
            name: show(&connection.name),
            provider: show(&connection.provider),
            server: show(&connection.server),
            database: show(&connection.database),
            user: show(&connection.user),
            sso_app_id: show(&connection.sso_app_id),
            query: show(&connection.query),
            ..*connection
        }
    }
}

#[test]
fn a_name_that_holds_a_secret_is_masked_whole() {
    let redaction = Redaction::new(["Tq7vB2x", "Tq7vB2xLong", "QUJDREVG==", "sa"].into_iter());
    assert_eq!(redaction.show("old Tq7vB2x!"), MASK);
    assert_eq!(redaction.show("key QUJDREVG=="), MASK);
    assert_eq!(redaction.show("sales on Tq7v"), "sales on Tq7v");
}
