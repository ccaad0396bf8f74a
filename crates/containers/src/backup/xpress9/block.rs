//! One block: a preamble with its codes, then literals and matches.

use super::header::{HEADER_SIZE, Header, MOST_RECENT, Session};
use super::lengths::{Code, read_code};
use crate::backup::lz::Output;
use crate::bits::{Bits, FILLED};

const MAIN_SYMBOLS: usize = 704;
const LENGTH_SYMBOLS: usize = 256;
/// The main symbols from here on are matches: a slot for the distance, and the start of a length.
const FIRST_MATCH: usize = 256;
const LENGTHS_PER_SLOT: usize = 16;
/// The length symbols from here on say how many bits follow.
const FIRST_WIDE_LENGTH: usize = 232;
const LITERALS_PER_REFILL: usize = FILLED / Code::TABLE_BITS;
/// In the preamble, a distance's width comes before it in so many bits.
const WIDTH_BITS: usize = 5;
/// No position in any output.
const NOWHERE: usize = usize::MAX;

/// Fills `output`. `None` if the block is corrupt.
pub(super) fn decode(header: &Header, block: &[u8], output: Output<'_>) -> Option<()> {
    let body_bits = header.bit_length.checked_sub(HEADER_SIZE * u8::BITS as usize)?;
    let mut bits = Bits::new(block.get(HEADER_SIZE..)?);
    let distances = Distances::read(&mut bits, header.session)?;
    let codes = [read_code(&mut bits, MAIN_SYMBOLS)?, read_code(&mut bits, LENGTH_SYMBOLS)?];
    if bits.consumed() != header.preamble_bits {
        return None;
    }
    let consumed = decode_symbols(bits, &codes, distances, output)?;
    (consumed == body_bits).then_some(())
}

/// Returns how many bits have been read. It owns all that changes, which can so stay in registers.
#[inline(never)]
fn decode_symbols(
    mut bits: Bits<'_>,
    [main, lengths]: &[Code; 2],
    mut distances: Distances,
    mut output: Output<'_>,
) -> Option<usize> {
    let mut last_match_end = if distances.starts_after_match { output.position() } else { NOWHERE };
    loop {
        let symbol = match short_literals(main, &mut bits, &mut output) {
            Some(symbol) => symbol,
            None if output.is_full() => return Some(bits.consumed()),
            // Otherwise a few bytes could make it decode megabytes of zeros.
            None if bits.is_past_end() => return None,
            None => main.read(&mut bits),
        };
        let Some(code) = symbol.checked_sub(FIRST_MATCH) else {
            output.literal(symbol as u8);
            continue;
        };
        let extra_length = extra_length(code % LENGTHS_PER_SLOT, lengths, &mut bits);
        let is_after_match = output.position() == last_match_end;
        let (distance, shortest) =
            distances.next(code / LENGTHS_PER_SLOT, is_after_match, &mut bits)?;
        output.copy(distance, shortest + extra_length)?;
        last_match_end = output.position();
    }
}

/// Literals come in runs, and several with short codes need only one refill. Returns the symbol
/// that ends the run, unless its code is long or the block's end is near.
#[inline]
fn short_literals(main: &Code, bits: &mut Bits<'_>, output: &mut Output<'_>) -> Option<usize> {
    while let Some(room) = output.room::<LITERALS_PER_REFILL>()
        && bits.refill_before_end()
    {
        for (count, byte) in room.iter_mut().enumerate() {
            match main.take_short(bits) {
                Some(literal @ ..FIRST_MATCH) => *byte = literal as u8,
                other => {
                    output.advance(count);
                    return other;
                }
            }
        }
        output.advance(LITERALS_PER_REFILL);
    }
    None
}

/// By how much a match is longer than the shortest.
#[inline]
fn extra_length(in_symbol: usize, lengths: &Code, bits: &mut Bits<'_>) -> usize {
    if in_symbol < LENGTHS_PER_SLOT - 1 {
        return in_symbol;
    }
    let symbol = lengths.read(bits);
    let extra = match symbol.checked_sub(FIRST_WIDE_LENGTH) {
        None => symbol,
        Some(width) => FIRST_WIDE_LENGTH - 1 + (1 << width) + bits.take(width),
    };
    in_symbol + extra
}

struct Distances {
    session: Session,
    /// The latest first. Only the session's number of them count.
    recent: [usize; MOST_RECENT],
    /// Whether the block before ended with a match.
    starts_after_match: bool,
}

impl Distances {
    fn read(bits: &mut Bits<'_>, session: Session) -> Option<Self> {
        let starts_after_match = session.recent > 0 && bits.flag();
        let mut recent = [0; MOST_RECENT];
        for distance in &mut recent[..session.recent] {
            let width = bits.number(WIDTH_BITS);
            *distance = wide_distance(width, bits, session.window)?;
        }
        Some(Self { session, recent, starts_after_match })
    }

    /// A match's distance, and the shortest length that it can have. A match right after another
    /// never repeats that one's distance, so the latest distance has no slot then.
    #[inline]
    fn next(
        &mut self,
        slot: usize,
        is_after_match: bool,
        bits: &mut Bits<'_>,
    ) -> Option<(usize, usize)> {
        let position = slot + usize::from(is_after_match);
        if let Some(width) = slot.checked_sub(self.session.recent) {
            let distance = wide_distance(width, bits, self.session.window)?;
            self.move_to_front(distance, MOST_RECENT - 1);
            return Some((distance, self.session.shortest_new_match));
        }
        let distance = *self.recent[..self.session.recent].get(position)?;
        // In a column of numbers, nearly every match has the distance of the last.
        if position > 0 {
            self.move_to_front(distance, position);
        }
        Some((distance, self.session.shortest_recent_match))
    }

    /// The entry at `replaced` makes room.
    #[inline]
    fn move_to_front(&mut self, distance: usize, replaced: usize) {
        let before = self.recent;
        self.recent = std::array::from_fn(|index| match index {
            0 => distance,
            _ if index <= replaced => before[index - 1],
            _ => before[index],
        });
    }
}

/// Its highest bit is not written.
#[inline]
fn wide_distance(width: usize, bits: &mut Bits<'_>, window: usize) -> Option<usize> {
    Some((1 << width) + bits.number(width)).filter(|&distance| distance <= window)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backup::lz::OVERRUN;

    const BLOCK: &str = concat!(
        "2ad7864e59010000060200001b0006000000000047616bd80000000026037ce8",
        "000000a0cc941337a69cf03261841137e55a86290466dc78e3df4e868c4a38500f",
    );

    #[test]
    fn recent_distances_long_lengths_and_overlaps_are_decoded_and_a_cut_is_refused() {
        let block = hex::decode(BLOCK).unwrap();
        let header = Header::parse(&block).unwrap();
        let decoded = |block: &[u8]| {
            let mut bytes = vec![0; header.output_size + OVERRUN];
            decode(&header, block, Output::new(&mut bytes, 0..header.output_size, 0)?)?;
            String::from_utf8(bytes[..header.output_size].to_vec()).ok()
        };
        assert_eq!(
            decoded(&block).unwrap(),
            format!("Server=db1;Server=db2;Server=db3;{}ab=ab=Server", "=".repeat(300))
        );
        assert_eq!(decoded(&block[..50]), None);
    }

    #[test]
    fn decoding_stops_where_the_bits_run_out() {
        const SIZE: usize = 1 << 20;
        let mut block = hex::decode(BLOCK).unwrap();
        let header = Header::parse(&block).unwrap();
        // That selects the fixed codes, in which each nine zero bits are a zero byte.
        block[HEADER_SIZE..].fill(0);
        let mut bytes = vec![1; SIZE + OVERRUN];
        assert_eq!(decode(&header, &block, Output::new(&mut bytes, 0..SIZE, 0).unwrap()), None);
        let written = bytes.iter().filter(|&&byte| byte == 0).count();
        assert!((1..block.len()).contains(&written), "{written} bytes");
    }
}
