//! The first few bytes of a DEFLATE stream (RFC 1951), to see whether a member is worth reading.
//!
//! A full decompressor spends most of such a look on tables that only pay over kilobytes. This one
//! keeps to the first block, and gives up on anything unusual.

use std::cell::LazyCell;

use crate::bits::Bits;
use crate::prefix_code::{CodedSymbol, PrefixCode};

/// A block starts with a flag for the last one, and its kind.
const KIND_BITS: usize = 2;
const FIXED: usize = 1;
const CODED: usize = 2;

/// The fixed codes, as runs of symbols that have one length.
const FIXED_MAIN: [(usize, u8); 4] = [(144, 8), (112, 9), (24, 7), (8, 8)];
const FIXED_DISTANCE_BITS: u8 = 5;

/// How many symbols each of the three codes has.
const MAIN_COUNT: Count = Count { least: 257, bits: 5 };
const DISTANCE_COUNT: Count = Count { least: 1, bits: 5 };
const HELPER_COUNT: Count = Count { least: 4, bits: 4 };
/// The lengths of the two codes are themselves written in a helper code. Its own come in this order.
const HELPER_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const HELPER_LENGTH_BITS: usize = 3;
/// The helper's symbols that stand for a run, and how long that is.
const REPEAT: usize = 16;
const FEW_ZEROS: usize = 17;
const MANY_ZEROS: usize = 18;
const REPEAT_COUNT: Count = Count { least: 3, bits: 2 };
const FEW_ZEROS_COUNT: Count = Count { least: 3, bits: 3 };
const MANY_ZEROS_COUNT: Count = Count { least: 11, bits: 7 };

/// The main symbols below it are bytes, and those above it the lengths of matches.
const END_OF_BLOCK: usize = 256;
const SHORTEST_MATCH: usize = 3;
/// The one length that is not written as the others are, and its symbol.
const LONGEST_MATCH: usize = 258;
const LONGEST_MATCH_SYMBOL: usize = 285;
/// So many symbols in a row are followed by the same number of bits.
const LENGTHS_PER_WIDTH: usize = 4;
const DISTANCES_PER_WIDTH: usize = 2;

/// The code of a text has fewer symbols. Room for all would be over 1 KiB, which is slower to get.
const USUAL_SYMBOLS: usize = 192;

/// The helper's table has all its codes, and the main one those of the common bytes.
type HelperCode = PrefixCode<128>;
type MainCode = PrefixCode<256>;
/// Too few distances are read to pay for a table.
type DistanceCode = PrefixCode<1>;

/// How a number is written: as so many bits, which say how far it is above its least value.
struct Count {
    least: usize,
    bits: usize,
}

impl Count {
    fn read(&self, bits: &mut Bits<'_>) -> usize {
        self.least + bits.number(self.bits)
    }
}

/// At most `length` bytes, and no more once they are enough. `packed` may be only the start of the
/// stream.
pub(super) fn inflate(
    packed: &[u8],
    length: usize,
    is_enough: impl Fn(&[u8]) -> bool,
) -> Option<Vec<u8>> {
    let mut bits = Bits::new(packed);
    let _is_last = bits.flag();
    let (main, distance_symbols) = match bits.number(KIND_BITS) {
        FIXED => fixed_codes()?,
        CODED => read_codes(&mut bits)?,
        _ => return None,
    };
    let distances = LazyCell::new(|| DistanceCode::new(&distance_symbols));
    let mut output = Vec::with_capacity(length);
    while output.len() < length && !is_enough(&output) {
        match main.read(&mut bits) {
            byte @ ..END_OF_BLOCK => output.push(byte as u8),
            END_OF_BLOCK => break,
            symbol => {
                let count = match_length(symbol, &mut bits)?.min(length - output.len());
                let symbol = distances.as_ref()?.read(&mut bits);
                let distance = 1 + widened(symbol, DISTANCES_PER_WIDTH, &mut bits);
                let from = output.len().checked_sub(distance)?;
                (from..from + count).for_each(|index| output.push(output[index]));
            }
        }
    }
    (!bits.is_past_end()).then_some(output)
}

fn match_length(symbol: usize, bits: &mut Bits<'_>) -> Option<usize> {
    match symbol {
        ..LONGEST_MATCH_SYMBOL => {
            Some(SHORTEST_MATCH + widened(symbol - END_OF_BLOCK - 1, LENGTHS_PER_WIDTH, bits))
        }
        LONGEST_MATCH_SYMBOL => Some(LONGEST_MATCH),
        _ => None,
    }
}

/// The first two groups of `per_width` symbols stand for themselves. Each further group is
/// followed by one more bit.
fn widened(symbol: usize, per_width: usize, bits: &mut Bits<'_>) -> usize {
    let Some(width) = (symbol / per_width).checked_sub(1) else { return symbol };
    ((per_width + symbol % per_width) << width) + bits.take(width)
}

fn fixed_codes() -> Option<(MainCode, Vec<CodedSymbol>)> {
    let lengths = FIXED_MAIN.map(|(count, length)| vec![length; count]).concat();
    let distance = |symbol| CodedSymbol { symbol, length: FIXED_DISTANCE_BITS };
    let distances = (0..1 << FIXED_DISTANCE_BITS).map(distance).collect();
    Some((MainCode::from_lengths(&lengths)?, distances))
}

/// The lengths of both codes are one list. Most peeks end before they need a distance, so its
/// symbols are not made a code yet.
fn read_codes(bits: &mut Bits<'_>) -> Option<(MainCode, Vec<CodedSymbol>)> {
    let main_count = MAIN_COUNT.read(bits);
    let distance_count = DISTANCE_COUNT.read(bits);
    let helper = helper_code(bits)?;
    let mut used = used_symbols(&helper, main_count + distance_count, bits)?;
    let first_distance = used.partition_point(|coded| usize::from(coded.symbol) < main_count);
    let mut distances = used.split_off(first_distance);
    distances.iter_mut().for_each(|coded| coded.symbol -= main_count as u16);
    Some((MainCode::new(&used)?, distances))
}

fn helper_code(bits: &mut Bits<'_>) -> Option<HelperCode> {
    let mut lengths = [0; HELPER_ORDER.len()];
    for &symbol in &HELPER_ORDER[..HELPER_COUNT.read(bits)] {
        lengths[symbol] = bits.number(HELPER_LENGTH_BITS) as u8;
    }
    HelperCode::from_lengths(&lengths)
}

/// Those of the next `count` symbols that have a code.
fn used_symbols(
    helper: &HelperCode,
    count: usize,
    bits: &mut Bits<'_>,
) -> Option<Vec<CodedSymbol>> {
    let mut used = Vec::with_capacity(USUAL_SYMBOLS);
    let mut next = 0;
    let mut previous = None;
    while next < count {
        let (length, run) = match helper.read(bits) {
            REPEAT => (previous?, REPEAT_COUNT.read(bits)),
            FEW_ZEROS => (0, FEW_ZEROS_COUNT.read(bits)),
            MANY_ZEROS => (0, MANY_ZEROS_COUNT.read(bits)),
            length => (length as u8, 1),
        };
        if length > 0 {
            used.extend(
                (next..next + run).map(|symbol| CodedSymbol { symbol: symbol as u16, length }),
            );
        }
        previous = Some(length);
        next += run;
    }
    (next == count).then_some(used)
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use flate2::Compression;
    use flate2::read::DeflateEncoder;

    use super::*;

    fn deflated(plain: &[u8], level: u32) -> Vec<u8> {
        let mut packed = Vec::new();
        DeflateEncoder::new(plain, Compression::new(level)).read_to_end(&mut packed).unwrap();
        packed
    }

    fn start(packed: &[u8], length: usize) -> Option<Vec<u8>> {
        inflate(packed, length, |_| false)
    }

    /// With rare bytes, and matches of every length at many distances.
    fn varied() -> Vec<u8> {
        let line = |n: usize| format!("<r{n} é='{}'/>{}", n * n, "ab".repeat(n % 140));
        (0..150).map(line).collect::<String>().into_bytes()
    }

    #[test]
    fn both_kinds_of_code_give_what_was_deflated() {
        let plain = varied();
        for (level, kind) in [(1, FIXED), (6, CODED), (9, CODED)] {
            let packed = deflated(&plain, level);
            assert_eq!(usize::from(packed[0] >> 1) % (1 << KIND_BITS), kind);
            for length in [0, 1, 72, 20_000] {
                assert_eq!(start(&packed, length).unwrap(), plain[..length], "{level} {length}");
            }
        }
        assert_eq!(start(&deflated(b"<a/>", 6), 72).unwrap(), b"<a/>");
    }

    #[test]
    fn it_stops_once_there_is_enough() {
        let has_space = |bytes: &[u8]| bytes.contains(&b' ');
        assert_eq!(inflate(&deflated(&varied(), 6), 72, has_space).unwrap(), b"<r0 ");
    }

    #[test]
    fn it_gives_up_on_a_stored_block_and_never_makes_up_what_is_cut_off() {
        let plain = varied();
        assert_eq!(start(&deflated(&plain, 0), 72), None);
        for packed in [1, 6].map(|level| deflated(&plain, level)) {
            let results: Vec<_> = (0..200).map(|cut| start(&packed[..cut], 72)).collect();
            assert!(results[0].is_none() && results[199].is_some());
            assert!(results.iter().flatten().all(|bytes| *bytes == plain[..72]));
        }
    }
}
