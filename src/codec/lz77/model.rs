//! What a format's symbols cost, for the optimal parser and for cutting chunks.

use super::Chunk;
use super::symbols::{
    EXCESS_ESCAPE, LENGTH_ESCAPE, LENGTHS, LITERALS, MIN_MATCH, OFFSETS, OffsetCode, RUN_ESCAPE,
    RUNS, Recent, STREAMS, TOKENS, token,
};
use crate::codec::huffman::{MAX_BITS, code_lengths, coded_bits, log2};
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

impl Counts {
    /// The plain bits that follow the counted symbols.
    pub fn extra_bits<M: Model>(&self) -> usize {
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
    pub fn coded_bits<M: Model>(&self) -> usize {
        let in_own_code = |alphabet: &Range<usize>| {
            let (counts, mut lengths) = (&self.0[alphabet.clone()], vec![0; alphabet.len()]);
            code_lengths(counts, MAX_BITS, &mut lengths);
            coded_bits(counts, &lengths)
        };
        M::ALPHABETS.iter().map(in_own_code).sum::<usize>() + self.extra_bits::<M>()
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
    /// The plain bits that follow the symbol at this index of [`Counts`].
    fn extra_bits(index: usize) -> u32;
    fn train(&mut self, counts: &Counts);

    fn literal(&self, byte: u8) -> u32;
    /// What a run of this many literals adds to the match that ends it.
    fn run(&self, run: u32) -> u32;
    /// The price of each match length after a run, beyond [`Self::run`].
    fn lengths(&self, run: u32) -> &[u32; PRICED_LENGTHS];
    fn offset(&self, offset: u32) -> u32;
    fn recent_offset(&self, symbol: u32) -> u32;
}

/// The price of each symbol: halfway between its length in a Huffman code of at most `limit` bits, and
/// its ideal length. The real lengths alone jump from pass to pass, and steer a parse worse.
pub fn symbol_prices(counts: &[u32], limit: u32, prices: &mut [u32]) {
    const PRIOR: f32 = 0.25;
    let total = log2(counts.iter().sum::<u32>() as f32 + counts.len() as f32 * PRIOR);
    let mut lengths = vec![0; counts.len()];
    code_lengths(counts, limit, &mut lengths);
    for ((price, &count), length) in prices.iter_mut().zip(counts).zip(lengths) {
        let ideal = (total - log2(count as f32 + PRIOR)).clamp(1.0, limit as f32 + 1.0);
        let bits = if length > 0 {
            ideal.midpoint(length.into())
        } else {
            ideal
        };
        *price = (bits * BIT as f32) as u32;
    }
}

/// Added to every match: of two parses that are about as small, the one with fewer decodes faster.
const MATCH_TOLL: u32 = BIT / 2;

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
    const CHUNK_BITS: u32 = 2000;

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

    fn extra_bits(index: usize) -> u32 {
        index
            .checked_sub(Self::ALPHABETS[OFFSETS].start)
            .map_or(0, |symbol| OffsetCode::width(symbol as u8))
    }

    fn train(&mut self, counts: &Counts) {
        for (prices, counts) in self.prices.iter_mut().zip(counts.0.chunks(256)) {
            symbol_prices(counts, MAX_BITS, prices);
        }
        // A token that the last pass did not use would never be tried again, so each gets a share of what its
        // run and its length would have on their own.
        let (tokens, _) =
            counts.0[Self::ALPHABETS[TOKENS].clone()].as_chunks::<{ RUN_ESCAPE + 1 }>();
        let total = 1 + tokens.as_flattened().iter().sum::<u32>();
        let of_run: [u32; RUN_ESCAPE + 1] =
            std::array::from_fn(|run| tokens.iter().map(|runs| runs[run]).sum());
        let smoothed = tokens.iter().flat_map(|runs| {
            let of_len = u64::from(runs.iter().sum::<u32>());
            runs.iter().zip(of_run).map(move |(count, of_run)| {
                6 * count + (of_len * u64::from(of_run) / u64::from(total)) as u32
            })
        });
        symbol_prices(
            &smoothed.collect::<Vec<_>>(),
            MAX_BITS,
            &mut self.prices[TOKENS],
        );
        let excess_prices = &self.prices[LENGTHS];
        for (run, (run_price, lengths)) in self.runs.iter_mut().zip(&mut self.lengths).enumerate() {
            for (len, price) in lengths.iter_mut().enumerate().skip(MIN_MATCH) {
                let excess = len
                    .checked_sub(LENGTH_ESCAPE)
                    .map_or(0, |excess| excess_prices[excess]);
                *price = self.prices[TOKENS][usize::from(token(run, len))] + excess + MATCH_TOLL;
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
