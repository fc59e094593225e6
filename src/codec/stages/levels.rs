//! The levels, as rows of a table.

use crate::codec::lz77::MAX_PLAIN_OFFSET;
use crate::codec::matching::Method::{Double, Fast, Lazy, Optimal};
use crate::codec::matching::Search;

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub block_size: usize,
    pub search: Search,
    /// Whether the streams are Huffman-coded.
    pub coded: bool,
}

const fn level(block_mib: usize, search: Search) -> Level {
    Level {
        block_size: block_mib << 20,
        search,
        coded: true,
    }
}

#[rustfmt::skip]
const LEVELS: [Level; 10] = [
    Level { coded: false, ..level(1, Search::new(Fast, 6, 13, 0, 0).within(MAX_PLAIN_OFFSET)) },
    level(2, Search::new(Fast,                   7, 15,  0,   0)),
    level(4, Search::new(Fast,                   6, 16,  0,   0)),
    level(4, Search::new(Double,                 5, 17,  0,   0)),
    level(4, Search::new(Lazy { patience: 0 },   5, 19, 16,  32)),
    level(4, Search::new(Lazy { patience: 1 },   5, 20, 16,  32)),
    level(8, Search::new(Lazy { patience: 2 },   5, 21, 16,  64)),
    level(8, Search::new(Lazy { patience: 2 },   5, 22, 64, 128)),
    level(8, Search::new(Optimal { passes: 1 },  4, 20, 16, 128)),
    level(16, Search::new(Optimal { passes: 2 },  4, 22, 48, 192)),
];

impl Level {
    /// # Panics
    /// If `number` is over 9.
    pub fn new(number: u8) -> Self {
        LEVELS[usize::from(number)]
    }

    /// A short block has few long matches and takes little time, so it is searched harder.
    pub fn search_for(&self, len: usize) -> Search {
        let search = self.search;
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
