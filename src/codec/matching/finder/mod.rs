//! Match finders: which earlier positions start like this one.

mod offers;
mod probe;
mod rows;
mod scout;
mod sparing;
mod trees;

pub use offers::{Offer, Offers};
pub use probe::{Probe, Probes};
pub use rows::Rows;
pub use scout::{Scout, Supply, Task};
pub use sparing::Sparing;

use super::text::{POSITION_BITS, Text};

/// A finder that offers several matches at a position, for a parser to choose among.
pub trait Finder {
    /// Calls `found(len, offset)` for matches at `position`, the nearest first. A length of the finder's
    /// `nice_len` or more may be an underestimate, and ends the search. Positions must rise from call to call.
    fn search(&mut self, text: Text, position: usize, found: impl FnMut(usize, usize));

    /// Leaves the positions before `position` out of the index.
    fn skip_to(&mut self, position: usize);
}

/// Splits the hash of a word's first bytes into a table index and a tag.
#[derive(Clone, Copy)]
struct Hasher {
    multiplier: u64,
    index_shift: u32,
}

impl Hasher {
    #[inline(always)]
    fn new(bytes: u32, slots: usize) -> Self {
        Self {
            // Shifting the multiplier pushes the unwanted bytes out of the product.
            multiplier: 0x9E37_79B1_85EB_CA87 << (64 - 8 * bytes),
            index_shift: 64 - slots.trailing_zeros(),
        }
    }

    /// The index, and an entry: eight more bits of the hash above `position`.
    ///
    /// An entry minus an older one is their offset if the tags agree, and too large for any window
    /// otherwise. Most false candidates thus cost one comparison and no look at the text.
    #[inline(always)]
    fn index_and_entry(self, word: u64, position: usize) -> (usize, u32) {
        let hash = word.wrapping_mul(self.multiplier);
        let tag = (hash >> 12) as u32 & u32::MAX << POSITION_BITS;
        ((hash >> self.index_shift) as usize, tag | position as u32)
    }
}
