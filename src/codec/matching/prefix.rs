//! A prefix: text that stands before each of many blocks, as a dictionary does.

use super::model::Counts;
use std::sync::OnceLock;

/// Blocks up to this length share one index of their prefix. For a longer block, indexing the
/// prefix anew is worth its time.
pub const MAX_SHORT_BLOCK: usize = 32 << 10;

pub struct Prefix {
    pub(super) len: usize,
    /// The symbol counts that blocks are expected to have.
    pub(super) counts: Option<Counts>,
    pub(super) index: OnceLock<Vec<u32>>,
}

impl Prefix {
    pub fn new(len: usize, counts: Option<Counts>) -> Self {
        Self {
            len,
            counts,
            index: OnceLock::new(),
        }
    }
}
