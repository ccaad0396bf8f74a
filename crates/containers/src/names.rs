//! Member names, which older tools wrote in the code page of their machine.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// The name as text, with forward slashes.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let name = str::from_utf8(bytes).map_or_else(|_| legacy(bytes), str::to_owned);
    if name.contains('\\') { name.replace('\\', "/") } else { name }
}

fn legacy(bytes: &[u8]) -> String {
    // Runs of non-ASCII bytes mean a script other than Latin, and give enough to guess from.
    if bytes.windows(4).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() >= 3) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        if encoding != encoding_rs::WINDOWS_1252 {
            return encoding.decode_without_bom_handling(bytes).0.into_owned();
        }
    }
    // The ZIP default, code page 437, has its letters where Windows-1252 has punctuation.
    if bytes.iter().any(|byte| (0x80..=0xA5).contains(byte)) {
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
