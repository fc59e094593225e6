//! The parameters of match finding and parsing that a compression level sets.

#[derive(Clone, Copy, Debug, Default)]
pub enum Method {
    /// Greedy parsing with one hash table, which is probed at two positions in each `stride`.
    Fast { stride: usize },
    /// Greedy parsing with one hash table for long matches and one for short matches.
    #[default]
    DoubleHash,
    /// Lazy matching over a row hash. It looks up to `lazy_depth` bytes ahead for a better match.
    Lazy { lazy_depth: usize },
    /// Optimal parsing over binary trees. Each pass uses the prices from the one before.
    Optimal { passes: usize },
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    pub method: Method,
    /// The bytes that the main table hashes, and so the shortest match that it finds.
    pub hashed_bytes: u32,
    /// The size of the main table: a power of two.
    pub slots: usize,
    /// The most candidates tried at one position.
    pub depth: usize,
    /// A match of this length is taken at once.
    pub nice_len: usize,
    /// The largest offset.
    pub window: usize,
    /// Whether a second thread may find matches beside the parser. The result is the same.
    pub has_spare_thread: bool,
}

impl Search {
    pub const fn new(
        method: Method,
        hashed_bytes: u32,
        slot_bits: u32,
        depth: usize,
        nice_len: usize,
    ) -> Self {
        Self {
            method,
            hashed_bytes,
            slots: 1 << slot_bits,
            depth,
            nice_len,
            window: usize::MAX,
            has_spare_thread: false,
        }
    }

    /// Up to this depth, only the positions that are searched go into the shared index of a prefix.
    pub(super) const INSERT_ON_SEARCH_DEPTH: usize = 8;

    pub const fn within(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// The parameters for short blocks after a prefix of `len` bytes. One row hash of the prefix
    /// serves every level. It costs the greedy levels little time.
    pub(super) fn for_shared_index(self, len: usize) -> Self {
        let (method, depth) = match self.method {
            Method::Fast { .. } | Method::DoubleHash => {
                (Method::Lazy { lazy_depth: 0 }, Self::INSERT_ON_SEARCH_DEPTH)
            }
            method => (method, 16),
        };
        let slot_bits = (len.max(2048) - 1).ilog2() + 2;
        Self::new(method, 5, slot_bits.min(22), depth, self.nice_len.max(64)).within(self.window)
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
