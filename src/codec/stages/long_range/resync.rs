//! Resynchronization: after a good alignment breaks off, searches the source near that point.
//!
//! After an insertion, a deletion, or a part that the source itself had copied, the content usually
//! continues near there. The index would miss the pieces that have no anchor, and give a false
//! match from elsewhere for some that have one.

use super::Sources;
use super::compare::common_len;
use memchr::memmem;

/// This many equal bytes in a row make an alignment good.
const GOOD_RUN: usize = 256;
/// How far around a point the source is searched. Bytes that are equal by chance can carry an
/// alignment a little past its true end.
const BEHIND: usize = 64;
const AHEAD: usize = 2048;
/// The number of bytes that are searched for.
const NEEDLE: usize = 32;
/// The limit on the credit, in searches.
const MAX_SAVED_SEARCHES: usize = 64;
/// A successful search earns back its own cost, and that of the searches needed to cross a short
/// insertion.
const REFUNDED_SEARCHES: usize = 4;

#[derive(Clone, Copy)]
struct Point {
    /// Identifies the alignment.
    shift: u64,
    address: u64,
}

pub struct ResyncPoints {
    /// Where the last good alignments broke off, the latest first.
    points: [Option<Point>; 3],
    /// Equal bytes on good alignments earn the credit for searches, so data with few repeats is
    /// seldom searched.
    credit: usize,
    search_cost: usize,
    window: [u8; BEHIND + AHEAD],
}

impl ResyncPoints {
    pub fn new(search_cost: usize) -> Self {
        Self {
            points: [None; 3],
            credit: MAX_SAVED_SEARCHES * search_cost,
            search_cost,
            window: [0; BEHIND + AHEAD],
        }
    }

    /// Records `len` equal bytes that end at `address`, on the alignment with `shift`.
    pub fn record(&mut self, shift: u64, address: u64, len: usize) {
        let is_same = |end: &Option<Point>| end.is_some_and(|end| end.shift == shift);
        let oldest = (len >= GOOD_RUN).then_some(self.points.len() - 1);
        if let Some(replaced) = self.points.iter().position(is_same).or(oldest) {
            self.points[..=replaced].rotate_right(1);
            self.points[0] = Some(Point { shift, address });
            self.credit = (self.credit + len).min(MAX_SAVED_SEARCHES * self.search_cost);
        }
    }

    /// Returns an address near one of the points at which the source has the start of `text`.
    pub fn seek<S: Sources>(
        &mut self,
        text: &[u8],
        sources: &mut S,
    ) -> Result<Option<u64>, S::Error> {
        let Some(needle) = text
            .get(..NEEDLE)
            .filter(|_| self.credit >= self.search_cost)
        else {
            return Ok(None);
        };
        self.credit -= self.search_cost;
        let (finder, mut best_len, mut best) = (memmem::Finder::new(needle), 0, None);
        for Point { address, .. } in self.points.into_iter().flatten() {
            let extent = sources.extent(address);
            if best_len >= GOOD_RUN || !extent.contains(&address) {
                continue;
            }
            let start = address.saturating_sub(BEHIND as u64).max(extent.start);
            let end = extent.end.min(address + AHEAD as u64);
            let window = &mut self.window[..(end - start) as usize];
            sources.read(start, window)?;
            if let Some(place) = finder.find(window) {
                let len = common_len(&window[place..], text);
                if len > best_len {
                    (best_len, best) = (len, Some(start + place as u64));
                }
            }
        }
        if best_len >= GOOD_RUN / 2 {
            self.credit += REFUNDED_SEARCHES * self.search_cost;
        }
        Ok(best)
    }
}
