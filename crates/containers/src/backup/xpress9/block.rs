//! One block: a preamble with its codes, then literals and matches.

use super::bits::{Bits, FILLED};
use super::code::{Code, LONGEST_CODE, TABLE_BITS};
use super::header::{HEADER_SIZE, Header, MOST_RECENT, Session};
use super::lengths::read_code;
use crate::backup::lz::{self, Output};

const MAIN_SYMBOLS: usize = 704;
const LENGTH_SYMBOLS: usize = 256;
/// The main symbols from here on are matches: a slot for the distance, and the start of a length.
const FIRST_MATCH: usize = 256;
const LENGTHS_PER_SLOT: usize = 16;
/// The length symbols from here on say how many bits follow.
const FIRST_WIDE_LENGTH: usize = 232;
/// What is left of a refill after one code: enough for a distance, or for so many short codes.
const BITS_AFTER_CODE: usize = FILLED - LONGEST_CODE;
const FURTHER_LITERALS: usize = BITS_AFTER_CODE / TABLE_BITS;
/// In the preamble, a distance's width comes before it in so many bits.
const WIDTH_BITS: usize = 5;

/// Appends the block's output. The last `history` bytes of `output` are those of its session.
/// `None` if the block is corrupt.
pub(super) fn decode(
    header: &Header,
    block: &[u8],
    output: &mut Vec<u8>,
    history: usize,
) -> Option<()> {
    let body_bits = header.bit_length.checked_sub(HEADER_SIZE * u8::BITS as usize)?;
    let mut bits = Bits::new(block.get(HEADER_SIZE..)?);
    let distances = Distances::read(&mut bits, header.session)?;
    let codes = [read_code(&mut bits, MAIN_SYMBOLS)?, read_code(&mut bits, LENGTH_SYMBOLS)?];
    if bits.consumed() != header.preamble_bits {
        return None;
    }
    lz::append(output, history, header.output_size, |output| {
        let consumed = decode_symbols(bits, &codes, distances, output)?;
        (consumed == body_bits).then_some(())
    })
}

/// Returns how many bits have been read. It owns all that changes, which can so stay in registers.
#[inline(never)]
fn decode_symbols(
    mut bits: Bits<'_>,
    [main, lengths]: &[Code; 2],
    mut distances: Distances,
    mut output: Output<'_>,
) -> Option<usize> {
    while !output.is_full() {
        if bits.is_far_past_end() {
            return None;
        }
        let symbol = main.read(&mut bits);
        let Some(code) = symbol.checked_sub(FIRST_MATCH) else {
            output.literal(symbol as u8);
            distances.is_after_match = false;
            further_literals(main, &mut bits, &mut output);
            continue;
        };
        let extra_length = extra_length(code % LENGTHS_PER_SLOT, lengths, &mut bits);
        let (distance, shortest) = distances.next(code / LENGTHS_PER_SLOT, &mut bits)?;
        output.copy(distance, shortest + extra_length)?;
    }
    Some(bits.consumed())
}

/// Literals come in runs, and these need no refill.
#[inline]
fn further_literals(main: &Code, bits: &mut Bits<'_>, output: &mut Output<'_>) {
    for _ in 0..FURTHER_LITERALS {
        if output.is_full() {
            return;
        }
        let Some(byte) = main.take_short_byte(bits) else { return };
        output.literal(byte);
    }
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
    bits.refill();
    in_symbol + extra
}

struct Distances {
    session: Session,
    /// The latest first. Only the session's number of them count.
    recent: [usize; MOST_RECENT],
    /// A match right after another never has its distance, so that one has no slot.
    is_after_match: bool,
}

impl Distances {
    fn read(bits: &mut Bits<'_>, session: Session) -> Option<Self> {
        let is_after_match = session.recent > 0 && bits.flag();
        let mut recent = [0; MOST_RECENT];
        for distance in &mut recent[..session.recent] {
            let width = bits.number(WIDTH_BITS);
            *distance = wide_distance(width, bits, session.window)?;
        }
        Some(Self { session, recent, is_after_match })
    }

    /// A match's distance, and the shortest length that it can have.
    #[inline]
    fn next(&mut self, slot: usize, bits: &mut Bits<'_>) -> Option<(usize, usize)> {
        let position = slot + usize::from(self.is_after_match);
        self.is_after_match = true;
        if let Some(width) = slot.checked_sub(self.session.recent) {
            let distance = wide_distance(width, bits, self.session.window)?;
            self.move_to_front(distance, MOST_RECENT - 1);
            return Some((distance, self.session.shortest_new_match));
        }
        let distance = *self.recent[..self.session.recent].get(position)?;
        self.move_to_front(distance, position);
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
    if width > BITS_AFTER_CODE {
        return None;
    }
    Some((1 << width) + bits.take(width)).filter(|&distance| distance <= window)
}

#[test]
fn recent_distances_long_lengths_and_overlaps_are_decoded_and_a_cut_is_refused() {
    let block = hex::decode(concat!(
        "2ad7864e59010000060200001b0006000000000047616bd80000000026037ce8",
        "000000a0cc941337a69cf03261841137e55a86290466dc78e3df4e868c4a38500f",
    ))
    .unwrap();
    let header = Header::parse(&block).unwrap();
    let mut output = Vec::new();
    assert_eq!(decode(&header, &block, &mut output, 0), Some(()));
    assert_eq!(
        String::from_utf8(output).unwrap(),
        format!("Server=db1;Server=db2;Server=db3;{}ab=ab=Server", "=".repeat(300))
    );
    assert_eq!(decode(&header, &block[..50], &mut Vec::new(), 0), None);
}
