//! Lines and columns, as an editor counts them.

use crate::marks::Marks;
use crate::span::Offset;

/// A place in a text as people give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// From 1. CR, LF and CRLF each end a line.
    pub line: u32,
    /// From 1, in Unicode code points, after any byte-order mark.
    pub column: u32,
}

/// Turns offsets into positions without keeping the text.
#[derive(Debug)]
pub struct Lines {
    /// The last byte of each line that has an end.
    ends: Marks,
    /// The bytes that continue a character, and so take no column.
    continuations: Marks,
}

impl Lines {
    /// Notes where the lines of `text` start.
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\r', b'\n', bytes);
        let searched = if text.is_ascii() { 0 } else { text.len() };
        Self {
            ends: breaks.filter(|&at| !bytes[at..].starts_with(b"\r\n")).collect(),
            continuations: (0..searched).filter(|&at| !text.is_char_boundary(at)).collect(),
        }
    }

    /// The line and column of the byte at `offset`.
    pub fn position(&self, offset: Offset) -> Position {
        let line_start = self.ends.last_before(offset).map_or(0, |end| end + 1);
        let characters = self.characters_before(offset) - self.characters_before(line_start);
        Position { line: self.ends.count_before(offset) + 1, column: characters + 1 }
    }

    fn characters_before(&self, offset: Offset) -> u32 {
        offset - self.continuations.count_before(offset)
    }
}

#[test]
fn every_line_end_counts_once_and_columns_count_characters() {
    let text = "a\r\nb\rc\nüé=x";
    let at = text.find('x').unwrap() as Offset;
    assert_eq!(Lines::new(text).position(at), Position { line: 4, column: 4 });
}
