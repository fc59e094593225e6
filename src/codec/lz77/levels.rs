//! The levels, as rows of a table.

use super::symbols::MAX_PLAIN_OFFSET;

#[derive(Clone, Copy, Debug, Default)]
pub enum Method {
    Fast,
    #[default]
    Double,
    /// Waits up to `patience` bytes for a better match.
    Lazy {
        patience: usize,
    },
    Optimal {
        passes: usize,
    },
}

/// How hard to look for matches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    pub method: Method,
    /// The shortest match that the main table finds.
    pub hashed_bytes: u32,
    /// The size of the main table: a power of two.
    pub slots: usize,
    /// The most candidates tried at one position.
    pub depth: usize,
    /// A match of this length is taken at once.
    pub enough: usize,
    /// The largest offset.
    pub window: usize,
}

impl Search {
    pub const fn new(
        method: Method,
        hashed_bytes: u32,
        slot_bits: u32,
        depth: usize,
        enough: usize,
    ) -> Self {
        Self {
            method,
            hashed_bytes,
            slots: 1 << slot_bits,
            depth,
            enough,
            window: usize::MAX,
        }
    }

    pub const fn within(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// Shrinks the tables to what `len` bytes can fill.
    pub fn fitted(self, len: usize) -> Self {
        // Rows fill unevenly, and lose candidates long before the table is full.
        let spread = if matches!(self.method, Method::Lazy { .. }) {
            4
        } else {
            1
        };
        Self {
            slots: self.slots.min(len.next_power_of_two().max(256) * spread),
            window: self.window.min(len.saturating_sub(1)),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub block_size: usize,
    pub search: Search,
    /// Whether the streams are Huffman-coded.
    pub coded: bool,
}

use Method::{Double, Fast, Lazy, Optimal};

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
