//! How small a repeat is looked for.

use super::index::Anchors;

#[derive(Clone, Copy)]
pub struct LongMatchParams {
    pub(super) anchors: Anchors,
    /// The exact bytes that a new diagonal must have, and the score that a copy must have.
    pub(super) least_exact: usize,
    pub(super) least_score: i32,
    /// For so many bytes a diagonal that does not fit is kept, and one that was left is tried again.
    pub(super) patience: usize,
    /// The equal bytes that pay for one search of the trail.
    pub(super) search_price: usize,
    pub(super) takes_runs: bool,
    /// A block has copies only if they cover one part in so many.
    pub(super) least_share: usize,
}

impl LongMatchParams {
    /// For repeats within one input, at a level from 0 to 9. LZ77 does better with short ones.
    pub fn coarse(level: u8) -> Self {
        let spacing = [256, 256, 256, 256, 128, 128, 64, 64, 64, 64][usize::from(level)];
        Self {
            patience: 0,
            search_price: 256,
            takes_runs: false,
            // Even one copy shifts the rows and addresses after it, which can cost a filter more than a few save.
            least_share: 128,
            ..Self::new(spacing, 32, 128, 128)
        }
    }

    /// For a patch against `old_len` bytes, at a level from 0 to 9.
    pub fn fine(level: u8, old_len: u64) -> Self {
        let least = [64, 64, 32, 32, 16, 16, 8, 8, 4, 2][usize::from(level)];
        let spacing = (old_len >> 23).next_power_of_two().clamp(least, 256) as usize;
        // The index has one place for each key. That of a short key is mostly a stranger's, and the copy ends at once.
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
