//! A set of offsets, kept as ranges that do not touch.

use std::collections::BTreeMap;
use std::ops::Range;

use connlint_model::Offset;

#[derive(Default)]
pub(crate) struct Ranges(BTreeMap<Offset, Offset>);

impl Ranges {
    pub fn insert(&mut self, Range { mut start, mut end }: Range<Offset>) {
        while let Some((&other, &other_end)) =
            self.0.range(..=end).next_back().filter(|(_, other_end)| **other_end >= start)
        {
            self.0.remove(&other);
            (start, end) = (start.min(other), end.max(other_end));
        }
        self.0.insert(start, end);
    }

    pub fn overlaps(&self, range: &Range<Offset>) -> bool {
        self.0.range(..range.end).next_back().is_some_and(|(_, &end)| end > range.start)
    }
}

#[test]
fn a_long_range_is_found_behind_the_short_ones_inside_it() {
    let mut ranges = Ranges::default();
    [4..6, 0..20, 8..9, 30..31].into_iter().for_each(|range| ranges.insert(range));
    assert!(ranges.overlaps(&(15..16)));
    assert!(!ranges.overlaps(&(20..30)));
}
