//! Repeat offsets, as in LZMA and zstd: the latest match offsets, which a format can name cheaply.

use std::hint::select_unpredictable;

pub const NUM_REPS: u32 = 3;

/// A move-to-front list. An offset's rank is its index here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepeatOffsets(pub [u32; NUM_REPS as usize]);

impl Default for RepeatOffsets {
    fn default() -> Self {
        Self([1, 4, 8])
    }
}

impl RepeatOffsets {
    #[inline(always)]
    fn rank(&self, offset: u32) -> u32 {
        let [first, second, third] = self.0;
        let rank = select_unpredictable(offset == third, 2, NUM_REPS);
        let rank = select_unpredictable(offset == second, 1, rank);
        select_unpredictable(offset == first, 0, rank)
    }

    /// The offset with this `rank`, or `otherwise` for a rank from [`NUM_REPS`] on.
    #[inline(always)]
    pub fn offset_or(&self, rank: u32, otherwise: u32) -> u32 {
        let [first, second, third] = self.0;
        let offset = select_unpredictable(rank == 2, third, otherwise);
        let offset = select_unpredictable(rank == 1, second, offset);
        select_unpredictable(rank < 1, first, offset)
    }

    /// Moves `offset` from `rank` to the front. A new offset has any rank from [`NUM_REPS`] on.
    #[inline(always)]
    pub fn promote(&mut self, rank: u32, offset: u32) {
        let [first, second, third] = self.0;
        self.0 = [
            offset,
            select_unpredictable(rank < 1, second, first),
            select_unpredictable(rank < 2, third, second),
        ];
    }

    /// Moves `offset` to the front. Returns the rank that it had, or [`NUM_REPS`] if it is new.
    #[inline(always)]
    pub fn push(&mut self, offset: u32) -> u32 {
        let rank = self.rank(offset);
        self.promote(rank, offset);
        rank
    }
}
