//! Tabled asymmetric numeral systems (Duda's tANS, known from zstd as FSE), with context modelling.
//!
//! It can spend a fraction of a bit on a symbol, and can switch among several tables at every
//! symbol without a branch. A stream is cut into eight lanes. Their states are interleaved in one
//! bit string, so they decode side by side.

mod clusters;
mod decoder;
mod encoder;
mod planner;
mod tables;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use planner::{Constraints, Planner};
pub use tables::Tables;

const LANES: usize = 8;
/// The lanes that share one load or store of the bit string.
const GROUP: usize = 4;
/// The length of a lane is a multiple of this. The last lane also takes the remaining symbols.
const TILE: usize = 8;

const MAX_TABLES: usize = 16;
/// A table has from 2^8 to 2^11 states.
const TABLE_LOGS: std::ops::RangeInclusive<u32> = 8..=11;
const ALL_STATES: usize = MAX_TABLES << *TABLE_LOGS.end();
/// With fewer symbols for each table, a payload could be all tables and take long to decode.
const MIN_PER_TABLE: usize = 256;

/// What chooses a symbol's table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Context {
    #[default]
    None,
    /// The symbol before it in its lane, or 0.
    Previous,
    /// The byte with the same index in a side stream, which the decoder already has.
    Side,
}

impl Context {
    pub const ALL: [Self; 3] = [Self::None, Self::Previous, Self::Side];
}

/// A stream to be coded.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub symbols: &'a [u8],
    /// The side stream: empty, or a byte for each symbol.
    pub side: &'a [u8],
    pub counts: &'a [u32; 256],
}

fn lane_len(symbols: usize) -> usize {
    symbols / (LANES * TILE) * TILE
}
