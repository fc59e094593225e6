//! The way of an LZ77 block of `.lzc`: content, columns, filters, then the chunks of [`super::lz77`].
//!
//! Each stage is a folder that knows nothing of its neighbours. The encoder and the decoder here put
//! them in a row.

pub mod columns;
mod decoder;
mod encoder;
pub mod filter;
mod levels;
mod repeats;
mod trial;

pub use decoder::{Decoder, Witness};
pub use encoder::Encoder;
pub use levels::Level;

/// The stages that a payload has. Each starts it with a list, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stages {
    pub columns: bool,
    pub filters: bool,
}
