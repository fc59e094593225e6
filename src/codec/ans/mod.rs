//! Table-driven asymmetric numeral systems (Duda's tANS): an entropy code that can spend a fraction of a bit
//! on a symbol, and that can switch among several tables at every symbol without a branch.
//!
//! A stream is cut into eight lanes, which take turns at one bit string and so decode side by side.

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
/// Lanes are as long as a multiple of this. The last then goes on alone.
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
    /// Its byte of another stream.
    Side,
}

impl Context {
    pub const ALL: [Self; 3] = [Self::None, Self::Previous, Self::Side];
}

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub symbols: &'a [u8],
    /// Empty, or one for each symbol.
    pub side: &'a [u8],
    pub counts: &'a [u32; 256],
}

fn lane_len(symbols: usize) -> usize {
    symbols / (LANES * TILE) * TILE
}
