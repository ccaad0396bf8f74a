//! What could not be read, and why.

use std::borrow::Cow;
use std::{fmt, io};

use strum::{Display, IntoStaticStr, VariantArray, VariantNames};

use crate::secret::Secret;

/// Why something was not read, which decides the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum SkipKind {
    /// Damaged, over a limit, or an I/O error.
    Unreadable,
    /// Intact, but closed to us.
    Opaque,
}

/// Why something was not read in full. The reason never quotes the scanned content. A name from
/// the file is kept apart, and only the [`Gate`](crate::Gate) can put it in front.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skip {
    /// Whether it is damaged or closed.
    pub kind: SkipKind,
    reason: Cow<'static, str>,
    subject: Option<(&'static str, Secret)>,
}

impl Skip {
    /// For what is damaged or over a limit.
    pub fn unreadable(reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kind: SkipKind::Unreadable, reason: reason.into(), subject: None }
    }

    /// For what is intact, but encrypted or in a format that connlint cannot open.
    pub fn opaque(reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kind: SkipKind::Opaque, reason: reason.into(), subject: None }
    }

    /// Names the item that the reason goes on to speak of, as in `query "Sales" is too deep`.
    pub fn about(self, noun: &'static str, name: &str) -> Self {
        Self { subject: Some((noun, Secret::new(name))), ..self }
    }

    pub(crate) fn subject(&self) -> Option<(&'static str, &str)> {
        self.subject.as_ref().map(|(noun, name)| (*noun, name.expose()))
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
