//! Series of 16-bit numbers that change slowly: sound, scans, sensor readings.

use super::Filter;
use crate::bits::bit_length;

#[inline(always)]
fn number<const BIG_ENDIAN: bool>(pair: [u8; 2]) -> u16 {
    if BIG_ENDIAN {
        u16::from_be_bytes(pair)
    } else {
        u16::from_le_bytes(pair)
    }
}

/// 0, -1, 1, -2 … become 0, 1, 2, 3 …, so that the high byte of a small step is 0 in both directions.
#[inline(always)]
fn folded_step(from: u16, to: u16) -> u16 {
    let step = to.wrapping_sub(from);
    step << 1 ^ (step as i16 >> 15) as u16
}

#[inline(always)]
pub fn split<const BIG_ENDIAN: bool>(samples: &[u8], planes: &mut [u8]) {
    let (pairs, _) = samples.as_chunks();
    let (lows, highs) = planes.split_at_mut(pairs.len());
    let Some(&first) = pairs.first() else { return };
    [lows[0], highs[0]] = folded_step(0, number::<BIG_ENDIAN>(first)).to_le_bytes();
    for ((&from, &to), (low, high)) in pairs
        .iter()
        .zip(&pairs[1..])
        .zip(lows[1..].iter_mut().zip(&mut highs[1..]))
    {
        let folded = folded_step(number::<BIG_ENDIAN>(from), number::<BIG_ENDIAN>(to));
        (*low, *high) = (folded as u8, (folded >> 8) as u8);
    }
}

#[inline(always)]
pub fn join<const BIG_ENDIAN: bool>(planes: &[u8], samples: &mut [u8]) {
    const BATCH: usize = 1024;
    let (lows, highs) = planes.split_at(planes.len() / 2);
    let mut steps = [0u16; BATCH];
    let mut sum = 0u16;
    for (pairs, (lows, highs)) in samples
        .as_chunks_mut()
        .0
        .chunks_mut(BATCH)
        .zip(lows.chunks(BATCH).zip(highs.chunks(BATCH)))
    {
        // Apart from the running sum, so that this loop runs on vectors.
        for (step, (&low, &high)) in steps.iter_mut().zip(lows.iter().zip(highs)) {
            let folded = u16::from(high) << 8 | u16::from(low);
            *step = folded >> 1 ^ (folded & 1).wrapping_neg();
        }
        for eight in steps
            .as_chunks_mut()
            .0
            .iter_mut()
            .take(pairs.len().div_ceil(8))
        {
            *eight = crate::platform::simd::running_sums(*eight, &mut sum);
        }
        for (pair, value) in pairs.iter_mut().zip(&steps) {
            *pair = if BIG_ENDIAN {
                value.to_be_bytes()
            } else {
                value.to_le_bytes()
            };
        }
    }
}

/// If the steps in a sample are much smaller in one byte order than in the other: that order, and the
/// bytes before the first whole number.
#[inline(always)]
pub fn guess_layout(bytes: &[u8]) -> Option<(Filter, usize)> {
    const PIECES: usize = 64;
    let mut bits = [[0; 2]; 2];
    for piece in bytes.chunks_exact(bytes.len() / PIECES / 2 * 2) {
        for (skip, bits) in bits.iter_mut().enumerate() {
            let (pairs, _) = piece[skip..skip + 34].as_chunks();
            for (&from, &to) in pairs.iter().zip(&pairs[1..]) {
                bits[0] +=
                    bit_length(folded_step(number::<false>(from), number::<false>(to)).into());
                bits[1] += bit_length(folded_step(number::<true>(from), number::<true>(to)).into());
            }
        }
    }
    let (skip, order) = [(0, 0), (0, 1), (1, 0), (1, 1)]
        .into_iter()
        .min_by_key(|&(skip, order)| bits[skip][order])?;
    (4 * bits[skip][order] < 3 * bits[skip][1 - order])
        .then_some(([Filter::LittleEndian, Filter::BigEndian][order], skip))
}
