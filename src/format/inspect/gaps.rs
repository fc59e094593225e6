//! Maps positions in the bytes that a stage passes on back to positions in the block.

use std::ops::Range;

/// For each run of bytes between the parts that the stage took out: where it starts among the bytes that were
/// passed on, and where it lies in the block.
#[derive(Default)]
pub struct Gaps(Vec<(usize, Range<usize>)>);

/// A part of a token.
pub struct Piece {
    /// In the block.
    pub range: Range<usize>,
    /// How far back its source lies in the block.
    pub offset: usize,
}

impl Gaps {
    pub fn new(gaps: impl Iterator<Item = Range<usize>>) -> Self {
        let mut end = 0;
        let numbered = gaps.filter(|gap| !gap.is_empty()).map(|gap| {
            end += gap.len();
            (end - gap.len(), gap)
        });
        Self(numbered.collect())
    }

    pub fn total(&self) -> usize {
        self.0.last().map_or(0, |(start, gap)| start + gap.len())
    }

    /// What lies in the block from this position to the end of its run.
    pub fn locate(&self, position: usize) -> Option<Range<usize>> {
        let (start, gap) = self.0[..self.0.partition_point(|gap| gap.0 <= position)].last()?;
        Some(gap.start + (position - start)..gap.end).filter(|rest| !rest.is_empty())
    }

    /// Cuts a token where it or its source, `offset` before it, passes from one run to the next.
    pub fn pieces(&self, mut token: Range<usize>, offset: usize) -> Vec<Piece> {
        let next = || {
            let place = self.locate(token.start).filter(|_| !token.is_empty())?;
            // A source before the block is in the dictionary.
            let source = (token.start.checked_sub(offset)).and_then(|source| self.locate(source));
            let source_len = source.as_ref().map_or(usize::MAX, Range::len);
            let len = token.len().min(place.len()).min(source_len);
            let offset = source.map_or_else(
                || offset + place.start - token.start,
                |source| place.start - source.start,
            );
            token.start += len;
            Some(Piece {
                range: place.start..place.start + len,
                offset,
            })
        };
        std::iter::from_fn(next).collect()
    }
}
