//! A set of offsets into a text. It takes at most a quarter of the text's size, where a list of
//! them could take four times that.

use crate::span::Offset;

const WORD_BITS: Offset = u64::BITS;

/// The offsets, in ascending order.
#[derive(Debug, Default)]
pub(crate) struct Marks {
    /// Only those with a mark.
    words: Vec<Word>,
}

#[derive(Debug)]
struct Word {
    /// The offset that its lowest bit stands for.
    start: Offset,
    /// The marks in all earlier words.
    earlier: u32,
    bits: u64,
}

impl Word {
    /// Its bits for the offsets below `offset`, which lies past its start.
    fn below(&self, offset: Offset) -> u64 {
        self.bits & u64::MAX >> WORD_BITS.saturating_sub(offset - self.start)
    }
}

impl FromIterator<usize> for Marks {
    fn from_iter<I: IntoIterator<Item = usize>>(ascending: I) -> Self {
        let mut words = Vec::<Word>::new();
        for (offset, earlier) in ascending.into_iter().zip(0..) {
            let offset = offset as Offset;
            match words.last_mut().filter(|word| offset - word.start < WORD_BITS) {
                Some(word) => word.bits |= 1 << (offset - word.start),
                None => words.push(Word { start: offset, earlier, bits: 1 }),
            }
        }
        Self { words }
    }
}

impl Marks {
    pub fn count_before(&self, offset: Offset) -> u32 {
        self.word_before(offset).map_or(0, |word| word.earlier + word.below(offset).count_ones())
    }

    pub fn last_before(&self, offset: Offset) -> Option<Offset> {
        self.word_before(offset).map(|word| word.start + word.below(offset).ilog2())
    }

    /// The last one that starts before `offset`. A word starts at a mark.
    fn word_before(&self, offset: Offset) -> Option<&Word> {
        self.words[..self.words.partition_point(|word| word.start < offset)].last()
    }
}

#[test]
fn it_answers_as_a_list_would() {
    let list = [0, 1, 63, 64, 65, 127, 128, 500, 563, 564];
    let marks: Marks = list.into_iter().collect();
    for offset in 0..700 {
        let before = &list[..list.partition_point(|&mark| mark < offset as usize)];
        assert_eq!(marks.count_before(offset) as usize, before.len());
        assert_eq!(marks.last_before(offset), before.last().map(|&mark| mark as Offset));
    }
}
