//! What no table uses. SQLite does not wipe what is deleted, so it remains there.

use std::ops::Range;

use super::record::Encoding;

/// Which bytes of one database are free: all that its tables do not use.
pub struct FreeSpace {
    pub(super) used: Vec<Range<usize>>,
    pub(super) encoding: Encoding,
}

impl FreeSpace {
    /// That database's file as text, with NULs in the place of whatever a table still uses.
    pub fn text_of(self, mut file: Vec<u8>) -> String {
        for used in self.used {
            file[used].fill(0);
        }
        self.encoding.decode(&without_long_gaps(&file)).into_owned()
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
