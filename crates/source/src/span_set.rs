//! A set of places in the parts of a unit.

use std::collections::BTreeMap;

use crate::span::{Offset, PartId, Span};

/// Kept as stretches that do not touch: the end of each, by its part and its start.
#[derive(Default)]
pub struct SpanSet(BTreeMap<(PartId, Offset), Offset>);

impl SpanSet {
    /// Adds the place, and joins it with those that it touches.
    pub fn insert(&mut self, Span { part, mut start, mut end, .. }: Span) {
        while let Some((other_start, other_end)) =
            self.last_up_to(part, end).filter(|(_, other_end)| *other_end >= start)
        {
            if other_start <= start && end <= other_end {
                return;
            }
            self.0.remove(&(part, other_start));
            start = start.min(other_start);
            end = end.max(other_end);
        }
        self.0.insert((part, start), end);
    }

    /// Whether it has no place.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the span shares a byte with one in the set. An empty one counts by its start.
    pub fn overlaps(&self, span: Span) -> bool {
        let last_byte = span.end.saturating_sub(1).max(span.start);
        self.last_up_to(span.part, last_byte).is_some_and(|(_, end)| end > span.start)
    }

    /// The last stretch of the part that starts at or before `offset`.
    fn last_up_to(&self, part: PartId, offset: Offset) -> Option<(Offset, Offset)> {
        let (&(_, start), &end) = self.0.range((part, 0)..=(part, offset)).next_back()?;
        Some((start, end))
    }
}

#[test]
fn a_long_span_is_found_behind_the_short_ones_inside_it_and_only_in_its_own_part() {
    let mut set = SpanSet::default();
    for range in [4..6, 0..20, 8..9, 30..31] {
        set.insert(Span::derived(PartId(0), range));
    }
    assert!(set.overlaps(Span::derived(PartId(0), 15..15)));
    assert!(!set.overlaps(Span::derived(PartId(0), 20..30)));
    assert!(!set.overlaps(Span::derived(PartId(1), 15..16)));
}
