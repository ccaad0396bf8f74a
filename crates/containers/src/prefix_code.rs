//! A canonical prefix code, as DEFLATE and XPress9 have (RFC 1951, 3.2.2).

use crate::bits::Bits;

/// In bits, as XPress9 allows. DEFLATE's longest has 15.
pub(crate) const LONGEST_CODE: usize = 27;

/// A symbol, and the length of its code.
#[derive(Clone, Copy)]
pub(crate) struct CodedSymbol {
    pub symbol: u16,
    pub length: u8,
}

/// The symbol that a table has where the code is longer. Its length there is 0.
const LONG: u16 = u16::MAX;

/// By the next bits of the input. Each look-up waits for the length that the last one gave, and
/// that loads soonest from an array of bytes at the table's very start.
#[repr(C)]
struct Table<const SIZE: usize> {
    lengths: [u8; SIZE],
    symbols: [u16; SIZE],
}

impl<const SIZE: usize> Table<SIZE> {
    /// A table for codes of one more bit is two copies of the last, and the codes of that length.
    /// Returns how many of its entries have a code.
    fn fill(&mut self, mut symbols: &[CodedSymbol]) -> usize {
        let mut code: u16 = 0;
        let shortest = symbols.first().map_or(1, |coded| coded.length.into());
        for length in shortest..=SIZE.ilog2() {
            let half = 1 << (length - 1);
            self.lengths.copy_within(..half, half);
            self.symbols.copy_within(..half, half);
            code <<= 1;
            while let Some((&coded, rest)) = symbols.split_first()
                && u32::from(coded.length) == length
            {
                let as_read = usize::from(code.reverse_bits() >> (u16::BITS - length));
                self.lengths[as_read] = coded.length;
                self.symbols[as_read] = coded.symbol;
                code += 1;
                symbols = rest;
            }
        }
        code.into()
    }
}

/// `TABLE_SIZE` is a power of two. A larger table takes longer to fill, and leaves fewer codes to
/// be read bit by bit.
pub(crate) struct PrefixCode<const TABLE_SIZE: usize> {
    table: Box<Table<TABLE_SIZE>>,
    /// How many of the table's entries have a code.
    filled: usize,
    /// How many symbols have each length.
    counts: [u16; LONGEST_CODE + 1],
    /// In the order of their codes.
    symbols: Vec<CodedSymbol>,
}

impl<const TABLE_SIZE: usize> PrefixCode<TABLE_SIZE> {
    /// Codes up to this long are looked up.
    pub const TABLE_BITS: usize = TABLE_SIZE.ilog2() as usize;

    /// `lengths` has one for each symbol, 0 where it is not used.
    pub fn from_lengths(lengths: &[u8]) -> Option<Self> {
        let all = lengths.iter().zip(0..).map(|(&length, symbol)| CodedSymbol { symbol, length });
        let mut used = Vec::with_capacity(lengths.len());
        used.extend(all.filter(|coded| coded.length > 0));
        Self::new(&used)
    }

    /// `used` is in the order of its symbols. `None` unless the code is complete, or has a lone
    /// symbol, which takes its length in bits whatever they are.
    pub fn new(used: &[CodedSymbol]) -> Option<Self> {
        let mut counts = [0; LONGEST_CODE + 1];
        for coded in used {
            *counts.get_mut(usize::from(coded.length))? += 1;
        }
        let longest = used.iter().map(|coded| coded.length).max()?;
        let in_use = &counts[..=usize::from(longest)];
        let mut table = Box::new(Table { lengths: [0; _], symbols: [LONG; _] });
        let symbols = by_length(used, in_use);
        let mut filled = 0;
        if is_complete(in_use) {
            filled = table.fill(&symbols);
        } else if used.len() != 1 {
            return None;
        }
        Some(Self { table, filled, counts, symbols })
    }

    #[inline]
    pub fn read(&self, bits: &mut Bits<'_>) -> usize {
        bits.refill();
        let mut coded = self.look_up(bits);
        if coded.symbol == LONG {
            coded = self.find_long(bits.peek());
        }
        bits.skip(coded.length.into());
        coded.symbol.into()
    }

    /// The next symbol, if its code is in the table. It makes no refill.
    #[inline]
    pub fn take_short(&self, bits: &mut Bits<'_>) -> Option<usize> {
        let coded = self.look_up(bits);
        bits.skip(coded.length.into());
        (coded.symbol != LONG).then_some(coded.symbol.into())
    }

    #[inline]
    fn look_up(&self, bits: &Bits<'_>) -> CodedSymbol {
        let index = bits.peek() as usize % TABLE_SIZE;
        CodedSymbol { symbol: self.table.symbols[index], length: self.table.lengths[index] }
    }

    #[cold]
    fn find_long(&self, next_bits: u64) -> CodedSymbol {
        if let [only] = self.symbols[..] {
            return only;
        }
        let (short_counts, long_counts) = self.counts[1..].split_at(Self::TABLE_BITS);
        let mut shorter = usize::from(short_counts.iter().sum::<u16>());
        let looked_up = next_bits.reverse_bits().unbounded_shr(u64::BITS - TABLE_SIZE.ilog2());
        // Among the codes that are longer than what has been looked at.
        let mut rank = looked_up as usize - self.filled;
        for (bit, count) in (Self::TABLE_BITS..).zip(long_counts.iter().copied().map(usize::from)) {
            rank = 2 * rank + (next_bits >> bit & 1) as usize;
            if rank < count {
                break;
            }
            rank -= count;
            shorter += count;
        }
        self.symbols[shorter + rank]
    }
}

/// Whether every sequence of bits starts with exactly one code.
fn is_complete(counts: &[u16]) -> bool {
    let covered = counts.iter().fold(0, |shorter, &count| 2 * shorter + u64::from(count));
    covered == 1 << (counts.len() - 1)
}

/// A stable counting sort.
fn by_length(used: &[CodedSymbol], counts: &[u16]) -> Vec<CodedSymbol> {
    let mut next_place = [0; LONGEST_CODE + 1];
    for length in 1..counts.len() {
        next_place[length] = next_place[length - 1] + counts[length - 1];
    }
    let mut sorted = used.to_vec();
    for &coded in used {
        let place = &mut next_place[usize::from(coded.length)];
        sorted[usize::from(*place)] = coded;
        *place += 1;
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    type Code = PrefixCode<256>;

    #[test]
    fn short_and_long_codes_are_read_and_an_incomplete_one_is_refused() {
        let lengths: Vec<u8> = (1..=14).chain([14]).collect();
        let code = Code::from_lengths(&lengths).unwrap();
        let mut bits = Bits::new(&[0b1111_1010, 0b1111_1111, 0b0000_0001]);
        assert_eq!([(); 3].map(|()| code.read(&mut bits)), [0, 1, 14]);
        for wrong in [&lengths[1..], &[1, 1, 1], &[0], &[28]] {
            assert!(Code::from_lengths(wrong).is_none(), "{wrong:?}");
        }
    }

    #[test]
    fn every_symbol_is_read_alike_with_a_table_of_any_size() {
        fn read_with<const SIZE: usize>(lengths: &[u8], bytes: &[u8]) -> Vec<usize> {
            let code = PrefixCode::<SIZE>::from_lengths(lengths).unwrap();
            let mut bits = Bits::new(bytes);
            (0..bytes.len()).map(|_| code.read(&mut bits)).collect()
        }
        let lengths = [6, 2, 5, 4, 6, 3, 2, 5, 4, 4, 5, 4];
        let bytes: Vec<u8> = (0..=u8::MAX).flat_map(|byte| [byte, !byte, byte]).collect();
        let looked_up = read_with::<64>(&lengths, &bytes);
        assert!((0..lengths.len()).all(|symbol| looked_up.contains(&symbol)));
        for read in [read_with::<1>, read_with::<2>, read_with::<8>, read_with::<32>] {
            assert_eq!(read(&lengths, &bytes), looked_up);
        }
    }

    #[test]
    fn a_lone_symbol_of_any_length_is_read_again_and_again() {
        let code = Code::from_lengths(&[0, LONGEST_CODE as u8]).unwrap();
        let mut bits = Bits::new(&[0xA5; 16]);
        assert_eq!([(); 3].map(|()| code.read(&mut bits)), [1; 3]);
        assert_eq!((code.take_short(&mut bits), bits.consumed()), (None, 3 * LONGEST_CODE));
    }
}
