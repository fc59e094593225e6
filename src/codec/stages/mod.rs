//! The way of an LZ77 block of `.lzc`: content, long-range matches, columns, filters, then the chunks of [`super::lz77`].
//!
//! Each stage is a folder that knows nothing of its neighbours. The encoder and the decoder here put
//! them in a row, but for long-range matches: those know of other blocks, and so the container puts them first.

pub mod columns;
mod decoder;
mod encoder;
pub mod filter;
mod levels;
pub mod long_range;
mod repeats;
mod series;
mod survey;
mod trial;
mod wariness;

pub use decoder::{Decoder, PayloadObserver};
pub use encoder::Encoder;
pub use levels::Level;

use std::ops::Range;

/// The stages that a payload has. Columns and filters each start it with a list, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stages {
    pub columns: bool,
    pub filters: bool,
    /// Whether the chunks start from a preset.
    pub dictionary: bool,
    /// Whether, without a preset, they start with no tables instead of the usual ones, as in the first release.
    pub lacks_tables: bool,
}

/// What lies before, between and after the rising `ranges` of a block of `len` bytes.
pub fn gaps(
    ranges: impl Iterator<Item = Range<usize>>,
    len: usize,
) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    (ranges.chain(std::iter::once(len..len)))
        .map(move |range| std::mem::replace(&mut end, range.end)..range.start)
}
