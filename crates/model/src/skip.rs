//! What could not be read, and why.

use std::borrow::Cow;
use std::io;

use crate::Location;

named_enum! {
    SkipKind {
        /// Damaged, over a limit, or an I/O error.
        Unreadable = "unreadable",
        /// Intact, but closed to us.
        Opaque = "opaque",
    }
}

/// Why something was not read in full. The reason never quotes the scanned content.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skip {
    pub kind: SkipKind,
    pub reason: Cow<'static, str>,
}

impl Skip {
    pub fn unreadable(reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kind: SkipKind::Unreadable, reason: reason.into() }
    }

    pub fn opaque(reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kind: SkipKind::Opaque, reason: reason.into() }
    }
}

impl std::fmt::Display for Skip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Skip {}

impl From<Skip> for io::Error {
    fn from(skip: Skip) -> Self {
        Self::other(skip)
    }
}

impl From<io::Error> for Skip {
    /// Keeps our own wording and the system's. A library's message may quote the input.
    fn from(error: io::Error) -> Self {
        if let Some(skip) = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) {
            skip.clone()
        } else if error.raw_os_error().is_some() {
            Self::unreadable(error.to_string())
        } else if error.kind() == io::ErrorKind::UnexpectedEof {
            Self::unreadable("the data is cut off")
        } else {
            Self::unreadable("the data is corrupt")
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skipped {
    pub location: Location,
    pub skip: Skip,
}
