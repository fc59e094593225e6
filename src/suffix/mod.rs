//! Suffix arrays over integer symbols, and the earlier occurrences that they reveal.
//!
//! Everything here takes linear time, whatever the text. Symbols are ranks in an alphabet: work
//! space grows with the largest one, so they should be dense. Texts of `u32` symbols that would
//! fit in bytes are narrowed first, which keeps four times as much of them in the cache.

mod factors;
mod lcp;
pub mod lz76;
mod sort;

pub use factors::longest_previous_factors;
pub use lcp::lcp_array;
pub use sort::suffix_array;

use crate::platform::Pages;

/// How many steps ahead of its use a loop prefetches an element.
const LOOKAHEAD: usize = 32;

/// The longest text that can be indexed: the sort keeps a flag in the top bit of each position.
pub const MAX_LEN: usize = (1 << 31) - 1;

/// A symbol of a text, as its rank in the alphabet.
pub trait Symbol: Copy + Ord {
    fn rank(self) -> usize;
}

impl Symbol for u8 {
    #[inline]
    fn rank(self) -> usize {
        self.into()
    }
}

impl Symbol for u32 {
    #[inline]
    fn rank(self) -> usize {
        self as usize
    }
}

fn alphabet_size<S: Symbol>(text: &[S]) -> usize {
    let largest = text.iter().copied().reduce(S::max);
    largest.map_or(0, |largest| largest.rank() + 1)
}

/// A copy of `text` in bytes, if it is held in something wider and every symbol fits.
fn narrowed<S: Symbol>(text: &[S]) -> Option<Pages<u8>> {
    let fits = size_of::<S>() > 1 && alphabet_size(text) <= 1 << u8::BITS;
    fits.then(|| {
        let mut bytes = Pages::zeroed(text.len());
        for (byte, symbol) in bytes.iter_mut().zip(text) {
            *byte = symbol.rank() as u8;
        }
        bytes
    })
}

/// How many symbols the suffixes at `a` and `b` share, given that they share at least `known`.
#[inline]
fn common_prefix<S: Symbol>(text: &[S], a: usize, b: usize, known: usize) -> usize {
    let pairs = text[a + known..].iter().zip(&text[b + known..]);
    known + pairs.take_while(|(x, y)| x == y).count()
}
