//! The type of whatever a report says about a file's content.

use std::fmt;
use std::ops::Deref;

use compact_str::{CompactString, format_compact};

/// Text that holds no secret, and so may be printed. It is made from connlint's own words, or by
/// a [`Gate`](crate::Gate).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shown(pub(crate) CompactString);

impl Shown {
    /// Words of connlint or of a rule file. Nothing from a scanned file may come this way.
    pub fn own_words(words: &str) -> Self {
        Self(words.into())
    }

    /// Text of an earlier report, which passed the gate when that was written.
    pub fn reported(text: String) -> Self {
        Self(text.into())
    }

    /// Such as `connection "Ledger"`.
    pub fn labelled(noun: &'static str, name: Option<&Self>) -> Self {
        Self(name.map_or_else(|| noun.into(), |name| format_compact!("{noun} \"{name}\"")))
    }

    /// The same label with another name, if it has the name `old`.
    pub fn renamed(&self, old: &str, new: &Self) -> Option<Self> {
        let noun = self.0.strip_suffix(&format!("\"{old}\""))?;
        Some(Self(format_compact!("{noun}\"{new}\"")))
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
