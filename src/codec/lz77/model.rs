//! What a format's symbols cost, for the optimal parser and for cutting chunks.

use super::Chunk;
use super::symbols::{
    EXCESS_ESCAPE, LENGTH_ESCAPE, LENGTHS, LITERALS, MIN_MATCH, OFFSETS, OffsetCode, RUN_ESCAPE,
    RUNS, Recent, STREAMS, TOKENS, token,
};
use crate::codec::huffman::MAX_BITS;
use std::ops::Range;

/// Prices are in fractions of a bit.
pub const BIT: u32 = 32;
/// Lengths below this have a price; a parser takes longer matches without asking.
pub const PRICED_LENGTHS: usize = 260;

/// How often each symbol occurs, for all the alphabets of a format one after another.
#[derive(Clone)]
pub struct Counts(pub [u32; 256 * STREAMS]);

impl Default for Counts {
    fn default() -> Self {
        Self([0; _])
    }
}

pub trait Model: Default {
    const MIN_MATCH: usize;
    const HAS_RECENT_OFFSETS: bool;
    /// Where each alphabet lies in [`Counts`].
    const ALPHABETS: &[Range<usize>];
    /// What starting a chunk costs, in bits.
    const CHUNK_BITS: u32;

    /// Adds the symbols that `chunk` would be written with.
    fn count(chunk: Chunk, recent: &mut Recent, counts: &mut Counts);
    fn train(&mut self, counts: &Counts);

    fn literal(&self, byte: u8) -> u32;
    /// What a run of this many literals adds to the match that ends it.
    fn run(&self, run: u32) -> u32;
    /// The price of each match length after a run, beyond [`Self::run`].
    fn lengths(&self, run: u32) -> &[u32; PRICED_LENGTHS];
    fn offset(&self, offset: u32) -> u32;
    fn recent_offset(&self, symbol: u32) -> u32;
}

/// The base-2 logarithm to about 0.001. It uses basic arithmetic alone, so that every machine makes
/// the same choices.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(value.to_bits() & 0x007F_FFFF | 0x3F80_0000) - 1.0;
    exponent as f32 + fraction + fraction * (1.0 - fraction) * (0.4228 - 0.1563 * fraction)
}

/// The price of each symbol in a Huffman code of at most `limit` bits for these counts. Fractions
/// of a bit steer a parse better than the whole lengths, which jump from pass to pass.
pub fn symbol_prices(counts: &[u32], limit: u32, prices: &mut [u32]) {
    let total = log2(counts.iter().sum::<u32>() as f32 + counts.len() as f32 * 0.25);
    for (price, &count) in prices.iter_mut().zip(counts) {
        let bits = (total - log2(count as f32 + 0.25)).clamp(1.0, limit as f32 + 1.0);
        *price = (bits * BIT as f32) as u32;
    }
}

/// The model of a `.lzc` chunk.
pub struct LzcModel {
    prices: [[u32; 256]; STREAMS],
    /// The price of each token's run on its own.
    runs: [u32; RUN_ESCAPE + 1],
    lengths: [[u32; PRICED_LENGTHS]; RUN_ESCAPE + 1],
}

impl Default for LzcModel {
    fn default() -> Self {
        Self {
            prices: [[0; _]; _],
            runs: [0; _],
            lengths: [[0; _]; _],
        }
    }
}

impl Model for LzcModel {
    const MIN_MATCH: usize = MIN_MATCH;
    const HAS_RECENT_OFFSETS: bool = true;
    const ALPHABETS: &[Range<usize>] = &[0..256, 256..512, 512..768, 768..1024, 1024..1280];
    const CHUNK_BITS: u32 = 3000;

    #[inline(always)]
    fn count(chunk: Chunk, recent: &mut Recent, counts: &mut Counts) {
        let counts = counts.0.as_chunks_mut::<256>().0;
        for (literals, found) in chunk.steps() {
            let (run, len) = (literals.len(), found.len as usize);
            for &byte in literals {
                counts[LITERALS][usize::from(byte)] += 1;
            }
            counts[TOKENS][usize::from(token(run, len))] += 1;
            counts[RUNS][run.wrapping_sub(RUN_ESCAPE).min(EXCESS_ESCAPE)] +=
                u32::from(run >= RUN_ESCAPE);
            if len >= LENGTH_ESCAPE {
                counts[LENGTHS][(len - LENGTH_ESCAPE).min(EXCESS_ESCAPE)] += 1;
            }
            counts[OFFSETS][recent.encode(found.offset).symbol as usize % 256] += 1;
        }
        for &byte in chunk.last_literals() {
            counts[LITERALS][usize::from(byte)] += 1;
        }
    }

    fn train(&mut self, counts: &Counts) {
        for (prices, counts) in self.prices.iter_mut().zip(counts.0.chunks(256)) {
            symbol_prices(counts, MAX_BITS, prices);
        }
        let excess_prices = &self.prices[LENGTHS];
        for (run, (run_price, lengths)) in self.runs.iter_mut().zip(&mut self.lengths).enumerate() {
            for (len, price) in lengths.iter_mut().enumerate().skip(MIN_MATCH) {
                let excess = len
                    .checked_sub(LENGTH_ESCAPE)
                    .map_or(0, |excess| excess_prices[excess]);
                *price = self.prices[TOKENS][usize::from(token(run, len))] + excess;
            }
            *run_price = lengths[MIN_MATCH..].iter().copied().min().unwrap_or(0);
            lengths[MIN_MATCH..]
                .iter_mut()
                .for_each(|price| *price -= *run_price);
        }
    }

    #[inline(always)]
    fn literal(&self, byte: u8) -> u32 {
        self.prices[LITERALS][usize::from(byte)]
    }

    #[inline(always)]
    fn run(&self, run: u32) -> u32 {
        match (run as usize).checked_sub(RUN_ESCAPE) {
            Some(excess) => self.runs[RUN_ESCAPE] + self.prices[RUNS][excess.min(EXCESS_ESCAPE)],
            None => self.runs[run as usize],
        }
    }

    #[inline(always)]
    fn lengths(&self, run: u32) -> &[u32; PRICED_LENGTHS] {
        &self.lengths[(run as usize).min(RUN_ESCAPE)]
    }

    #[inline(always)]
    fn offset(&self, offset: u32) -> u32 {
        let code = OffsetCode::new(offset);
        self.prices[OFFSETS][code.symbol as usize % 256] + code.width * BIT
    }

    #[inline(always)]
    fn recent_offset(&self, symbol: u32) -> u32 {
        self.prices[OFFSETS][symbol as usize]
    }
}
