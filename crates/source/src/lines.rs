//! Lines and columns, as an editor counts them.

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
    starts: Vec<Offset>,
    /// Where the bytes are that continue a character, and so take no column.
    continuations: Vec<Offset>,
}

impl Lines {
    /// Notes where the lines of `text` start.
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for at in memchr::memchr2_iter(b'\r', b'\n', bytes) {
            if !bytes[at..].starts_with(b"\r\n") {
                starts.push(at as Offset + 1);
            }
        }
        let mut continuations = Vec::new();
        if !text.is_ascii() {
            let inside_character = (0..text.len()).filter(|&at| !text.is_char_boundary(at));
            continuations.extend(inside_character.map(|at| at as Offset));
        }
        Self { starts, continuations }
    }

    /// The line and column of the byte at `offset`.
    pub fn position(&self, offset: Offset) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset);
        let line_start = self.starts[line - 1];
        let characters = self.characters_before(offset) - self.characters_before(line_start);
        Position { line: line as u32, column: characters + 1 }
    }

    fn characters_before(&self, offset: Offset) -> u32 {
        offset - self.continuations.partition_point(|&at| at < offset) as u32
    }
}

#[test]
fn every_line_end_counts_once_and_columns_count_characters() {
    let text = "a\r\nb\rc\nüé=x";
    let at = text.find('x').unwrap() as Offset;
    assert_eq!(Lines::new(text).position(at), Position { line: 4, column: 4 });
}
