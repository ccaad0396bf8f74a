//! A stored file's packing: pieces of plain LZ77 (MS-XCA 2.4) that share no history.

use super::lz::{OVERRUN, Output};
use crate::cursor::Cursor;

/// A match is 16 bits: the distance, and below it the start of the length.
const LENGTH_BITS: u16 = 3;
const SHORTEST_MATCH: usize = 3;
/// Each of the length's fields says with its highest value that the next one follows.
const FIELD_LIMITS: [usize; 3] = [7, 15, 255];
const HALF_BYTE_BITS: u8 = 4;

/// `None` if the bytes are corrupt, or do not give exactly `size` bytes.
pub(super) fn unpack(packed: &[u8], size: usize) -> Option<Vec<u8>> {
    let mut pieces = Cursor::new(packed);
    let mut output = Vec::new();
    while !pieces.rest().is_empty() && output.len() <= size {
        let piece_size = usize::from(pieces.u16()?);
        let stored_size = usize::from(pieces.u16()?);
        let stored = pieces.bytes(stored_size)?;
        if stored_size == piece_size {
            output.extend_from_slice(stored);
        } else {
            let mut piece = Piece { input: Cursor::new(stored), saved_half: None };
            let block = output.len()..output.len() + piece_size;
            output.resize(block.end + OVERRUN, 0);
            piece.unpack(Output::new(&mut output, block.clone(), 0)?)?;
            output.truncate(block.end);
        }
    }
    (output.len() == size).then_some(output)
}

struct Piece<'a> {
    input: Cursor<'a>,
    /// Two matches share one byte for their lengths.
    saved_half: Option<u8>,
}

impl Piece<'_> {
    fn unpack(&mut self, mut output: Output<'_>) -> Option<()> {
        while !output.is_full() {
            let flags = self.input.u32()?;
            for bit in (0..u32::BITS).rev() {
                if output.is_full() {
                    break;
                }
                if flags >> bit & 1 == 0 {
                    output.literal(self.input.u8()?);
                    continue;
                }
                let token = self.input.u16()?;
                let distance = usize::from(token >> LENGTH_BITS) + 1;
                let length = self.length(usize::from(token) % (1 << LENGTH_BITS))? + SHORTEST_MATCH;
                output.copy(distance, length)?;
            }
        }
        Some(())
    }

    /// Above the shortest.
    fn length(&mut self, in_token: usize) -> Option<usize> {
        let [token_limit, half_limit, byte_limit] = FIELD_LIMITS;
        if in_token < token_limit {
            return Some(in_token);
        }
        let half = usize::from(self.half_byte()?);
        if half < half_limit {
            return Some(token_limit + half);
        }
        let byte = usize::from(self.input.u8()?);
        if byte < byte_limit {
            return Some(token_limit + half_limit + byte);
        }
        Some(usize::from(self.input.u16()?)).filter(|&whole| whole >= token_limit + half_limit)
    }

    fn half_byte(&mut self) -> Option<u8> {
        if let Some(half) = self.saved_half.take() {
            return Some(half);
        }
        let byte = self.input.u8()?;
        self.saved_half = Some(byte >> HALF_BYTE_BITS);
        Some(byte % (1 << HALF_BYTE_BITS))
    }
}

#[test]
fn each_form_of_a_length_is_read_and_no_match_leaves_its_piece() {
    let piece = |size: u16, stored: &[u8]| {
        [&size.to_le_bytes(), &(stored.len() as u16).to_le_bytes(), stored].concat()
    };
    // A literal, then matches of 4, 11, 27 and 303 bytes.
    let tokens = b"\0\0\0\x78a\x01\0\x07\0\xF1\x07\0\x02\x07\0\x0F\xFF\x2C\x01";
    let packed = [piece(346, tokens), piece(2, b"bc")].concat();
    assert_eq!(unpack(&packed, 348), Some([&[b'a'; 346][..], b"bc"].concat()));
    assert_eq!(unpack(&packed, 349), None);
    assert_eq!(unpack(&[piece(2, b"bc"), piece(3, b"\0\0\0\x80\0\0")].concat(), 5), None);
}
