//! The three ways in which a record holds a string.

use std::ops::Range;

use connlint_containers::Cursor;
use connlint_source::Text;

use super::records::Record;

/// No real string comes in more pieces, and the bound keeps a search among other fields quick.
const MOST_PIECES: usize = 1024;

/// The characters of one string, not yet decoded.
struct Characters {
    /// In the record's payload.
    range: Range<usize>,
    count: usize,
}

/// Reads the fields of one record in order.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    record: &'a Record,
    pub cursor: Cursor<'a>,
}

impl<'a> Fields<'a> {
    pub fn at(record: &'a Record, offset: usize) -> Self {
        Self { record, cursor: Cursor::at(&record.payload, offset) }
    }

    /// A count of characters, a flag for their width, and the characters.
    fn characters(&mut self) -> Option<Characters> {
        let count = usize::from(self.cursor.u16()?);
        let width = match self.cursor.u8()? {
            0 => size_of::<u8>(),
            1 => size_of::<u16>(),
            _ => return None,
        };
        let start = self.cursor.position();
        self.cursor.bytes(count * width)?;
        Some(Characters { range: start..self.cursor.position(), count })
    }

    fn decode(&self, characters: Characters) -> Text {
        let bytes = &self.record.payload[characters.range.clone()];
        let span = self.record.span_of(characters.range);
        let decode =
            if bytes.len() == characters.count { Text::from_latin1 } else { Text::from_utf16 };
        let text = decode(bytes, span.part, span.range().start);
        let is_interrupted = span.range().len() != bytes.len();
        if is_interrupted { Text::derived(text.as_str(), span) } else { text }
    }

    /// XLUnicodeString.
    pub fn string(&mut self) -> Option<Text> {
        self.characters().map(|characters| self.decode(characters))
    }

    /// DConnUnicodeStringSegmented: a total length, then strings until it is reached.
    pub fn segmented(&mut self) -> Option<Text> {
        let mut left = self.cursor.u32()? as usize;
        if left > self.cursor.rest().len() {
            return None;
        }
        let mut pieces = Vec::new();
        while left > 0 {
            let piece =
                self.characters().filter(|piece| piece.count > 0 && pieces.len() < MOST_PIECES)?;
            left = left.checked_sub(piece.count)?;
            pieces.push(piece);
        }
        Some(join(pieces.into_iter().map(|piece| self.decode(piece))))
    }

    fn filled_segmented(&mut self) -> Option<Text> {
        self.segmented().filter(|text| !text.is_empty())
    }

    /// DConnStringSequence: a count, then that many segmented strings.
    fn sequence(&mut self) -> Option<Text> {
        let count =
            self.cursor.u16().map(usize::from).filter(|count| (1..MOST_PIECES).contains(count))?;
        let pieces: Option<Vec<_>> = (0..count).map(|_| self.filled_segmented()).collect();
        pieces.map(join)
    }

    /// The next sequence or segmented string. Their lengths must add up, so they can be picked
    /// out from among fields whose layout varies.
    pub fn find_text(&mut self) -> Option<Text> {
        loop {
            if let Some(text) =
                self.attempt(Self::sequence).or_else(|| self.attempt(Self::filled_segmented))
            {
                return Some(text);
            }
            self.cursor.u8()?;
        }
    }

    /// Moves on only if `read` succeeds.
    fn attempt(&mut self, read: fn(&mut Self) -> Option<Text>) -> Option<Text> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }
}

pub(super) fn join(pieces: impl IntoIterator<Item = Text>) -> Text {
    let mut whole = Text::default();
    for piece in pieces {
        whole.push(piece.as_slice());
    }
    whole
}
