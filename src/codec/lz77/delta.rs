//! Delta literals: each is coded as its difference from the *match byte*, which stands at the last
//! match's offset before it.

use crate::codec::chunk::{COPY_WIDTH, Chunk, Match};
use crate::codec::huffman::entropy;

/// Returns the literals after the match at `index`, and their match bytes.
#[inline(always)]
fn run_after<'a>(chunk: Chunk<'a>, index: usize, found: &Match) -> (&'a [u8], &'a [u8]) {
    let (start, offset) = (found.end(), found.offset as usize);
    let end = chunk
        .matches
        .get(index + 1)
        .map_or(chunk.end, |next| next.start as usize);
    (
        &chunk.text[start..end],
        &chunk.text[start - offset..end - offset],
    )
}

/// Estimates from a sample whether delta literals save enough to justify slower decoding.
#[inline(always)]
pub fn pays(chunk: Chunk, literal_count: usize) -> bool {
    const SAMPLED_RUNS: usize = 256;
    const MAX_PER_RUN: usize = 24;
    let (mut plain, mut differences) = ([0; 256], [0; 256]);
    let (mut sampled, mut represented) = (0, 0);
    for (index, found) in chunk
        .matches
        .iter()
        .enumerate()
        .step_by((chunk.matches.len() / SAMPLED_RUNS) | 1)
    {
        let (literals, match_bytes) = run_after(chunk, index, found);
        // The middle of a long run is its most typical part.
        let skipped = literals.len().saturating_sub(MAX_PER_RUN) / 2;
        for (&literal, &match_byte) in literals
            .iter()
            .zip(match_bytes)
            .skip(skipped)
            .take(MAX_PER_RUN)
        {
            plain[usize::from(literal)] += 1;
            differences[usize::from(literal.wrapping_sub(match_byte))] += 1;
            sampled += 1;
        }
        represented += literals.len();
    }
    let saved_per_literal = (entropy(&plain) - entropy(&differences)) / sampled as f32;
    let chunk_bits = 6 * literal_count + 16 * chunk.matches.len();
    // If a few long runs hold most of the literals, the sample is not representative.
    represented < 4 * sampled
        && sampled >= SAMPLED_RUNS / 2
        && saved_per_literal * literal_count as f32 > chunk_bits as f32 / 48.0
}

/// Rewrites the chunk's gathered literals, which have [`COPY_WIDTH`] bytes of room after them.
#[inline(always)]
pub fn subtract_match_bytes(chunk: Chunk, gathered: &mut [u8]) {
    let mut done = chunk.matches[0].start as usize - chunk.start;
    for (index, found) in chunk.matches.iter().enumerate() {
        let (literals, match_bytes) = run_after(chunk, index, found);
        let whole = |start: usize| {
            chunk.text[start..]
                .first_chunk::<COPY_WIDTH>()
                .filter(|_| literals.len() <= COPY_WIDTH)
        };
        // The next run overwrites the excess.
        if let (Some(literals), Some(match_bytes)) = (
            whole(found.end()),
            whole(found.end() - found.offset as usize),
        ) {
            let mut differences = *literals;
            differences
                .iter_mut()
                .zip(match_bytes)
                .for_each(|(byte, match_byte)| *byte = byte.wrapping_sub(*match_byte));
            gathered[done..done + COPY_WIDTH].copy_from_slice(&differences);
        } else {
            for ((slot, literal), match_byte) in
                gathered[done..].iter_mut().zip(literals).zip(match_bytes)
            {
                *slot = literal.wrapping_sub(*match_byte);
            }
        }
        done += literals.len();
    }
}
