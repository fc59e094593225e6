//! The stages of an LZ77 block of `.lzc`: long-range matches, a list of transforms, then the chunks
//! of [`super::lz77`].
//!
//! [`columns`], [`filter`], `utf16` and `packing` are mechanisms that know nothing of each other; `transforms`
//! decides where to use them, and [`Encoder`] and [`Decoder`] chain them. [`long_range`] needs
//! other blocks, so the container runs it first.

pub mod columns;
mod decoder;
mod encoder;
pub mod filter;
mod levels;
pub mod list;
pub mod long_range;
mod packing;
pub mod series;
mod transforms;
mod trial;
mod utf16;

pub use decoder::{Decoder, PayloadObserver};
pub use encoder::Encoder;
pub use levels::Level;
pub use list::Transform;

use std::ops::Range;

/// What the header of a block says about its payload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stages {
    /// Only in files of earlier releases, which have no list of transforms.
    pub columns: bool,
    pub filters: bool,
    pub has_transform_list: bool,
    /// Whether the chunks start from a preset.
    pub dictionary: bool,
    /// Whether chunks without a preset start with no entropy tables, as in the first release,
    /// instead of the built-in ones.
    pub lacks_tables: bool,
}

/// The ranges before, between and after the sorted `ranges` of a block of `len` bytes.
pub fn gaps(
    ranges: impl Iterator<Item = Range<usize>>,
    len: usize,
) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    (ranges.chain(std::iter::once(len..len)))
        .map(move |range| std::mem::replace(&mut end, range.end)..range.start)
}
