//! A value that an error can point at.

use serde::{Deserialize, Deserializer};
use toml::Spanned;

/// A value, and where it stands in its TOML file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Located<T> {
    /// As it is written.
    pub value: T,
    /// In bytes. A [packed](crate::RuleFile::packed) file has no places, and no errors.
    pub(crate) start: usize,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Located<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let is_toml = deserializer.is_human_readable();
        if !is_toml {
            return Ok(Self { value: T::deserialize(deserializer)?, start: 0 });
        }
        let spanned = Spanned::<T>::deserialize(deserializer)?;
        Ok(Self { start: spanned.span().start, value: spanned.into_inner() })
    }
}
