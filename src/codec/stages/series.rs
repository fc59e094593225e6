//! A series of 64-bit codes, stored as prefix varints whose bytes are split into three streams.
//!
//! As in UTF-8, a code's first byte starts with a one for each byte that follows; its other bits
//! are the code's highest. The first bytes, the second bytes and all further bytes each make a
//! stream, because their statistics differ. If every code fits a byte, the first stream simply
//! holds the codes.

use crate::platform::Cpu;
use crate::platform::simd::{padded, positions};
use std::hint::select_unpredictable as select;
use std::ops::Range;

/// How a code with a given number of bits is stored.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub struct Split {
    /// Brings its first two bytes into the lowest 16 bits.
    rotation: u8,
    prefix: u8,
    /// Its bytes in the second stream and in the third.
    pub seconds: u8,
    pub rest: u8,
}

/// By the position of the highest bit.
static SPLITS: [Split; 64] = {
    let (mut splits, mut bit) = (
        [Split {
            rotation: 56,
            prefix: 0,
            seconds: 0,
            rest: 0,
        }; 64],
        7,
    );
    while bit < 64 {
        let rest = if bit < 56 { bit as u8 / 7 - 1 } else { 7 };
        splits[bit] = Split {
            rotation: 8 * rest,
            prefix: (0x7F80u16 >> rest) as u8,
            seconds: 1,
            rest,
        };
        bit += 1;
    }
    splits
};

/// Returns how a code is stored, and its first two bytes.
#[inline(always)]
pub fn split_code(code: u64) -> (Split, [u8; 2]) {
    let split = SPLITS[(code | 1).ilog2() as usize];
    let top = code.rotate_right(split.rotation.into());
    (split, [split.prefix | (top >> 8) as u8, top as u8])
}

/// What a first byte says about its code, which is `high + second * factor + (rest & mask)`.
#[derive(Clone, Copy)]
struct Join {
    high: u64,
    factor: u64,
    mask: u64,
    /// As in [`Split`].
    rest: usize,
}

static JOINS: [Join; 256] = {
    let (mut joins, mut first) = (
        [Join {
            high: 0,
            factor: 0,
            mask: 0,
            rest: 0,
        }; 256],
        0,
    );
    while first < 256 {
        joins[first].high = first as u64;
        if let Some(rest) = (first as u8).leading_ones().checked_sub(1) {
            let factor = 1 << (8 * rest);
            let high = ((first as u64 & 0x3F >> rest) << 8) * factor;
            joins[first] = Join {
                high,
                factor,
                mask: factor - 1,
                rest: rest as usize,
            };
        }
        first += 1;
    }
    joins
};

#[derive(Default)]
pub struct Writer {
    streams: [Vec<u8>; 3],
    /// Whether a code has needed more than a byte. Until one does, the first stream holds the codes
    /// unchanged.
    has_long_codes: bool,
}

impl Writer {
    pub fn clear(&mut self) {
        self.streams.iter_mut().for_each(Vec::clear);
        self.has_long_codes = false;
    }

    pub fn streams(&self) -> [&[u8]; 3] {
        self.streams.each_ref().map(Vec::as_slice)
    }

    /// Takes up to [`BATCH`] codes.
    #[inline(always)]
    pub fn write(&mut self, codes: &[u64]) {
        let [firsts, seconds, rest] = &mut self.streams;
        let bits = codes.iter().fold(0, |bits, code| bits | code);
        if bits < if self.has_long_codes { 0x80 } else { 0x100 } {
            return firsts.extend(codes.iter().map(|&code| code as u8));
        }
        if !std::mem::replace(&mut self.has_long_codes, true) {
            for first in firsts.iter_mut().filter(|first| **first >= 0x80) {
                seconds.push(std::mem::replace(first, 0x80));
            }
        }
        let (mut second_bytes, mut second_count) = ([0; BATCH], 0);
        if bits < 1 << 14 {
            firsts.extend(
                codes
                    .iter()
                    .map(|&code| select(code < 0x80, code, 0x80 | code >> 8) as u8),
            );
            for &code in codes {
                second_bytes[second_count % BATCH] = code as u8;
                second_count += usize::from(code >= 0x80);
            }
        } else {
            let (mut first_bytes, mut rest_bytes, mut rest_count) =
                ([0; BATCH], [0; 8 * BATCH + 8], 0);
            for (first, &code) in first_bytes.iter_mut().zip(codes) {
                let split;
                (split, [*first, second_bytes[second_count % BATCH]]) = split_code(code);
                second_count += usize::from(split.seconds);
                rest_bytes[rest_count % (8 * BATCH)..][..8].copy_from_slice(&code.to_le_bytes());
                rest_count += usize::from(split.rest);
            }
            firsts.extend_from_slice(&first_bytes[..codes.len()]);
            rest.extend_from_slice(&rest_bytes[..rest_count]);
        }
        seconds.extend_from_slice(&second_bytes[..second_count]);
    }
}

/// The most codes of a series that are handled at a time.
pub const BATCH: usize = 256;

/// Reads a series. Its `streams` are the unread ranges of a text.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub streams: [Range<usize>; 3],
    are_bytes: bool,
}

impl Reader {
    pub fn new(streams: [Range<usize>; 3]) -> Self {
        Self {
            are_bytes: streams[1].is_empty(),
            streams,
        }
    }

    /// Fills up to [`BATCH`] codes, and returns their first bytes. `None` if a stream is too short.
    #[inline(always)]
    pub fn read<'a>(&mut self, cpu: Cpu, text: &'a [u8], codes: &mut [u64]) -> Option<&'a [u8]> {
        let [firsts, seconds, rest] = &mut self.streams;
        let first_bytes = &text[firsts.start..][..codes.len()];
        firsts.start += codes.len();
        let longest = first_bytes.iter().fold(0, |bits, &first| first.max(bits));
        let pairs = codes.iter_mut().zip(first_bytes);
        if self.are_bytes || longest < 0x80 {
            pairs.for_each(|(code, &first)| *code = first.into());
            return Some(first_bytes);
        }
        // Each code's second byte, or 0.
        let mut second_bytes = [[0; 8]; BATCH / 8];
        for (firsts, groups) in first_bytes.chunks(64).zip(second_bytes.chunks_exact_mut(8)) {
            let are_long = positions(&padded::<64>(firsts, 0, 0), |first| first >= 0x80);
            for (group, lanes) in groups.iter_mut().zip(are_long.to_le_bytes()) {
                *group = cpu.expand(padded(text, seconds.start, 0), lanes);
                seconds.start += lanes.count_ones() as usize;
            }
        }
        let rows = pairs.zip(second_bytes.as_flattened());
        if longest < 0xC0 {
            for ((code, &first), &second) in rows {
                let long = u16::from_be_bytes([first & 0x3F, second]);
                *code = select(first < 0x80, first.into(), long).into();
            }
        } else {
            let mut position = rest.start;
            for ((code, &first), &second) in rows {
                let join = &JOINS[usize::from(first)];
                let low = u64::from_le_bytes(padded(text, position, 0)) & join.mask;
                *code = join.high | (u64::from(second) * join.factor) | low;
                position += join.rest;
            }
            rest.start = position;
        }
        (seconds.start <= seconds.end && rest.start <= rest.end).then_some(first_bytes)
    }
}
