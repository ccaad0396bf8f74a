//! Text that must never be printed.

use compact_str::CompactString;

/// What reports show in place of a secret, whatever its length.
pub const MASK: &str = "********";

/// A value from a scanned file. It can be compared, but has no `Display` and no `Serialize`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Secret(CompactString);

impl Secret {
    /// Wraps text that may be a secret.
    pub fn new(text: &str) -> Self {
        Self(text.into())
    }

    /// The text itself, for matching. Nothing in the report crate calls this.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(MASK)
    }
}

#[test]
fn debug_output_is_masked() {
    assert_eq!(format!("{:?}", Secret::new("Tq7v")), MASK);
}
