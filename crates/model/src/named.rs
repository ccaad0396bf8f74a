//! Enums whose variants have a fixed spelling in rules, reports and on the command line.

use strum::{VariantArray, VariantNames};

/// Reads and writes the spellings that `strum` derives.
pub trait Named: Copy + VariantArray + VariantNames + Into<&'static str> {
    /// Every variant.
    const ALL: &'static [Self] = <Self as VariantArray>::VARIANTS;
    /// Every spelling.
    const NAMES: &'static [&'static str] = <Self as VariantNames>::VARIANTS;

    /// How users spell this variant.
    fn as_str(self) -> &'static str {
        self.into()
    }

    /// The variant spelt so, in any letter case. The error lists the spellings.
    fn from_name(name: &str) -> Result<Self, String> {
        let found =
            Self::ALL.iter().find(|variant| variant.as_str().eq_ignore_ascii_case(name.trim()));
        found.copied().ok_or_else(|| format!("expected one of: {}", Self::NAMES.join(", ")))
    }
}

impl<T: Copy + VariantArray + VariantNames + Into<&'static str>> Named for T {}
