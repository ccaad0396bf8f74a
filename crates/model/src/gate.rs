//! The one way from a scanned file to an output.
//!
//! Whatever a report says about a file's content has the type [`Shown`]. That is made from
//! connlint's own words, or by a [`Gate`] that knows the file's secrets.

use std::fmt;
use std::ops::Deref;

use crate::secret::{MASK, Secret};
use crate::skip::Skip;

/// A longer name is cut, in characters.
const LONGEST_NAME: usize = 160;
/// A shorter secret turns up in names by chance, and masking them would point at it.
const SHORTEST_MASKED: usize = 6;
/// How much of a name that was cut short is searched for a secret that crosses the cut.
const SEARCHED_BEYOND_CUT: usize = 1024;
const CUT_MARK: char = '…';

/// Text that holds no secret, and so may be printed.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shown(String);

impl Shown {
    /// Words of connlint or of a rule file. Nothing from a scanned file may come this way.
    pub fn own_words(words: &str) -> Self {
        Self(words.to_owned())
    }

    /// Such as `connection "Ledger"`.
    pub fn labelled(noun: &'static str, name: Option<&Self>) -> Self {
        Self(name.map_or_else(|| noun.to_owned(), |name| format!("{noun} \"{name}\"")))
    }

    /// The same label with another name, if it has the name `old`.
    pub fn renamed(&self, old: &str, new: &Self) -> Option<Self> {
        let noun = self.0.strip_suffix(&format!("\"{old}\""))?;
        Some(Self(format!("{noun}\"{new}\"")))
    }

    /// Appends what has passed the gate already.
    pub fn push(&mut self, more: &Self) {
        self.0.push_str(more);
    }

    /// Appends words that are written in connlint's source.
    pub fn push_words(&mut self, words: &'static str) {
        self.0.push_str(words);
    }
}

impl Deref for Shown {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// Keeps one unit's secrets out of everything that is said about it. The default gate is for a
/// file in which none was found.
#[derive(Debug, Default)]
pub struct Gate {
    /// Sorted, and none starts with another, so only one can start at a given place in a name.
    secrets: Vec<Secret>,
}

impl Gate {
    /// A gate that masks any name which holds one of these.
    pub fn new<'a>(secrets: impl Iterator<Item = &'a Secret>) -> Self {
        let trimmed = secrets.map(|secret| secret.expose().trim());
        let mut secrets: Vec<_> =
            trimmed.filter(|secret| secret.len() >= SHORTEST_MASKED).collect();
        secrets.sort_unstable();
        secrets.dedup_by(|later, earlier| later.starts_with(*earlier));
        Self { secrets: secrets.into_iter().map(Secret::new).collect() }
    }

    /// Whether it has no secret to keep out.
    pub fn is_default(&self) -> bool {
        self.secrets.is_empty()
    }

    /// A name, host, account or key. It loses the places where a credential can hide in one, and
    /// is masked whole if it holds a secret.
    pub fn name(&self, name: &str) -> Shown {
        let short = without_credentials(name);
        let searched = if short.ends_with(CUT_MARK) { name } else { &short };
        Shown(if self.holds_secret(searched) { MASK.into() } else { short })
    }

    /// Why something was not read.
    pub fn reason(&self, skip: &Skip) -> Shown {
        let Some((noun, name)) = skip.subject() else { return Shown(skip.to_string()) };
        Shown(format!("{} {skip}", Shown::labelled(noun, Some(&self.name(name)))))
    }

    fn holds_secret(&self, text: &str) -> bool {
        let mut starts = text.char_indices().take(SEARCHED_BEYOND_CUT);
        !self.is_default() && starts.any(|(at, _)| self.starts_with_secret(&text[at..]))
    }

    fn starts_with_secret(&self, text: &str) -> bool {
        let not_after = self.secrets.partition_point(|secret| secret.expose() <= text);
        self.secrets[..not_after].last().is_some_and(|secret| text.starts_with(secret.expose()))
    }
}

/// The name without a URL's account, path and query, and without whatever follows an `=`.
fn without_credentials(name: &str) -> String {
    let name = name.trim();
    let mut short = match name.split_once("://") {
        Some((scheme, rest)) => {
            let after_account = rest.rsplit('@').next().unwrap_or_default();
            let host = after_account.split(['/', '?', '#', ';', '\\']).next().unwrap_or_default();
            format!("{scheme}://{host}")
        }
        None => name.to_owned(),
    };
    let too_long = short.char_indices().nth(LONGEST_NAME).map(|(at, _)| at);
    if let Some(end) = short.find('=').into_iter().chain(too_long).min() {
        short.truncate(end);
        short.push(CUT_MARK);
    }
    short
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gate(secrets: &[&str]) -> Gate {
        Gate::new(secrets.iter().copied().map(Secret::new).collect::<Vec<_>>().iter())
    }

    #[test]
    fn a_name_loses_the_places_where_credentials_hide() {
        let shown = |name| Gate::default().name(name).to_string();
        assert_eq!(shown("https://u:p/w@host/hook/abc?key=1"), "https://host");
        assert_eq!(shown("db7 Password=x"), "db7 Password…");
        assert_eq!(shown(" Ledger 2024 "), "Ledger 2024");
    }

    #[test]
    fn a_name_that_holds_a_secret_is_masked_whole() {
        let gate = gate(&["Tq7vB2x", "Tq7vB2xLong", "QUJDREVG==", "sa"]);
        assert_eq!(&*gate.name("old Tq7vB2x!"), MASK);
        assert_eq!(&*gate.name("key QUJDREVG=="), MASK);
        assert_eq!(&*gate.name("sales on Tq7v"), "sales on Tq7v");
    }

    #[test]
    fn the_name_in_a_reason_is_masked_like_any_other() {
        let skip = Skip::unreadable("is too deep").about("query", "Tq7vB2x");
        assert_eq!(&*gate(&["Tq7vB2x"]).reason(&skip), "query \"********\" is too deep");
        assert_eq!(skip.to_string(), "is too deep");
    }
}
