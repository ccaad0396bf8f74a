//! Member names, which older tools wrote in the code page of their machine.

use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use compact_str::CompactString;

/// The ZIP default, code page 437, has its accented letters here, where Windows-1252 has
/// punctuation.
const CP437_LETTERS: RangeInclusive<u8> = 0x80..=0xA5;
/// So many bytes in a row, of which all but one are not ASCII, mean a script other than Latin.
const FOREIGN_RUN: usize = 4;

/// The name as text, with forward slashes.
pub(crate) fn decode(bytes: &[u8]) -> CompactString {
    let name = str::from_utf8(bytes).map_or_else(|_| legacy(bytes).into(), CompactString::new);
    if name.contains('\\') { name.replace('\\', "/").into() } else { name }
}

fn legacy(bytes: &[u8]) -> String {
    let is_foreign = |run: &[u8]| run.iter().filter(|byte| byte.is_ascii()).count() <= 1;
    if bytes.windows(FOREIGN_RUN).any(is_foreign) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        if encoding != encoding_rs::WINDOWS_1252 {
            return encoding.decode_without_bom_handling(bytes).0.into_owned();
        }
    }
    if bytes.iter().any(|byte| CP437_LETTERS.contains(byte)) {
        oem_cp::decode_string_complete_table(bytes, &oem_cp::code_table::DECODING_TABLE_CP437)
    } else {
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
    }
}

#[test]
fn legacy_names_are_read_in_their_code_page() {
    assert_eq!(decode(b"a\\B\x81ro.odc"), "a/Büro.odc");
    assert_eq!(decode(b"B\xFCro.odc"), "Büro.odc");
    for (encoding, name) in [
        (encoding_rs::IBM866, "Отчет по продажам.odc"),
        (encoding_rs::SHIFT_JIS, "データ接続の一覧表.odc"),
    ] {
        assert_eq!(decode(&encoding.encode(name).0), name);
    }
}
