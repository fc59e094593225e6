//! The compression levels: every setting that varies by level, in one table.

use super::columns::ColumnParams;
use crate::codec::lz77::MAX_PLAIN_OFFSET;
use crate::codec::matching::Method::{DoubleHash, Fast, Lazy, Optimal};
use crate::codec::matching::{Search, Segment};
use crate::codec::streams::Effort;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// `transforms/tuning.rs` says how the effects that are quoted here were measured.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub block_size: usize,
    pub search: Search,
    /// A harder search for blocks up to this length, which have few long matches and take little
    /// time. At level 3 it saves 4 to 9% on files of 30 KB; at level 9 it saves 0.3% on files of
    /// 100 KB, and 5% on one of them.
    short_block: Option<(usize, Search)>,
    /// The entropy codes that may be used.
    pub effort: Effort,
    pub transforms: Option<TransformEffort>,
    /// From this length on, a transformed stream gets a trial of both match policies. At level 6
    /// that saves 0.2% on structured and wide data, and at level 9 up to 8% on one table. At level
    /// 3 it saved nothing.
    pub policy_trials_from: Option<usize>,
    /// The mean distance between the positions that `--long` indexes.
    pub long_range_spacing: usize,
    /// The same for the old version of a patch, unless that is so large that it must be indexed
    /// more sparsely.
    pub min_patch_spacing: u64,
}

/// How hard a level looks for transforms.
#[derive(Clone, Copy, Debug)]
pub struct TransformEffort {
    /// `None` if the level does not use columns.
    pub columns: Option<ColumnParams>,
    /// Whether the pages of a database's indexes go into columns, and not only those of its tables.
    /// Their rows are sorted, so LZ77 does well on them, and is three times as fast. With them,
    /// one database is 25% smaller at level 3, and another 5%.
    pub splits_index_pages: bool,
    /// The factor by which a trial may overstate the ratio of columns, since its few rows pay for
    /// all templates and tables. A higher one tries more blocks in vain. At 1, wide data is 3%
    /// larger at level 3, and one file 36%.
    pub column_trial_bias: f32,
    /// Machine code and arrays are detected in windows of this length. Shorter ones find smaller
    /// regions, more slowly.
    pub filter_window: usize,
    /// The size of an array as columns counts this many times, since they are slower than a filter.
    /// Without such columns, wide data is 4% larger at level 3; at 1.25, it is 1.6% larger.
    pub array_columns_handicap: f32,
    /// Whether an array is encoded with short and with long row groups, to see which suit it. That
    /// saves 2% on a climate grid whose values recur from month to month.
    pub tries_long_row_groups: bool,
    /// Whether text that mostly repeats is compressed whole at the default level, to judge if its
    /// columns need verifying. A sample can overstate its size twofold, and daily snapshots of a
    /// table would be 43% larger.
    pub measures_repetitive_text: bool,
    /// Whether a close trial of the second pass of columns is repeated with the longest sample. A
    /// wide table would otherwise be 2% larger at level 6 than at level 3.
    pub retries_parts: bool,
    /// The longest sample of a trial, unless the transform needs more.
    pub max_sample: usize,
    /// After a rejection, regions shorter than this get no trial until a candidate is accepted:
    /// fonts and databases look like arrays in many short regions. Without it, structured data is
    /// 0.1% smaller at level 3. One and a half windows skip what only a single window has detected.
    pub trial_backoff: usize,
}

const FILTERS_ONLY: TransformEffort = TransformEffort {
    columns: None,
    filter_window: 256 * KIB,
    max_sample: 16 * KIB,
    trial_backoff: 384 * KIB,
    ..QUICK
};

const QUICK: TransformEffort = TransformEffort {
    columns: Some(ColumnParams {
        // The values of a row group then fit two huge pages. With half as many, long tables are 2 to
        // 4% larger and 7% slower.
        max_items: 500 * KIB,
        sample_every: 32,
        short_column: 48,
    }),
    splits_index_pages: false,
    column_trial_bias: 1.25,
    filter_window: 128 * KIB,
    array_columns_handicap: 1.05,
    tries_long_row_groups: false,
    measures_repetitive_text: false,
    retries_parts: false,
    max_sample: 32 * KIB,
    trial_backoff: 192 * KIB,
};

const HIGH: TransformEffort = TransformEffort {
    columns: Some(ColumnParams {
        max_items: MIB,
        sample_every: 8,
        short_column: 0,
    }),
    splits_index_pages: true,
    column_trial_bias: 1.4,
    filter_window: 64 * KIB,
    array_columns_handicap: 1.01,
    tries_long_row_groups: false,
    measures_repetitive_text: true,
    retries_parts: true,
    max_sample: 64 * KIB,
    trial_backoff: 0,
};

const MAX: TransformEffort = TransformEffort {
    columns: Some(ColumnParams {
        max_items: MIB,
        sample_every: 2,
        short_column: 0,
    }),
    filter_window: 32 * KIB,
    tries_long_row_groups: true,
    ..HIGH
};

/// What a row of the table does not name: an unlimited window, and no `depth` or `nice_len` for the
/// greedy methods.
const SEARCH: Search = Search::new(DoubleHash, 0, 0, 0, 0);

#[rustfmt::skip]
const LEVELS: [Level; 10] = [
    Level { // 0
        block_size: MIB, effort: Effort::Raw, long_range_spacing: 256, min_patch_spacing: 64,
        search: Search { method: Fast { stride: 3 }, hashed_bytes: 6, slots: 1 << 14, window: MAX_PLAIN_OFFSET, ..SEARCH },
        transforms: None, policy_trials_from: None, short_block: None,
    },
    Level { // 1
        block_size: 2 * MIB, effort: Effort::Huffman, long_range_spacing: 256, min_patch_spacing: 64,
        search: Search { method: Fast { stride: 3 }, hashed_bytes: 7, slots: 1 << 15, ..SEARCH },
        transforms: Some(FILTERS_ONLY), policy_trials_from: None, short_block: None,
    },
    Level { // 2
        block_size: 4 * MIB, effort: Effort::Huffman, long_range_spacing: 256, min_patch_spacing: 32,
        search: Search { method: Fast { stride: 2 }, hashed_bytes: 6, slots: 1 << 16, ..SEARCH },
        transforms: Some(FILTERS_ONLY), policy_trials_from: None, short_block: None,
    },
    Level { // 3
        block_size: 4 * MIB, effort: Effort::Huffman, long_range_spacing: 256, min_patch_spacing: 32,
        search: Search { method: DoubleHash, hashed_bytes: 5, slots: 1 << 17, ..SEARCH },
        transforms: Some(QUICK), policy_trials_from: None, short_block: Some((64 * KIB,
                Search { method: Lazy { lazy_depth: 1 }, hashed_bytes: 5, slots: 1 << 20, depth: 16, nice_len: 32, ..SEARCH })),
    },
    Level { // 4
        block_size: 4 * MIB, effort: Effort::Huffman, long_range_spacing: 128, min_patch_spacing: 16,
        search: Search { method: Lazy { lazy_depth: 0 }, hashed_bytes: 5, slots: 1 << 19, depth: 16, nice_len: 32, ..SEARCH },
        transforms: Some(QUICK), policy_trials_from: None, short_block: None,
    },
    Level { // 5
        block_size: 4 * MIB, effort: Effort::Huffman, long_range_spacing: 128, min_patch_spacing: 16,
        search: Search { method: Lazy { lazy_depth: 1 }, hashed_bytes: 5, slots: 1 << 20, depth: 16, nice_len: 32, ..SEARCH },
        transforms: Some(QUICK), policy_trials_from: None, short_block: None,
    },
    Level { // 6
        block_size: 8 * MIB, effort: Effort::AnsIfSkewed, long_range_spacing: 64, min_patch_spacing: 8,
        search: Search { method: Lazy { lazy_depth: 2 }, hashed_bytes: 7, slots: 1 << 21, depth: 12, nice_len: 48, ..SEARCH },
        transforms: Some(HIGH), policy_trials_from: Some(16 * KIB), short_block: None,
    },
    Level { // 7
        block_size: 8 * MIB, effort: Effort::AnsIfSkewed, long_range_spacing: 64, min_patch_spacing: 8,
        search: Search { method: Lazy { lazy_depth: 2 }, hashed_bytes: 6, slots: 1 << 22, depth: 64, nice_len: 128, ..SEARCH },
        transforms: Some(HIGH), policy_trials_from: Some(16 * KIB), short_block: None,
    },
    Level { // 8
        block_size: 8 * MIB, effort: Effort::Ans, long_range_spacing: 64, min_patch_spacing: 4,
        search: Search { method: Optimal { passes: 1 }, hashed_bytes: 5, slots: 1 << 20, depth: 8, nice_len: 48, ..SEARCH },
        transforms: Some(MAX), policy_trials_from: Some(0), short_block: Some((256 * KIB,
                Search { method: Optimal { passes: 2 }, hashed_bytes: 5, slots: 1 << 20, depth: 16, nice_len: 96, ..SEARCH })),
    },
    Level { // 9
        block_size: 16 * MIB, effort: Effort::Ans, long_range_spacing: 64, min_patch_spacing: 2,
        search: Search { method: Optimal { passes: 2 }, hashed_bytes: 5, slots: 1 << 22, depth: 32, nice_len: 120, ..SEARCH },
        transforms: Some(MAX), policy_trials_from: Some(0), short_block: Some((256 * KIB,
                Search { method: Optimal { passes: 3 }, hashed_bytes: 5, slots: 1 << 22, depth: 96, nice_len: 240, ..SEARCH })),
    },
];

impl Level {
    pub const DEFAULT: Self = LEVELS[3];

    /// # Panics
    /// If `number` is over 9.
    pub fn new(number: u8) -> Self {
        LEVELS[usize::from(number)]
    }

    /// Turns off all transforms, as `--no-filters` does.
    pub fn without_filters(self) -> Self {
        let transforms = None;
        Self { transforms, ..self }
    }

    /// The search for a block of `len` bytes that has no preset before it.
    pub(super) fn block_search(&self, len: usize) -> Search {
        let mut search = match self.short_block {
            Some((max_len, search)) if len <= max_len => search,
            _ => self.search,
        };
        search.has_spare_thread = self.search.has_spare_thread;
        with_hash_for(search, len)
    }

    /// The search for a text of `len` bytes in `segments`. Few matches reach from one segment into
    /// another, so a greedy parser needs tables only for the longest. Those stay in the cache: tables
    /// and logs take 2% less time, and are 0.1% larger.
    pub(super) fn segment_search(&self, len: usize, segments: &[Segment]) -> Search {
        const MIN_SLOTS: usize = 1 << 15;
        let mut search = self.block_search(len);
        if matches!(search.method, DoubleHash) && !segments.is_empty() {
            let longest = Segment::longest_with_short_matches(segments, len);
            search.slots = (search.slots).min((longest / 8).next_power_of_two().max(MIN_SLOTS));
        }
        search
    }

    /// The search for `len` bytes that are a sample of a longer block, or that follow a preset.
    pub(super) fn usual_search(&self, len: usize) -> Search {
        with_hash_for(self.search, len)
    }
}

/// In a short text, offsets are cheap enough for short matches to pay, so fewer bytes are hashed at
/// every level. Hashing 4 saves 1.4% on plain files of 30 KB at level 3, and hashing 6 saves 0.1%
/// on those of 400 KB at level 6.
fn with_hash_for(mut search: Search, len: usize) -> Search {
    if len <= 512 * KIB {
        search.hashed_bytes = (search.hashed_bytes).min(if len <= 32 * KIB { 4 } else { 6 });
    }
    search
}
