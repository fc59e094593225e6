//! The way of an LZ77 block of `.lzc`: content, filters, then the chunks of [`super::lz77`].
//!
//! Each stage is a folder that knows nothing of its neighbours. The encoder and the decoder here put
//! them in a row.

mod decoder;
mod encoder;
pub mod filter;
mod levels;

pub use decoder::{Decoder, Witness};
pub use encoder::Encoder;
pub use levels::Level;
