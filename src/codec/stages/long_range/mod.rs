//! Long-range matches: parts of a block that stand in an earlier block, or in the old version of a patch.
//!
//! A block lists its copies, and only its other bytes, its *own*, go on to the next stage. A copy need not be
//! exact: edits then add a number to a word here and there, as where a program's addresses have moved.

mod compare;
mod edits;
mod finder;
mod index;
mod list;
mod matcher;
mod packing;
mod params;
mod resync;

pub use finder::Finder;
pub use list::{List, Streams};
pub use packing::{Packer, Unpacker};
pub use params::LongMatchParams;

use std::ops::Range;

/// No copy is shorter, so a block has few enough to read each on its own.
pub const MIN_MATCH: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongMatch {
    /// In the block.
    pub start: usize,
    pub len: usize,
    /// An address: the old version comes first, and each block's own bytes lie at its position after that.
    pub source: u64,
}

impl LongMatch {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len
    }
}

/// The bytes that can be copied.
pub trait Sources {
    type Error;

    /// The addresses around this one that one copy can span. Empty if it has no byte.
    fn extent(&mut self, address: u64) -> Range<u64>;
    /// From within one extent.
    fn read(&mut self, address: u64, out: &mut [u8]) -> Result<(), Self::Error>;
}

/// Where a block's own bytes lie in it, in order.
pub fn gaps(copies: &[LongMatch], content_len: usize) -> impl Iterator<Item = Range<usize>> {
    super::gaps(copies.iter().map(LongMatch::range), content_len)
}
