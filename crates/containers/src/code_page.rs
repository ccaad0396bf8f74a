//! Text in the code pages of Windows and of its console.

use encoding_rs::{Encoding, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

/// The console's pages, the most widespread first; then those that Windows uses elsewhere too.
const CONSOLE_PAGES: [u16; 14] =
    [850, 437, 852, 866, 857, 737, 775, 855, 860, 861, 862, 863, 865, 720];
const WINDOWS_PAGES: [u16; 9] = [1252, 1250, 1251, 932, 936, 949, 950, 874, 1258];

/// A page that is not known is taken for the Western one.
pub(crate) fn encoding(page: u16) -> &'static Encoding {
    codepage::to_encoding(page).unwrap_or(WINDOWS_1252)
}

/// The bytes as text.
pub fn decode(bytes: &[u8], page: u16) -> String {
    encoding(page).decode_without_bom_handling(bytes).0.into_owned()
}

/// The bytes as text in each page that they may be in, for a caller who can tell the right one.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let tables = CONSOLE_PAGES.iter().filter_map(|page| DECODING_TABLE_CP_MAP.get(page));
    let of_console = tables.map(|table| table.decode_string_lossy(bytes));
    of_console.chain(WINDOWS_PAGES.iter().map(|&page| decode(bytes, page)))
}
