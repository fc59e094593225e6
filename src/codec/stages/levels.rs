//! The levels, as rows of a table.

use super::columns::ColumnParams;
use crate::codec::lz77::MAX_PLAIN_OFFSET;
use crate::codec::matching::Method::{DoubleHash, Fast, Lazy, Optimal};
use crate::codec::matching::Search;
use crate::codec::streams::Effort;

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub block_size: usize,
    pub search: Search,
    pub effort: Effort,
    /// The bytes for which filters are decided at a time, if they are looked for.
    pub filter_step: Option<usize>,
    pub columns: Option<ColumnParams>,
    /// The longest sample of a trial.
    pub most_tried: usize,
    /// The shortest segment, of phrases and of values, on which both textures are tried.
    pub least_judged: [usize; 2],
}

const fn raw(block_mib: usize, search: Search) -> Level {
    Level {
        block_size: block_mib << 20,
        search,
        effort: Effort::Raw,
        filter_step: None,
        columns: None,
        most_tried: 16 << 10,
        least_judged: [usize::MAX; 2],
    }
}

const fn hasty(block_mib: usize, search: Search) -> Level {
    Level {
        effort: Effort::Huffman,
        filter_step: Some(256 << 10),
        ..raw(block_mib, search)
    }
}

const fn usual(block_mib: usize, search: Search) -> Level {
    Level {
        filter_step: Some(128 << 10),
        columns: Some(ColumnParams {
            // The values of a row group then fit one huge page.
            max_items: 250 << 10,
            sample_every: 32,
            tries_others: false,
        }),
        most_tried: 32 << 10,
        least_judged: [96 << 10, usize::MAX],
        ..hasty(block_mib, search)
    }
}

const fn careful(block_mib: usize, search: Search) -> Level {
    Level {
        effort: Effort::AnsIfSkewed,
        filter_step: Some(64 << 10),
        columns: Some(ColumnParams {
            max_items: 1 << 20,
            sample_every: 8,
            tries_others: true,
        }),
        most_tried: 64 << 10,
        least_judged: [16 << 10, 32 << 10],
        ..hasty(block_mib, search)
    }
}

const fn thorough(block_mib: usize, search: Search) -> Level {
    Level {
        effort: Effort::Mixed,
        filter_step: Some(32 << 10),
        columns: Some(ColumnParams {
            max_items: 1 << 20,
            sample_every: 2,
            tries_others: true,
        }),
        most_tried: 64 << 10,
        least_judged: [0; 2],
        ..hasty(block_mib, search)
    }
}

#[rustfmt::skip]
const LEVELS: [Level; 10] = [
    raw(      1, Search::new(Fast { stride: 3 },   6, 14,  0,   0).within(MAX_PLAIN_OFFSET)),
    hasty(    2, Search::new(Fast { stride: 3 },   7, 15,  0,   0)),
    hasty(    4, Search::new(Fast { stride: 2 },   6, 16,  0,   0)),
    usual(    4, Search::new(DoubleHash,               5, 17,  0,   0)),
    usual(    4, Search::new(Lazy { lazy_depth: 0 }, 5, 19, 16,  32)),
    usual(    4, Search::new(Lazy { lazy_depth: 1 }, 5, 20, 16,  32)),
    careful(  8, Search::new(Lazy { lazy_depth: 2 }, 7, 21, 12,  48)),
    careful(  8, Search::new(Lazy { lazy_depth: 2 }, 6, 22, 64, 128)),
    thorough( 8, Search::new(Optimal { passes: 1 }, 5, 20,  8,  48)),
    thorough(16, Search::new(Optimal { passes: 2 }, 5, 22, 48, 120)),
];

impl Level {
    /// # Panics
    /// If `number` is over 9.
    pub fn new(number: u8) -> Self {
        LEVELS[usize::from(number)]
    }

    /// Whether trials take a share of its time that shows.
    pub fn is_hasty(&self) -> bool {
        self.effort <= Effort::Huffman
    }

    /// Looks for no structure.
    pub fn without_filters(self) -> Self {
        Self {
            filter_step: None,
            columns: None,
            ..self
        }
    }

    /// A short block has few long matches and takes little time, so it is searched harder; but not a sample of a
    /// longer one, nor one that follows a preset.
    pub fn search_for(&self, len: usize, is_alone: bool) -> Search {
        let mut search = self.search;
        if len <= 64 << 10 && is_alone && matches!(search.method, DoubleHash) {
            search = LEVELS[5].search;
        }
        if len <= 256 << 10
            && is_alone
            && let Optimal { passes } = &mut search.method
        {
            (*passes, search.depth, search.nice_len) =
                (*passes + 1, 2 * search.depth, 2 * search.nice_len);
        }
        let most_hashed = match len {
            0..=0x8000 => 4,
            0x8001..=0x8_0000 => 6,
            _ => 8,
        };
        Search {
            hashed_bytes: search.hashed_bytes.min(most_hashed),
            ..search
        }
    }
}
