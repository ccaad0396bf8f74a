//! A canonical prefix code, as DEFLATE has.

use super::bits::Bits;

pub(super) const LONGEST_CODE: usize = 27;
/// Codes up to this long are looked up. Longer ones are rare, and read bit by bit.
pub(super) const TABLE_BITS: usize = 12;

#[derive(Clone, Copy)]
struct Entry {
    symbol: u16,
    length: u8,
}

/// What the table has where the code is longer.
const LONG: Entry = Entry { symbol: u16::MAX, length: 0 };

pub(super) struct Code {
    /// By the next bits of the input.
    table: Box<[Entry; 1 << TABLE_BITS]>,
    /// How many symbols have each length.
    counts: [usize; LONGEST_CODE + 1],
    /// The used ones, in the order of their codes.
    symbols: Vec<u16>,
    /// A lone symbol takes its length in bits, whatever they are.
    lone: Option<Entry>,
}

impl Code {
    /// `lengths` has one for each symbol, 0 where it is not used. `None` unless the code is complete.
    pub fn new(lengths: &[u8]) -> Option<Self> {
        let mut used: Vec<_> = lengths
            .iter()
            .zip(0..)
            .filter(|(length, _)| **length > 0)
            .map(|(&length, symbol)| Entry { symbol, length })
            .collect();
        used.sort_by_key(|entry| entry.length);
        let mut code = Self {
            table: Box::new([LONG; 1 << TABLE_BITS]),
            counts: [0; LONGEST_CODE + 1],
            symbols: used.iter().map(|entry| entry.symbol).collect(),
            lone: None,
        };
        if let [only] = used[..] {
            return Some(Self { lone: Some(only), ..code });
        }
        // The next code, filled up with zeros to the longest.
        let mut next: u64 = 0;
        for entry in used {
            let length = usize::from(entry.length);
            *code.counts.get_mut(length)? += 1;
            if length <= TABLE_BITS {
                let as_read = (next.reverse_bits() >> (u64::BITS as usize - LONGEST_CODE)) as usize;
                for index in (as_read..1 << TABLE_BITS).step_by(1 << length) {
                    code.table[index] = entry;
                }
            }
            next += 1 << (LONGEST_CODE - length);
        }
        (next == 1 << LONGEST_CODE).then_some(code)
    }

    #[inline]
    pub fn read(&self, bits: &mut Bits<'_>) -> usize {
        bits.refill();
        let mut entry = self.look_up(bits);
        if entry.symbol == LONG.symbol {
            entry = self.find_long(bits.peek());
        }
        bits.skip(entry.length.into());
        entry.symbol.into()
    }

    /// The next symbol, if it is below 256 and its code is in the table. It makes no refill.
    #[inline]
    pub fn take_short_byte(&self, bits: &mut Bits<'_>) -> Option<u8> {
        let entry = self.look_up(bits);
        let byte = u8::try_from(entry.symbol).ok()?;
        bits.skip(entry.length.into());
        Some(byte)
    }

    #[inline]
    fn look_up(&self, bits: &Bits<'_>) -> Entry {
        self.table[bits.peek() as usize % (1 << TABLE_BITS)]
    }

    #[cold]
    fn find_long(&self, next_bits: u64) -> Entry {
        if let Some(only) = self.lone {
            return only;
        }
        let mut shorter = 0;
        // Among the codes that are at least as long as what has been looked at.
        let mut rank = 0;
        let mut length = 0;
        for &count in &self.counts[1..] {
            rank = 2 * rank + (next_bits >> length & 1) as usize;
            length += 1;
            if rank < count {
                break;
            }
            rank -= count;
            shorter += count;
        }
        Entry { symbol: self.symbols[shorter + rank], length }
    }
}

#[test]
fn short_and_long_codes_are_read_and_an_incomplete_one_is_refused() {
    let lengths: Vec<u8> = (1..=14).chain([14]).collect();
    let code = Code::new(&lengths).unwrap();
    let mut bits = Bits::new(&[0b1111_1010, 0b1111_1111, 0b0000_0001]);
    assert_eq!([(); 3].map(|()| code.read(&mut bits)), [0, 1, 14]);
    assert!(
        Code::new(&lengths[1..]).is_none()
            && Code::new(&[1, 1, 1]).is_none()
            && Code::new(&[0]).is_none()
    );
}

#[test]
fn a_lone_symbol_of_any_length_is_read_again_and_again() {
    let code = Code::new(&[0, LONGEST_CODE as u8]).unwrap();
    let mut bits = Bits::new(&[0xA5; 16]);
    assert_eq!([(); 3].map(|()| code.read(&mut bits)), [1; 3]);
    assert_eq!((code.take_short_byte(&mut bits), bits.consumed()), (None, 3 * LONGEST_CODE));
}
