//! The offsets that a format can repeat cheaply.

use std::hint::select_unpredictable;

pub const NUM_REPS: u32 = 3;

/// The last offsets, the latest first. An offset's rank is its place among them.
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

    #[inline(always)]
    pub fn offset_or(&self, rank: u32, otherwise: u32) -> u32 {
        let [first, second, third] = self.0;
        let offset = select_unpredictable(rank == 2, third, otherwise);
        let offset = select_unpredictable(rank == 1, second, offset);
        select_unpredictable(rank < 1, first, offset)
    }

    /// Makes `offset` the latest. A new one has any `rank` from [`NUM_REPS`] on.
    #[inline(always)]
    pub fn promote(&mut self, rank: u32, offset: u32) {
        let [first, second, third] = self.0;
        self.0 = [
            offset,
            select_unpredictable(rank < 1, second, first),
            select_unpredictable(rank < 2, third, second),
        ];
    }

    /// Returns the rank that `offset` had, or [`NUM_REPS`].
    #[inline(always)]
    pub fn push(&mut self, offset: u32) -> u32 {
        let rank = self.rank(offset);
        self.promote(rank, offset);
        rank
    }
}
