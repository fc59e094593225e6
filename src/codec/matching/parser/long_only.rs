//! The parser for [`MatchPolicy::LongOnly`](super::MatchPolicy::LongOnly). It is greedy, and takes
//! only the matches that are cheaper than their literals.

use super::{Request, extend_backwards};
use crate::bits::bit_length;
use crate::codec::huffman::{entropy, log2};
use crate::codec::matching::Search;
use crate::codec::matching::finder::HashTable;
use crate::codec::matching::search::Method;
use crate::platform::{Cpu, hot_loop};

pub const MAX_SLOTS: usize = 1 << 18;

/// Prices are in 16ths of a bit.
const BIT: u32 = 16;
/// What a match costs in addition to its offset: its token, its length and its literal length.
const MATCH_BITS: u32 = 20;
/// Only a match whose literals cost this many times as much makes the steps short again. If every match
/// did, a brain scan with its many short runs would take a sixth longer, and be 0.9% smaller.
const MIN_GAIN_TO_RESET: u32 = 2;
/// The bytes that a key is made of, at most.
const KEY: usize = 16;

pub fn parse(cpu: Cpu, table: &mut [u32], request: Request) {
    hot_loop!(cpu, || {
        let mut table = HashTable::new(table, 8);
        let Request {
            text,
            span,
            search,
            reps,
            matches,
        } = request;
        let (prices, key_len) = sample_prices(&text.0[span.clone()]);
        let masks = [0, 8]
            .map(|before| u64::MAX.unbounded_shr(64 - 8 * key_len.saturating_sub(before).min(8)));
        let end = span.end.min(text.len().saturating_sub(KEY));
        let acceleration = acceleration(search);
        // The steps grow with the distance from `anchor`.
        let (mut position, mut anchor) = (span.start, span.start);
        // No match starts before this: those bytes have been priced already.
        let mut floor = anchor;
        while position < end {
            let low = text.word(position) & masks[0];
            let high = text.word(position + 8) & masks[1];
            let key = low ^ high.wrapping_mul(0xD6E8_FEB8_6659_FD93).rotate_left(32);
            let offset = table.exchange(key, position);
            if offset.wrapping_sub(1) < search.window {
                let found = extend_backwards(
                    text,
                    floor,
                    position,
                    text.match_len(position, offset),
                    offset,
                );
                let is_rep = reps.0.contains(&found.offset);
                let cost = BIT * (MATCH_BITS + if is_rep { 0 } else { bit_length(found.offset) });
                let bytes = &text.0[found.start as usize..found.end()];
                if cost_more(bytes, &prices, cost) {
                    matches.push(found);
                    reps.push(found.offset);
                    anchor = match cost_more(bytes, &prices, MIN_GAIN_TO_RESET * cost) {
                        true => found.end(),
                        false => anchor + bytes.len(),
                    };
                }
                if found.end() > position {
                    (position, floor) = (found.end(), found.end());
                    continue;
                }
            }
            // Steps grow while nothing is found. The content decides each step, so two passes over
            // equal bytes soon visit the same positions.
            let most = 1 << bit_length((position - anchor) as u32 >> acceleration).min(7);
            position += 1 + ((key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57) as usize & (most - 1));
        }
    })
}

/// Steps start to grow after 2^this bytes without a match.
fn acceleration(search: Search) -> u32 {
    match search.method {
        Method::Fast { .. } | Method::DoubleHash => 5,
        Method::Lazy { .. } => 10,
        Method::Optimal { .. } => 16,
    }
}

#[inline(always)]
fn cost_more(literals: &[u8], prices: &[u8; 256], cost: u32) -> bool {
    let mut sum = 0;
    literals.chunks(32).any(|piece| {
        sum += piece
            .iter()
            .map(|&byte| u32::from(prices[usize::from(byte)]))
            .sum::<u32>();
        sum > cost
    })
}

/// Estimates from a sample the price of each byte value, and a key length at which matches by
/// chance are rare.
#[inline(always)]
fn sample_prices(bytes: &[u8]) -> ([u8; 256], u32) {
    let mut counts = [0; 256];
    for &byte in bytes.iter().step_by((bytes.len() / 2048) | 1) {
        counts[usize::from(byte)] += 1;
    }
    let sampled = counts.iter().sum::<u32>() as f32;
    let total = log2(sampled + 1.0);
    let prices =
        counts.map(|count| (BIT as f32 * (total - log2(count as f32 + 0.5))).max(1.0) as u8);
    let key_len = 30.0 * sampled / entropy(&counts).max(1.0);
    (prices, (key_len as u32).clamp(4, KEY as u32))
}
