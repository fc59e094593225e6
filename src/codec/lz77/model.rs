//! What the symbols of a chunk cost.

use super::symbols::{
    EXCESS_ESCAPE, LENGTH_ESCAPE, LENGTHS, LITERALS, MIN_MATCH, OFFSETS, OffsetCode, RUN_ESCAPE,
    RUNS, STREAMS, TOKENS, token,
};
use crate::codec::chunk::Chunk;
use crate::codec::huffman::MAX_BITS;
use crate::codec::matching::Recent;
use crate::codec::matching::model::{BIT, Counts, Model, PRICED_LENGTHS, symbol_prices};
use std::ops::Range;

/// Added to every match: of two parses that are about as small, the one with fewer decodes faster.
const MATCH_TOLL: u32 = BIT;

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
    const MIXES_LITERALS: bool = true;
    const ALPHABETS: &[Range<usize>] = &[0..256, 256..512, 512..768, 768..1024, 1024..1280];
    const CHUNK_BITS: u32 = 2000;

    #[inline(always)]
    fn count(chunk: Chunk, recent: &mut Recent, counts: &mut Counts) {
        let counts = counts.0.as_chunks_mut::<256>().0;
        for (literals, found) in chunk.steps() {
            let (run, len) = (literals.len(), found.len as usize);
            counts[TOKENS][usize::from(token(run, len))] += 1;
            counts[RUNS][run.wrapping_sub(RUN_ESCAPE).min(EXCESS_ESCAPE)] +=
                u32::from(run >= RUN_ESCAPE);
            if len >= LENGTH_ESCAPE {
                counts[LENGTHS][(len - LENGTH_ESCAPE).min(EXCESS_ESCAPE)] += 1;
            }
            counts[OFFSETS][OffsetCode::after(recent, found.offset).symbol as usize % 256] += 1;
        }
        chunk.count_literals(&mut counts[LITERALS]);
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
