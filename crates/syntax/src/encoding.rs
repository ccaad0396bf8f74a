//! Bytes to text, for files as they are really saved; and base64.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by byte-order mark, else by what the bytes are. A declared encoding only chooses
/// among code pages, because editors convert a file and leave its declaration behind.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_with(bytes, narrow)
}

/// Like [`decode`] without the search for a code page, for when only ASCII matters.
pub fn decode_roughly(bytes: &[u8]) -> Cow<'_, str> {
    decode_with(bytes, |bytes| {
        str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
    })
}

fn decode_with(bytes: &[u8], narrow: fn(&[u8]) -> Cow<'_, str>) -> Cow<'_, str> {
    let wide = |encoding: &'static Encoding, bytes| encoding.decode_without_bom_handling(bytes).0;
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => without_marks(wide(UTF_16LE, rest)),
        [0xFE, 0xFF, rest @ ..] => without_marks(wide(UTF_16BE, rest)),
        [0xEF, 0xBB, 0xBF, rest @ ..] => without_marks(narrow(rest)),
        _ => unmarked_utf16(bytes).map_or_else(|| narrow(bytes), |encoding| wide(encoding, bytes)),
    }
}

pub fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok() && unmarked_utf16(bytes).is_none()
}

/// Tools that convert a file sometimes add a second mark.
fn without_marks(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.starts_with('\u{FEFF}') {
        text.trim_start_matches('\u{FEFF}').to_owned().into()
    } else {
        text
    }
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let character = |&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// Markup and keywords are ASCII, so UTF-16 shows as a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(256)].as_chunks::<2>().0;
    let ascii = |low: usize| units.iter().filter(|u| u[low] != 0 && u[1 - low] == 0).count();
    let (little, big) = (ascii(0), ascii(1));
    let encoding = if little > big { UTF_16LE } else { UTF_16BE };
    (little.abs_diff(big) * 3 > units.len()).then_some(encoding)
}

fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= 2 * invalid || (valid, invalid) == (1, 1) {
        return String::from_utf8_lossy(bytes);
    }
    declared(bytes).unwrap_or_else(|| guessed(bytes)).decode_without_bom_handling(bytes).0
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(1024)].to_ascii_lowercase();
    let after = |key: &[u8]| Some(memchr::memmem::find(&head, key)? + key.len());
    let rest = &head[after(b"encoding=").or_else(|| after(b"charset="))?..];
    let mut words = rest.split(|&b| !b.is_ascii_alphanumeric() && b != b'-' && b != b'_');
    let encoding = Encoding::for_label_no_replacement(words.find(|word| !word.is_empty())?)?;
    (encoding.output_encoding() != encoding_rs::UTF_8).then_some(encoding)
}

/// Western text has its accented letters one or two at a time, too few to guess from.
fn guessed(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0)..];
    let sample = &sample[..sample.len().min(16 * 1024)];
    if !sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Decodes base64 across white space, with or without padding. The flag is false where the
/// text ends in, or holds, something that is not base64; the bytes are what came before.
pub fn base64(text: &str) -> (Vec<u8>, bool) {
    const LENIENT: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_allow_trailing_bits(true)
            .with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    if let Ok(bytes) = LENIENT.decode(text) {
        return (bytes, true);
    }
    let mut digits: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let valid =
        digits.iter().take_while(|b| b.is_ascii_alphanumeric() || b"+/".contains(b)).count();
    let whole = digits[valid..].iter().all(|&byte| byte == b'=') && valid % 4 != 1;
    digits.truncate(valid - usize::from(valid % 4 == 1));
    (LENIENT.decode(digits).unwrap_or_default(), whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_read_in_either_order_with_or_without_a_mark() {
        for text in ["<a>Büro</a>", "\u{FEFF}<a>Büro</a>"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes), "<a>Büro</a>");
            }
        }
    }

    #[test]
    fn the_bytes_outrank_a_wrong_declaration() {
        assert!(decode(b"<?xml encoding='utf-8'?>B\xFCro").ends_with("Büro"));
        assert!(decode("<?xml encoding='windows-1252'?>Büro".as_bytes()).ends_with("Büro"));
        assert!(decode(b"<?xml encoding='utf-16'?>B\xFCro").ends_with("Büro"));
    }

    #[test]
    fn code_pages_are_taken_from_the_declaration_or_guessed() {
        assert!(decode(b"<?xml encoding='windows-1250'?>\xB3").ends_with('ł'));
        let russian = "Name=Отчёт по продажам за год";
        assert_eq!(decode(&encoding_rs::WINDOWS_1251.encode(russian).0), russian);
    }

    #[test]
    fn damaged_base64_gives_what_came_before() {
        assert_eq!(base64("YW Jj\nZA=="), (b"abcd".to_vec(), true));
        assert_eq!(base64("YWJj!ZA"), (b"abc".to_vec(), false));
    }
}
