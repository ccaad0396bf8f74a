//! How a block's preamble gives the lengths of a code.

use crate::bits::Bits;
use crate::prefix_code::{LONGEST_CODE, PrefixCode};

/// With a table for codes of up to 11 bits.
pub(super) type Code = PrefixCode<2048>;
type HelperCode = PrefixCode<256>;

const KIND_BITS: usize = 3;
const FIXED: usize = 0;
const CODED: usize = 1;

/// The lengths are themselves written in a helper code, and pictured as rows.
const HELPER_SYMBOLS: usize = 33;
const HELPER_LENGTH_BITS: usize = 3;
const FIRST_HELPER_LENGTH: u8 = 4;
const FIRST_LENGTH: u8 = 8;
const ROW: usize = 16;

/// The helper's symbols that are no length.
const ZEROS_TO_ROW_END: usize = 28;
const RUN_OF_ZEROS: usize = 29;
const REPEAT: usize = 30;
const AS_ABOVE: usize = 31;
const ABOVE_PLUS_ONE: usize = 32;

const SHORTEST_RUN: usize = 5;
/// A run's count is a sum of fields, each of which says with its highest value that another follows.
const FIRST_RUN_BITS: usize = 2;
const FURTHER_RUN_BITS: usize = 3;

/// The code of an alphabet of so many symbols.
pub(super) fn read_code(bits: &mut Bits<'_>, symbols: usize) -> Option<Code> {
    match bits.number(KIND_BITS) {
        FIXED => Code::from_lengths(&even_lengths(symbols)),
        CODED => Code::from_lengths(&coded_lengths(bits, symbols)?),
        _ => None,
    }
}

/// As equal as a complete code allows, the shorter ones first.
fn even_lengths(symbols: usize) -> Vec<u8> {
    let longer = symbols.next_power_of_two().ilog2() as u8;
    let shorter_count = symbols.next_power_of_two() - symbols;
    (0..symbols).map(|symbol| longer - u8::from(symbol < shorter_count)).collect()
}

fn coded_lengths(bits: &mut Bits<'_>, symbols: usize) -> Option<Vec<u8>> {
    let helper = helper_code(bits)?;
    let mut lengths = Vec::with_capacity(symbols);
    let mut last = FIRST_LENGTH;
    while lengths.len() < symbols {
        let left_in_row = ROW - lengths.len() % ROW;
        let above = lengths.len().checked_sub(ROW).map(|index| lengths[index]);
        let length = match helper.read(bits) {
            ZEROS_TO_ROW_END => {
                lengths.extend(std::iter::repeat_n(0, left_in_row));
                continue;
            }
            RUN_OF_ZEROS => {
                lengths.extend(std::iter::repeat_n(0, run_length(bits, left_in_row)?));
                continue;
            }
            REPEAT => last,
            AS_ABOVE => above.filter(|&above| above > 0)?,
            ABOVE_PLUS_ONE => above.filter(|&above| usize::from(above) < LONGEST_CODE)? + 1,
            length => length as u8,
        };
        lengths.push(length);
        if length > 0 {
            last = length;
        }
    }
    Some(lengths)
}

/// Each length is the one before it, or a number that leaves that one out.
fn helper_code(bits: &mut Bits<'_>) -> Option<HelperCode> {
    let mut lengths = [0; HELPER_SYMBOLS];
    let mut previous = FIRST_HELPER_LENGTH;
    for length in &mut lengths {
        if bits.flag() {
            let number = bits.number(HELPER_LENGTH_BITS) as u8;
            previous = number + u8::from(number >= previous);
        }
        *length = previous;
    }
    HelperCode::from_lengths(&lengths)
}

/// A run must end before its row does.
fn run_length(bits: &mut Bits<'_>, left_in_row: usize) -> Option<usize> {
    let mut run = SHORTEST_RUN;
    let mut width = FIRST_RUN_BITS;
    while run < left_in_row {
        let field = bits.number(width);
        run += field;
        if field < (1 << width) - 1 {
            break;
        }
        width = FURTHER_RUN_BITS;
    }
    (run < left_in_row).then_some(run)
}
