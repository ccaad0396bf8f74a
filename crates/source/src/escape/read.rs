//! Reads one escape sequence at a time.

use super::Escape;

/// `&#x10FFFF;` and a few leading zeros.
const LONGEST_REFERENCE: usize = 12;
/// How far a `#(` is followed to its `)`.
const LONGEST_M_ESCAPE: usize = 256;
/// `%` and two digits.
const PERCENT_LENGTH: usize = 3;
const HEXADECIMAL: u32 = 16;
/// The hexadecimal digits of a UTF-16 unit.
const UNIT_DIGITS: usize = 4;
/// The hexadecimal digits of a whole code point in M.
const CODE_POINT_DIGITS: usize = 8;

impl Escape {
    /// The first place in `text` where an escape sequence may start.
    pub(crate) fn find_start(self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        match self {
            Self::Xml => memchr::memchr2(b'&', 0, bytes),
            Self::Cdata => memchr::memchr(0, bytes),
            Self::XString => memchr::memchr(b'_', bytes),
            Self::Json => memchr::memchr(b'\\', bytes),
            Self::MText => memchr::memchr2(b'"', b'#', bytes),
            Self::Percent => memchr::memchr(b'%', bytes),
            Self::FormField => memchr::memchr2(b'%', b'+', bytes),
            _ => text.find(self.doubled()?),
        }
    }

    /// Writes what the sequence at the start of `rest` stands for, and returns its length.
    /// `None` where it is no sequence after all, and so stands for itself.
    pub(crate) fn read(self, rest: &str, out: &mut String) -> Option<usize> {
        match self {
            Self::Xml | Self::Cdata if rest.starts_with('\0') => Some(1),
            Self::Xml => xml_reference(rest, out),
            Self::XString => utf16_units(rest, "_x", "_", out),
            Self::Json => json_escape(rest, out),
            Self::MText if rest.starts_with('"') => doubled(rest, '"', out),
            Self::MText => m_escape(rest, out),
            Self::FormField if rest.starts_with('+') => {
                out.push(' ');
                Some(1)
            }
            Self::Percent | Self::FormField => percent_encoded(rest, out),
            _ => doubled(rest, self.doubled()?, out),
        }
    }
}

fn doubled(rest: &str, quote: char, out: &mut String) -> Option<usize> {
    out.push(quote);
    rest[1..].starts_with(quote).then_some(2)
}

/// Only the five entities that XML itself defines are known.
fn xml_reference(rest: &str, out: &mut String) -> Option<usize> {
    let end = rest.bytes().take(LONGEST_REFERENCE).position(|byte| byte == b';')?;
    out.push(match &rest[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        name => numbered_character(name.strip_prefix('#')?)?,
    });
    Some(end + 1)
}

fn numbered_character(number: &str) -> Option<char> {
    match number.strip_prefix(['x', 'X']) {
        Some(digits) => hexadecimal_character(digits),
        None => char::from_u32(number.parse().ok()?),
    }
}

fn hexadecimal_character(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, HEXADECIMAL).ok()?)
}

fn json_escape(rest: &str, out: &mut String) -> Option<usize> {
    out.push(match rest[1..].chars().next()? {
        'u' => return utf16_units(rest, "\\u", "", out),
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\u{8}',
        'f' => '\u{C}',
        itself @ ('"' | '\\' | '/') => itself,
        _ => return None,
    });
    Some(2)
}

/// `#(cr,lf)`, `#(0041)` and their like.
fn m_escape(rest: &str, out: &mut String) -> Option<usize> {
    let list = rest.strip_prefix("#(")?;
    let end = list.bytes().take(LONGEST_M_ESCAPE).position(|byte| byte == b')')?;
    for name in list[..end].split(',') {
        out.push(match name {
            "cr" => '\r',
            "lf" => '\n',
            "tab" => '\t',
            "#" => '#',
            _ if matches!(name.len(), UNIT_DIGITS | CODE_POINT_DIGITS) => {
                hexadecimal_character(name)?
            }
            _ => return None,
        });
    }
    Some("#()".len() + end)
}

/// One character, of as many bytes as it has in UTF-8. Other bytes stay as they are written.
fn percent_encoded(rest: &str, out: &mut String) -> Option<usize> {
    let (groups, _) = rest.as_bytes().as_chunks::<PERCENT_LENGTH>();
    let is_escape = |group: &&[u8; PERCENT_LENGTH]| {
        group[0] == b'%' && group[1..].iter().all(u8::is_ascii_hexdigit)
    };
    let escapes = groups.iter().take(char::MAX_LEN_UTF8).take_while(is_escape).count();
    let written = &rest[..escapes * PERCENT_LENGTH];
    let bytes: Vec<u8> = percent_encoding::percent_decode_str(written).collect();
    let character = bytes.utf8_chunks().next()?.valid().chars().next()?;
    out.push(character);
    Some(character.len_utf8() * PERCENT_LENGTH)
}

/// A sequence that spells one UTF-16 unit, and the next one too if they are a surrogate pair.
fn utf16_units(rest: &str, prefix: &str, suffix: &str, out: &mut String) -> Option<usize> {
    let length = prefix.len() + UNIT_DIGITS + suffix.len();
    let first = utf16_unit(rest.get(..length)?, prefix, suffix)?;
    let second = rest.get(length..2 * length).and_then(|next| utf16_unit(next, prefix, suffix));
    let decoded = char::decode_utf16([first].into_iter().chain(second)).next()?;
    let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
    out.push(character);
    Some(length * character.len_utf16())
}

fn utf16_unit(written: &str, prefix: &str, suffix: &str) -> Option<u16> {
    let digits = written.strip_prefix(prefix)?.strip_suffix(suffix)?;
    u16::from_str_radix(digits, HEXADECIMAL).ok().filter(|_| !digits.starts_with('+'))
}
