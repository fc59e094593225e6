//! The parameters of long-range matching: how short a match is looked for, and how hard.

use super::index::Anchors;
use crate::codec::stages::Level;

#[derive(Clone, Copy)]
pub struct LongMatchParams {
    pub(super) anchors: Anchors,
    /// The exactly equal bytes that a new alignment needs, and the score that an approximate match
    /// needs.
    pub(super) least_exact: usize,
    pub(super) least_score: i32,
    /// For this many bytes, an alignment that has stopped matching is kept, and an abandoned one is
    /// tried again.
    pub(super) patience: usize,
    /// The number of matched bytes that earns one search of the resync points.
    pub(super) search_price: usize,
    /// Whether runs of a short period count as matches, instead of being left to LZ77.
    pub(super) takes_runs: bool,
    /// A block keeps its matches only if they cover at least `1 / least_share` of it.
    pub(super) least_share: usize,
}

impl LongMatchParams {
    /// For repeats within one input, at a level from 0 to 9. Short repeats are left to LZ77, which
    /// codes them better.
    pub fn coarse(level: u8) -> Self {
        let spacing = Level::new(level).long_range_spacing;
        Self {
            patience: 0,
            search_price: 256,
            takes_runs: false,
            // Even one match shifts the rows and addresses after it, which can cost a filter more
            // than a few matches save.
            least_share: 128,
            ..Self::new(spacing, 32, 128, 128)
        }
    }

    /// For a patch against `old_len` bytes, at a level from 0 to 9.
    pub fn fine(level: u8, old_len: u64) -> Self {
        let min_spacing = Level::new(level).min_patch_spacing;
        let spacing = (old_len >> 23).next_power_of_two().clamp(min_spacing, 256) as usize;
        // The index keeps one position for each key. In a dense index, most hits of a short key
        // would be false matches.
        match spacing {
            ..=8 => Self::new(spacing, 24, 24, 20),
            _ => Self::new(spacing, 16, 20, 16),
        }
    }

    fn new(spacing: usize, key_len: usize, least_exact: usize, least_score: i32) -> Self {
        Self {
            anchors: Anchors { spacing, key_len },
            least_exact,
            least_score,
            patience: 4096,
            search_price: 32,
            takes_runs: true,
            least_share: usize::MAX,
        }
    }
}
