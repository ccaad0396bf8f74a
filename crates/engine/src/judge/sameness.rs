//! What makes two matches of a rule one problem. It never depends on the wording of a message.

use std::hash::Hash;

use connlint_model::{Account, Origin, Secret, Setting};
use connlint_source::{Offset, PartId, Span};
use foldhash::HashMap;

use super::unit::File;

/// A reason to count two matches as one problem. A named item is the same in every part, because
/// a file may hold several copies of a query.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sameness {
    /// A secret at one place, however many queries use it.
    Literal { part: PartId, start: Offset, secret: Id },
    /// A secret that one item states twice, as Word and Excel do with a connection string.
    Restated { item: Id, secret: Id, account: Id, origin: Origin, commented: bool },
    /// A secret of one item, which counts as the same in another part, or in a place that is read
    /// late, such as the query's name.
    OfItem { item: Id, secret: Id },
    /// A secret anywhere in the unit, which counts as the same only in a cache.
    OfUnit { secret: Id },
    /// No secret: the same `[[match]]` with the same values of its `per` fields.
    Fields { item: Id, values: Id },
}

/// Stands for a longer value in a key. A secret has four keys, and with the values themselves in
/// them, the table of a large file would outgrow the processor's cache.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(usize);

/// Gives equal values the same [`Id`].
struct Ids<T>(HashMap<T, Id>);

impl<T> Default for Ids<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T: Eq + Hash> Ids<T> {
    fn of(&mut self, value: T) -> Id {
        let next = Id(self.0.len());
        *self.0.entry(value).or_insert(next)
    }
}

/// The matches so far.
#[derive(Default)]
pub(super) struct Seen<'a> {
    scopes: Ids<(&'a str, File<'a>)>,
    items: Ids<(Secret, Option<usize>)>,
    secrets: Ids<&'a Secret>,
    accounts: Ids<Account>,
    values: Ids<Secret>,
    /// The index of the first finding with each scope and sameness.
    first: HashMap<(Id, Sameness), usize>,
}

impl<'a> Seen<'a> {
    /// Only the matches of one rule in one file can be the same.
    pub fn scope(&mut self, rule: &'a str, file: File<'a>) -> Id {
        self.scopes.of((rule, file))
    }

    /// The item with this label. With its `unnamed_index`, it is only the same as itself.
    pub fn item(&mut self, label: &Secret, unnamed_index: Option<usize>) -> Id {
        self.items.of((label.clone(), unnamed_index))
    }

    /// The samenesses of a secret that is matched at `span`, the closest first.
    pub fn of_secret(
        &mut self,
        setting: &'a Setting,
        span: Span,
        item: Id,
        account: &Account,
    ) -> [Sameness; 4] {
        let Setting { origin, commented, .. } = *setting;
        let Span { part, start, .. } = setting.sources.first().copied().unwrap_or(span);
        let secret = self.secrets.of(&setting.value);
        let account = self.accounts.of(account.clone());
        [
            Sameness::Literal { part, start, secret },
            Sameness::Restated { item, secret, account, origin, commented },
            Sameness::OfItem { item, secret },
            Sameness::OfUnit { secret },
        ]
    }

    /// The sameness of a match that is no secret.
    pub fn of_fields(&mut self, item: Id, values: &Secret) -> Sameness {
        Sameness::Fields { item, values: self.values.of(values.clone()) }
    }

    /// The index of the first finding with this sameness.
    pub fn first(&self, scope: Id, sameness: Sameness) -> Option<usize> {
        self.first.get(&(scope, sameness)).copied()
    }

    /// Notes that the finding at `index` has this sameness.
    pub fn add(&mut self, scope: Id, sameness: Sameness, index: usize) {
        self.first.entry((scope, sameness)).or_insert(index);
    }
}
