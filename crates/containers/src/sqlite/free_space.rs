//! What no table uses. SQLite does not wipe what is deleted, so it remains there.

use std::ops::Range;

use super::record::Encoding;

/// Which bytes of one database are free: all that its tables do not use.
pub struct FreeSpace {
    pub(super) used: Vec<Range<usize>>,
    pub(super) encoding: Encoding,
}

impl FreeSpace {
    /// Fewer bytes between two control characters are a number, and hold no setting.
    pub const SHORTEST_TEXT: usize = 6;

    /// That database's file as text, with NULs in the place of whatever a table still uses, and of
    /// some of what is no text.
    pub fn text_of(self, mut file: Vec<u8>) -> String {
        for used in self.used {
            file[used].fill(0);
        }
        let mut kept = without_long_gaps(&file);
        if let Encoding::Utf8 = self.encoding {
            kept = without_numbers(&kept);
        }
        self.encoding.decode(&kept).into_owned()
    }
}

/// Most of a database is in use or empty. Each stretch of zeros keeps a NUL, also in UTF-16.
fn without_long_gaps(bytes: &[u8]) -> Vec<u8> {
    const BLANK: [u8; 16] = [0; _];
    const WIDE_NUL: [u8; 2] = [0; _];
    let (pieces, rest) = bytes.as_chunks();
    let mut kept = Vec::new();
    for piece in pieces {
        if *piece != BLANK {
            kept.extend_from_slice(piece);
        } else if !kept.ends_with(&WIDE_NUL) {
            kept.extend(WIDE_NUL);
        }
    }
    kept.extend_from_slice(rest);
    kept
}

/// Keeps the stretches that may be text, with a NUL between them. The indexes are full of numbers,
/// and bytes that are not UTF-8 are slow to decode.
fn without_numbers(bytes: &[u8]) -> Vec<u8> {
    let stretches = bytes.split(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let mut kept = Vec::new();
    for text in stretches.filter(|stretch| stretch.len() >= FreeSpace::SHORTEST_TEXT) {
        if !kept.is_empty() {
            kept.push(0);
        }
        kept.extend_from_slice(text);
    }
    kept
}

#[test]
fn text_stays_whole_and_apart_when_the_numbers_go() {
    assert_eq!(without_numbers(b"\x03\x81\xF2\x01pw=a;\n\x02\x90\x7Fkey=b;"), b"pw=a;\n\0key=b;");
}
