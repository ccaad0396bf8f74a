//! Base64 (RFC 4648), as files really hold it.

use ::base64::Engine;
use ::base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &::base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// So many digits spell so many bytes. One digit alone spells none.
pub(crate) const GROUP_DIGITS: usize = 4;
pub(crate) const GROUP_BYTES: usize = 3;

/// The result of [`decode`].
#[derive(Debug, PartialEq, Eq)]
pub struct Decoded {
    /// All the bytes, or those before the damage.
    pub bytes: Vec<u8>,
    /// False where the text holds, or ends in, something that is not base64.
    pub is_whole: bool,
}

/// Decodes across white space, with or without padding.
pub fn decode(text: &str) -> Decoded {
    if let Ok(bytes) = LENIENT.decode(text) {
        return Decoded { bytes, is_whole: true };
    }
    let compact: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let length = compact.iter().take_while(|&&byte| is_digit(byte)).count();
    let (mut digits, rest) = compact.split_at(length);
    let has_lone_digit = length % GROUP_DIGITS == 1;
    if has_lone_digit {
        digits = &digits[..length - 1];
    }
    Decoded {
        bytes: LENIENT.decode(digits).unwrap_or_default(),
        is_whole: !has_lone_digit && rest.iter().all(|&byte| byte == b'='),
    }
}

/// Encodes on one line, with padding.
pub fn encode(bytes: &[u8]) -> String {
    LENIENT.encode(bytes)
}

fn is_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')
}

#[test]
fn damaged_base64_gives_what_came_before() {
    assert_eq!(decode("YW Jj\nZA=="), Decoded { bytes: b"abcd".to_vec(), is_whole: true });
    assert_eq!(decode("YWJj!ZA"), Decoded { bytes: b"abc".to_vec(), is_whole: false });
}
