//! A canonical prefix code, as DEFLATE has.

use super::bits::Bits;

pub(super) const LONGEST_CODE: usize = 27;
/// Codes up to this long are looked up. Longer ones are rare, and read bit by bit.
const TABLE_BITS: usize = 11;

#[derive(Clone, Copy, Default)]
struct Entry {
    symbol: u16,
    /// 0 where the code is longer than the table.
    length: u8,
}

pub(super) struct Code {
    /// By the next bits of the input.
    table: Box<[Entry; 1 << TABLE_BITS]>,
    /// How many symbols have each length.
    counts: [usize; LONGEST_CODE + 1],
    /// The used ones, in the order of their codes.
    symbols: Vec<u16>,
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
            table: Box::new([Entry::default(); 1 << TABLE_BITS]),
            counts: [0; LONGEST_CODE + 1],
            symbols: used.iter().map(|entry| entry.symbol).collect(),
        };
        // A lone symbol takes its length in bits, whatever they are.
        if let [only] = used[..] {
            code.table.fill(only);
            return Some(code);
        }
        // The next code, filled up with zeros to the longest.
        let mut next: u64 = 0;
        for entry in used {
            let length = usize::from(entry.length);
            *code.counts.get_mut(length)? += 1;
            if length <= TABLE_BITS {
                let as_read = (next.reverse_bits() >> (u64::BITS as usize - LONGEST_CODE)) as usize;
                code.table
                    .iter_mut()
                    .skip(as_read)
                    .step_by(1 << length)
                    .for_each(|slot| *slot = entry);
            }
            next += 1 << (LONGEST_CODE - length);
        }
        (next == 1 << LONGEST_CODE).then_some(code)
    }

    #[inline]
    pub fn read(&self, bits: &mut Bits<'_>) -> usize {
        let entry = self.table[bits.peek() as usize % (1 << TABLE_BITS)];
        if entry.length == 0 {
            return self.read_long(bits);
        }
        bits.skip(entry.length.into());
        entry.symbol.into()
    }

    fn read_long(&self, bits: &mut Bits<'_>) -> usize {
        let mut shorter = 0;
        // Among the codes that are at least as long as what has been read.
        let mut rank = 0;
        for &count in &self.counts[1..] {
            rank = 2 * rank + bits.small(1);
            if rank < count {
                break;
            }
            rank -= count;
            shorter += count;
        }
        self.symbols[shorter + rank].into()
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
