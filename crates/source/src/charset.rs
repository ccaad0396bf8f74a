//! Bytes to text and back, for files as they are really saved.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{CoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes are looked at to tell UTF-16 that has no byte-order mark.
const UTF16_SAMPLE: usize = 256;
/// In UTF-16, more than one unit in this many is ASCII, because markup and keywords are.
const UNITS_PER_ASCII_UNIT: usize = 3;
/// A declaration of the encoding stands within this many bytes of the start.
const DECLARATION_REACH: usize = 1024;
/// How many bytes a code page is guessed from.
const GUESS_SAMPLE: usize = 16 * 1024;
/// Western text has its accented letters one or two at a time, too few to guess from.
const SHORTEST_FOREIGN_RUN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, UTF-16 or a code page.
    Standard(&'static encoding_rs::Encoding),
    Utf32Le,
    Utf32Be,
}

/// UTF-32 comes first, because its mark starts with that of UTF-16.
const BYTE_ORDER_MARKS: [(&[u8], Encoding); 5] = [
    (b"\xFF\xFE\0\0", Encoding::Utf32Le),
    (b"\0\0\xFE\xFF", Encoding::Utf32Be),
    (b"\xFF\xFE", Encoding::Standard(UTF_16LE)),
    (b"\xFE\xFF", Encoding::Standard(UTF_16BE)),
    (b"\xEF\xBB\xBF", Encoding::Standard(UTF_8)),
];

/// How one file's text is saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    encoding: Encoding,
    /// The bytes of byte-order marks at the start.
    mark_length: usize,
}

/// The result of [`Charset::decode`].
pub struct Decoded<'a> {
    /// Without byte-order marks.
    pub text: Cow<'a, str>,
    /// Whether bytes that spell no character were replaced, so the file cannot be written back.
    pub is_lossy: bool,
}

impl Charset {
    /// Goes by the byte-order mark, else by what the bytes are. A declared encoding only chooses
    /// among code pages, because editors convert a file and leave its declaration behind.
    pub fn detect(bytes: &[u8]) -> Self {
        let mut charset = Self::detect_unicode(bytes);
        let body = &bytes[charset.mark_length..];
        if charset.is_utf8() && !is_mostly_utf8(body) {
            let code_page = declared_code_page(body).unwrap_or_else(|| guessed_code_page(body));
            charset.encoding = Encoding::Standard(code_page);
        }
        charset
    }

    /// Like [`detect`](Self::detect), but takes any code page for UTF-8. That is quicker, and
    /// enough where only ASCII matters.
    pub fn detect_unicode(bytes: &[u8]) -> Self {
        let marked = BYTE_ORDER_MARKS.into_iter().find(|(mark, _)| bytes.starts_with(mark));
        if let Some((mark, encoding)) = marked {
            // Tools that convert a file sometimes add a second mark.
            let marks = bytes.chunks(mark.len()).take_while(|chunk| *chunk == mark).count();
            return Self { encoding, mark_length: marks * mark.len() };
        }
        let encoding = unmarked_utf16(bytes).unwrap_or(UTF_8);
        Self { encoding: Encoding::Standard(encoding), mark_length: 0 }
    }

    /// Whether it is UTF-8, with or without a mark.
    pub fn is_utf8(self) -> bool {
        self.encoding == Encoding::Standard(UTF_8)
    }

    /// The encoding as `encoding_rs` has it, for decoding a stream. It does not know UTF-32.
    pub fn standard(self) -> Option<&'static encoding_rs::Encoding> {
        match self.encoding {
            Encoding::Standard(encoding) => Some(encoding),
            Encoding::Utf32Le | Encoding::Utf32Be => None,
        }
    }

    /// The text of the file that this charset was detected in.
    pub fn decode(self, bytes: &[u8]) -> Decoded<'_> {
        let body = &bytes[self.mark_length..];
        match self.encoding {
            Encoding::Standard(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => {
                decode_utf16(body, encoding)
            }
            Encoding::Standard(encoding) => {
                let (text, is_lossy) = encoding.decode_without_bom_handling(body);
                Decoded { text, is_lossy }
            }
            Encoding::Utf32Le => decode_utf32(body, u32::from_le_bytes),
            Encoding::Utf32Be => decode_utf32(body, u32::from_be_bytes),
        }
    }

    /// `text`, saved as `original` is and behind the same marks. `None` if a code page lacks one
    /// of its characters.
    pub fn encode(self, original: &[u8], text: &str) -> Option<Vec<u8>> {
        let mut bytes = original[..self.mark_length].to_vec();
        let code_points = text.chars().map(u32::from);
        match self.encoding {
            Encoding::Utf32Le => bytes.extend(code_points.flat_map(u32::to_le_bytes)),
            Encoding::Utf32Be => bytes.extend(code_points.flat_map(u32::to_be_bytes)),
            Encoding::Standard(encoding) if encoding == UTF_16LE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
            }
            Encoding::Standard(encoding) if encoding == UTF_16BE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
            }
            Encoding::Standard(encoding) => {
                let (body, _, lacks_a_character) = encoding.encode(text);
                if lacks_a_character {
                    return None;
                }
                bytes.extend_from_slice(&body);
            }
        }
        Some(bytes)
    }
}

/// The text of a file, however it was saved.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    Charset::detect(bytes).decode(bytes).text
}

/// The text of a file, for when only its ASCII matters.
pub fn decode_roughly(bytes: &[u8]) -> Cow<'_, str> {
    Charset::detect_unicode(bytes).decode(bytes).text
}

/// Whether the bytes are UTF-8 throughout, as some specifications demand.
pub fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok() && unmarked_utf16(bytes).is_none()
}

/// Whether the bytes open with a byte-order mark of any encoding.
pub fn has_mark(bytes: &[u8]) -> bool {
    BYTE_ORDER_MARKS.iter().any(|(mark, _)| bytes.starts_with(mark))
}

/// It makes room for ASCII, and more as needed. By itself, `encoding_rs` would make room for the
/// longest characters and write to every page of that, which is three times as much.
fn decode_utf16(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Decoded<'static> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    let mut is_lossy = false;
    let mut rest = bytes;
    loop {
        text.reserve_exact(rest.len() / size_of::<u16>() + char::MAX_LEN_UTF8);
        let (result, read, has_replaced) = decoder.decode_to_string(rest, &mut text, true);
        is_lossy |= has_replaced;
        rest = &rest[read..];
        if result == CoderResult::InputEmpty {
            return Decoded { text: text.into(), is_lossy };
        }
    }
}

fn decode_utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Decoded<'static> {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&unit| char::from_u32(read(unit)));
    Decoded {
        is_lossy: !rest.is_empty() || characters.clone().any(|c| c.is_none()),
        text: characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
    }
}

/// ASCII in UTF-16 shows as a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let sample = &bytes[..bytes.len().min(UTF16_SAMPLE)];
    memchr::memchr(0, sample)?;
    let (units, _) = sample.as_chunks::<2>();
    let little = units.iter().filter(|unit| matches!(unit, [1..=u8::MAX, 0])).count();
    let big = units.iter().filter(|unit| matches!(unit, [0, 1..=u8::MAX])).count();
    let is_utf16 = little.abs_diff(big) * UNITS_PER_ASCII_UNIT > units.len();
    is_utf16.then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// A code page hardly ever forms a valid sequence by chance, so a few bad bytes among many valid
/// sequences are damage to UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= 2 * invalid || (valid == 1 && invalid == 1)
}

/// The code page in XML's `encoding="…"` or HTML's `charset=…`.
fn declared_code_page(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_REACH)]);
    let head = head.to_ascii_lowercase();
    let (_, rest) = head.split_once("encoding=").or_else(|| head.split_once("charset="))?;
    let mut words = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
    let label = words.find(|word| !word.is_empty())?;
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

fn guessed_code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let first_foreign = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let sample = &bytes[first_foreign..bytes.len().min(first_foreign + GUESS_SAMPLE)];
    let is_foreign = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii());
    if !sample.windows(SHORTEST_FOREIGN_RUN).any(is_foreign) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_read_in_either_order_with_or_without_a_mark() {
        for text in ["<a>Büro</a>", "\u{FEFF}<a>Büro</a>", "\u{FEFF}\u{FEFF}<a>Büro</a>"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes), "<a>Büro</a>");
                assert_eq!(Charset::detect(&bytes).encode(&bytes, "<a>Büro</a>").unwrap(), bytes);
            }
        }
    }

    #[test]
    fn utf16_that_outgrows_its_room_or_is_cut_anywhere_is_decoded_as_in_one_go() {
        let text = "a売上🔑é".repeat(20);
        let units = text.encode_utf16().chain([0xD800, 0xD800, 0x61, 0xDC00]);
        let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
        for length in 0..=bytes.len() {
            let Decoded { text, is_lossy } = decode_utf16(&bytes[..length], UTF_16LE);
            assert_eq!((text, is_lossy), UTF_16LE.decode_without_bom_handling(&bytes[..length]));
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
    fn a_code_page_refuses_a_character_that_it_lacks() {
        let charset = Charset::detect(b"B\xFCro");
        assert_eq!(charset.encode(b"B\xFCro", "Tür").unwrap(), b"T\xFCr");
        assert_eq!(charset.encode(b"B\xFCro", "Жук"), None);
    }
}
