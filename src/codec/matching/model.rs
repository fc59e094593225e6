//! What a format's symbols cost, for the optimal parser and for cutting chunks.

use super::{Chunk, RepeatOffsets};
use crate::codec::huffman::{MAX_BITS, code_lengths, coded_bits, log2};
use std::ops::Range;

/// Prices are in fractions of a bit.
pub const BIT: u32 = 32;
/// Lengths below this have a price; a parser takes longer matches without asking.
pub const PRICED_LENGTHS: usize = 256;

/// The most symbols in all the alphabets of a format.
const MAX_SYMBOLS: usize = 5 * 256;

/// How often each symbol occurs, for all the alphabets of a format one after another.
#[derive(Clone)]
pub struct Counts(pub [u32; MAX_SYMBOLS]);

impl Default for Counts {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Counts {
    /// The plain bits that follow the counted symbols.
    pub fn extra_bits<M: PriceModel>(&self) -> usize {
        let counts = self
            .0
            .iter()
            .take(M::ALPHABETS.last().map_or(0, |last| last.end))
            .enumerate();
        counts
            .map(|(index, &count)| count as usize * M::extra_bits(index) as usize)
            .sum()
    }

    /// What the counted symbols take in their own Huffman codes, tables aside.
    pub fn coded_bits<M: PriceModel>(&self) -> usize {
        let in_own_code = |alphabet: &Range<usize>| {
            let (counts, mut lengths) = (&self.0[alphabet.clone()], vec![0; alphabet.len()]);
            code_lengths(counts, MAX_BITS, &mut lengths);
            coded_bits(counts, &lengths)
        };
        M::ALPHABETS.iter().map(in_own_code).sum::<usize>() + self.extra_bits::<M>()
    }
}

pub trait PriceModel: Default {
    const MIN_MATCH: usize;
    const HAS_REPEAT_OFFSETS: bool;
    const MIXES_LITERALS: bool;
    /// Where each alphabet lies in [`Counts`].
    const ALPHABETS: &[Range<usize>];
    /// What starting a chunk costs, in bits.
    const CHUNK_BITS: u32;

    /// Adds the symbols that `chunk` would be written with.
    fn count(chunk: Chunk, reps: &mut RepeatOffsets, counts: &mut Counts);
    /// The plain bits that follow the symbol at this index of [`Counts`].
    fn extra_bits(index: usize) -> u32;
    fn update_prices(&mut self, counts: &Counts);

    fn literal(&self, byte: u8) -> u32;
    /// What a run of this many literals adds to the match that ends it.
    fn lit_len(&self, lit_len: u32) -> u32;
    /// The price of each match length after a run, beyond [`Self::lit_len`].
    fn match_lens(&self, lit_len: u32) -> &[u32; PRICED_LENGTHS];
    fn offset(&self, offset: u32) -> u32;
    fn repeat_offset(&self, symbol: u32) -> u32;
}

/// The price of each symbol: its ideal length, since those in a Huffman code jump from pass to pass. It stays
/// below the code's `limit`, so that a symbol which has fallen out of use can come back.
pub fn symbol_prices(counts: &[u32], limit: u32, prices: &mut [u32]) {
    const PRIOR: f32 = 0.25;
    let total = log2(counts.iter().sum::<u32>() as f32 + counts.len() as f32 * PRIOR);
    for (price, &count) in prices.iter_mut().zip(counts) {
        *price = ((total - log2(count as f32 + PRIOR)).clamp(1.0, limit as f32 - 1.0) * BIT as f32)
            as u32;
    }
}
