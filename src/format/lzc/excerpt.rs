//! The parts of a block's residual that long-range matches copy, stored one after another.

use std::ops::Range;

/// Sorted ranges that neither touch nor overlap, each with where it is stored.
pub struct Excerpt(Vec<(Range<u32>, u32)>);

impl Excerpt {
    /// Covers `ranges`, which come in any order.
    pub fn new(mut ranges: Vec<Range<u32>>) -> Self {
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        let mut stored = 0;
        let placed = ranges.into_iter().map(|range| {
            let place = stored;
            stored += range.end - range.start;
            (range, place)
        });
        Self(placed.collect())
    }

    /// What is stored of `residual`. A damaged list of matches can name bytes past its end.
    pub fn pieces<'a>(&self, residual: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let inside = |index: u32| residual.len().min(index as usize);
        (self.0.iter()).map(move |(range, _)| &residual[inside(range.start)..inside(range.end)])
    }

    /// Where `wanted` starts among the stored bytes, if all of it is there.
    pub fn locate(&self, wanted: Range<usize>) -> Option<usize> {
        let after = (self.0).partition_point(|(range, _)| range.start as usize <= wanted.start);
        let (range, place) = self.0[..after].last()?;
        (wanted.end <= range.end as usize)
            .then(|| *place as usize + wanted.start - range.start as usize)
    }
}
