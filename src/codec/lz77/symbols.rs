//! The symbols of a sequence: a token, the excesses of long lengths, and an offset symbol.

use crate::bits::bit_length;
use crate::codec::matching::{NUM_REPS, RepeatOffsets};
use std::hint::select_unpredictable;

pub const MIN_MATCH: usize = 2;
/// A token holds the literal length in its low bits, and the match length above them.
pub const LIT_LEN_BITS: u32 = 3;
/// From this literal length on, the excess is in a stream of its own.
pub const LIT_LEN_ESCAPE: usize = (1 << LIT_LEN_BITS) - 1;
/// From this match length on, the excess is in a stream of its own. Shorter matches fit one vector.
pub const MATCH_LEN_ESCAPE: usize = MIN_MATCH + (255 >> LIT_LEN_BITS);
/// From this excess on, the rest is a varint.
pub const EXCESS_ESCAPE: usize = 255;

/// The flags in a chunk's first byte.
pub mod chunk_flags {
    /// Offsets are 16-bit numbers, instead of a stream of symbols and a string of extra bits.
    pub const PLAIN_OFFSETS: u8 = 1;
    /// After the first match, a literal is the difference from the byte at the last match's offset.
    /// In a table, that is the same column of an earlier row.
    pub const DELTA_LITERALS: u8 = 2;
    /// The chunk ends after its literals. No other flag is set.
    pub const ONLY_LITERALS: u8 = 4;
    /// The literals are in the adaptive code of [`crate::codec::mixing`]. No other flag is set.
    pub const MIXED_LITERALS: u8 = 8;
    /// Marks a compact chunk. The byte's other bits are then the number of tokens. Its streams have
    /// no headers and use the previous tables, which suits a small record with a dictionary.
    pub const COMPACT: u8 = 128;
}
pub const MAX_PLAIN_OFFSET: usize = 1 << 16;

/// The order of a chunk's streams.
pub const LITERALS: usize = 0;
pub const TOKENS: usize = 1;
pub const LIT_LENS: usize = 2;
pub const MATCH_LENS: usize = 3;
pub const OFFSETS: usize = 4;
pub const STREAMS: usize = 5;

#[inline(always)]
pub fn token(lit_len: usize, len: usize) -> u8 {
    ((len.min(MATCH_LEN_ESCAPE) - MIN_MATCH) << LIT_LEN_BITS | lit_len.min(LIT_LEN_ESCAPE)) as u8
}

/// A symbol holds this many of its offset's lowest bits, because in tables and machine code their
/// distribution is far from uniform.
pub const LOW_BITS: u32 = 3;
const LOW_MASK: u32 = (1 << LOW_BITS) - 1;
/// No block is long enough for the offsets of higher symbols.
pub const MAX_OFFSET_SYMBOL: u8 = (NUM_REPS + (21 << LOW_BITS) + LOW_MASK) as u8;

/// A coded offset: its symbol, then `width` extra bits. A symbol below [`NUM_REPS`] is the rank of
/// a repeat offset.
#[derive(Clone, Copy)]
pub struct OffsetCode {
    pub symbol: u32,
    pub extra: u32,
    pub width: u32,
}

impl OffsetCode {
    #[inline(always)]
    pub fn new(offset: u32) -> Self {
        let biased = offset + LOW_MASK;
        let high = biased >> LOW_BITS;
        let width = bit_length(high >> 1);
        Self {
            symbol: NUM_REPS + (width << LOW_BITS) + (biased & LOW_MASK),
            extra: high ^ 1 << width,
            width,
        }
    }

    /// Codes `offset`, as a repeat offset if it is one, and moves it to the front of `reps`.
    #[inline(always)]
    pub fn after(reps: &mut RepeatOffsets, offset: u32) -> Self {
        Self::with_rank(reps.push(offset), offset)
    }

    /// A new offset has the `rank` [`NUM_REPS`].
    #[inline(always)]
    pub fn with_rank(rank: u32, offset: u32) -> Self {
        let new = Self::new(offset);
        let width = select_unpredictable(rank < NUM_REPS, 0, new.width);
        Self {
            symbol: select_unpredictable(rank < NUM_REPS, rank, new.symbol),
            extra: new.extra & ((1 << width) - 1),
            width,
        }
    }

    /// The number of extra bits after `symbol`.
    pub const fn width(symbol: u8) -> u32 {
        (symbol as u32).saturating_sub(NUM_REPS) >> LOW_BITS
    }

    /// The offset of a symbol from [`NUM_REPS`] to [`MAX_OFFSET_SYMBOL`] whose extra bits are
    /// zeros.
    pub const fn base(symbol: u8) -> u32 {
        (1 << LOW_BITS << Self::width(symbol)) + ((symbol as u32 - NUM_REPS) & LOW_MASK) - LOW_MASK
    }
}
