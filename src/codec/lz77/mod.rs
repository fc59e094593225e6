//! The last stages of a `.lzc` block: matches and literals, sorted into streams and entropy-coded.

mod chunk_reader;
mod chunk_writer;
mod copy;
mod decoder;
mod delta;
mod encoder;
mod model;
mod offsets;
mod plan;
mod predefined;
mod preset;
mod symbols;
mod trace;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use preset::{Preset, Tables};
pub use symbols::MAX_PLAIN_OFFSET;
pub use trace::{Token, Trace};
