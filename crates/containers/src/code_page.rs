//! Text in the Windows code page that its container names by number.

use encoding_rs::{Encoding, WINDOWS_1252};

/// A page that is not known is taken for the Western one.
pub(crate) fn encoding(page: u16) -> &'static Encoding {
    codepage::to_encoding(page).unwrap_or(WINDOWS_1252)
}

/// The bytes as text.
pub fn decode(bytes: &[u8], page: u16) -> String {
    encoding(page).decode_without_bom_handling(bytes).0.into_owned()
}
