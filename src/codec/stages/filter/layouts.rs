//! Detects arrays of numeric records from samples: the record length and the row length by
//! autocorrelation, and the fields by dynamic programming over their estimated costs.
//!
//! The functions here need at least 8 KiB to sample.

use super::arrays::{Delta, Field, Layout};
use crate::bits::fold;
use crate::codec::huffman::entropy;
use crate::platform::simd;

/// The longest record and the longest row, in bytes, that are looked for.
const MAX_DETECTED_RECORD: usize = 128;
const MAX_DETECTED_ROW: usize = 16 << 10;

const PIECE: usize = 128;

#[inline(always)]
fn piece(bytes: &[u8], start: usize) -> &[u8; PIECE] {
    bytes[start..].first_chunk().expect("samples lie inside")
}

/// The starts of up to `count` samples that are spread over `range`. Nearly constant pieces are
/// skipped.
#[inline(always)]
fn sample_starts(bytes: &[u8], range: std::ops::Range<usize>, count: usize) -> Vec<usize> {
    let (step, mut places) = (range.len() / count, Vec::with_capacity(count));
    for start in (0..count).map(|index| range.start + index * step) {
        for place in (start..start + step).step_by(step / 5 + 1) {
            if distance(piece(bytes, place), piece(bytes, place + 1)) > PIECE as u32 {
                places.push(place);
                break;
            }
        }
    }
    places
}

/// The sum of absolute differences, each capped so that all large ones count the same as noise.
#[inline(always)]
fn distance(a: &[u8; PIECE], b: &[u8; PIECE]) -> u32 {
    let distances: [u8; PIECE] = std::array::from_fn(|index| {
        a[index]
            .wrapping_sub(b[index])
            .min(b[index].wrapping_sub(a[index]))
            .min(16)
    });
    simd::sum(&distances)
}

/// The lag at which the bytes are most similar, if one clearly stands out.
#[inline(always)]
pub fn record_len(bytes: &[u8]) -> Option<usize> {
    const PIECES: usize = 6;
    let places = sample_starts(bytes, 0..bytes.len() - MAX_DETECTED_RECORD - PIECE, PIECES);
    let (mut printable, mut zeros) = (0, 0);
    for &place in &places {
        zeros += simd::count(piece(bytes, place), |byte| byte == 0);
        printable += simd::count(piece(bytes, place), |byte| {
            (byte.wrapping_sub(b' ') < 95) | (byte == b'\n') | (byte == b'\t')
        });
    }
    let mut distances = [0; MAX_DETECTED_RECORD];
    // Text has no numeric records, so the search is skipped. Zeros are allowed for, since archives
    // pad text with them.
    let is_text = (printable + zeros) * 32 >= places.len() * PIECE * 31 && printable > 2 * zeros;
    let lags = if is_text { 1 } else { MAX_DETECTED_RECORD };
    for &place in &places {
        for (lag, sum) in distances[..lags].iter_mut().enumerate() {
            *sum += distance(piece(bytes, place), piece(bytes, place + lag + 1));
        }
    }
    let (distances, most) = (&distances[..lags], (places.len() * PIECE * 16) as u32);
    let (least, mean) = (
        *distances.iter().min()?,
        distances.iter().sum::<u32>() / lags as u32,
    );
    let lag = 1 + distances
        .iter()
        .position(|&distance| distance <= least + (mean - least) / 4)?;
    let is_clear = if lag == 1 {
        least * 2 < most
    } else {
        least * 8 < mean * 7
    };
    is_clear.then_some(lag)
}

/// Whether the differences of bytes a record apart have less entropy than the bytes themselves.
#[inline(always)]
pub fn delta_lowers_entropy(bytes: &[u8], record_len: usize) -> bool {
    let (mut plain, mut differences) = ([0; 256], [0; 256]);
    for place in sample_starts(bytes, 0..bytes.len() - MAX_DETECTED_RECORD - PIECE, 24) {
        for (&before, &byte) in piece(bytes, place)
            .iter()
            .zip(piece(bytes, place + record_len))
        {
            plain[usize::from(byte)] += 1;
            differences[usize::from(byte.wrapping_sub(before))] += 1;
        }
    }
    entropy(&differences) < 0.98 * entropy(&plain)
}

/// Short runs of records from several places.
struct Samples<'a> {
    bytes: &'a [u8],
    record_len: usize,
    /// Where each sampled record starts, with at least a row and a record before it.
    records: Vec<usize>,
}

impl<'a> Samples<'a> {
    #[inline(always)]
    fn new(bytes: &'a [u8], record_len: usize, row: usize, count: usize) -> Self {
        const RUN: usize = 8;
        let range = (row + 2) * record_len..bytes.len() - (RUN + 2) * record_len - PIECE - 8;
        let places = sample_starts(bytes, range, count / RUN)
            .into_iter()
            .map(|place| place / record_len);
        let records = places
            .flat_map(|first| first..first + RUN)
            .map(|record| record * record_len);
        Self {
            bytes,
            record_len,
            records: records.collect(),
        }
    }

    /// The number at `position`, in the highest bits.
    #[inline(always)]
    fn number(&self, position: usize, width: usize, is_big_endian: bool) -> i64 {
        let word = u64::from_le_bytes(
            *self.bytes[position..]
                .first_chunk()
                .expect("samples lie inside"),
        );
        let unused = 64 - 8 * width;
        (if is_big_endian {
            word.swap_bytes() >> unused << unused
        } else {
            word << unused
        }) as i64
    }

    #[inline(always)]
    fn difference(&self, position: usize, width: usize, is_big_endian: bool) -> i64 {
        let before = self.number(position - self.record_len, width, is_big_endian);
        self.number(position, width, is_big_endian)
            .wrapping_sub(before)
            >> (64 - 8 * width)
    }

    /// Estimates the bits for a field's differences from their bit lengths.
    #[inline(always)]
    fn difference_bits(&self, offset: usize, width: usize, is_big_endian: bool) -> u32 {
        let mut bits = 0;
        for record in &self.records {
            let len =
                64 - fold(self.difference(record + offset, width, is_big_endian)).leading_zeros();
            bits += len + 2 * u32::from(len > 0);
        }
        bits
    }

    /// Estimates the bits for a field from the entropy of its byte planes.
    #[inline(always)]
    fn plane_bits(&self, offset: usize, field: Field, is_big_endian: bool, row: usize) -> f32 {
        let (mut counts, unused) = (vec![[0; 256]; field.width], 64 - 8 * field.width);
        for position in self.records.iter().map(|record| record + offset) {
            let difference = |back: usize| {
                self.difference(
                    position - back * self.record_len,
                    field.width,
                    is_big_endian,
                )
            };
            let small = match field.delta {
                Delta::None => self.number(position, field.width, is_big_endian) >> unused,
                Delta::Previous => difference(0),
                Delta::Gradient => difference(0).wrapping_sub(difference(row)),
                Delta::ThreeQuarterGradient => {
                    difference(0).wrapping_sub(difference(row) - (difference(row) >> 2))
                }
                Delta::HalfGradient => difference(0).wrapping_sub(difference(row) >> 1),
            };
            for (counts, byte) in counts
                .iter_mut()
                .zip(fold(small << unused >> unused).to_le_bytes())
            {
                counts[usize::from(byte)] += 1;
            }
        }
        let mut bits = 0.0;
        for counts in &counts {
            // A sample's entropy is too low by about this much for each symbol.
            bits += entropy(counts)
                + counts
                    .iter()
                    .map(|&count| u32::from(count > 0))
                    .sum::<u32>() as f32;
        }
        bits
    }
}

/// The best layout for records of this length, and the bytes before the first record.
#[inline(always)]
pub fn layout(bytes: &[u8], record_len: usize) -> (Layout, usize) {
    let samples = Samples::new(bytes, record_len, 0, if record_len > 16 { 32 } else { 128 });
    let mut best = (u32::MAX, Vec::new(), false, 0);
    for is_big_endian in [false, true] {
        let mut costs = vec![[u32::MAX / 2; 4]; record_len];
        for (offset, costs) in costs.iter_mut().enumerate() {
            for (power, cost) in costs
                .iter_mut()
                .enumerate()
                .filter(|(power, _)| 1 << power <= record_len)
            {
                *cost = samples.difference_bits(offset, 1 << power, is_big_endian);
            }
        }
        for skip in 0..record_len.min(8) {
            // The cheapest way to cut the record from each offset on into fields.
            let mut cheapest = vec![(0, 0); record_len + 1];
            for offset in (0..record_len).rev() {
                let widths = costs[(skip + offset) % record_len].iter().zip([1, 2, 4, 8]);
                let ways = widths.filter_map(|(cost, width)| {
                    Some((cost + cheapest.get(offset + width)?.0, width))
                });
                cheapest[offset] = ways.min().expect("a byte fits");
            }
            if cheapest[0].0 < best.0 {
                let offsets = std::iter::successors(Some(0), |&offset| {
                    Some(offset + cheapest[offset].1).filter(|&it| it < record_len)
                });
                best = (
                    cheapest[0].0,
                    offsets.map(|offset| cheapest[offset].1).collect(),
                    is_big_endian,
                    skip,
                );
            }
        }
    }
    let (_, widths, is_big_endian, skip) = best;
    let bytes = &bytes[skip..];
    let rows = if widths.len() <= 4 {
        vec![row_len(bytes, record_len), 1]
    } else {
        vec![1]
    };
    let samples = Samples::new(
        bytes,
        record_len,
        rows[0],
        if record_len > 16 { 256 } else { 1024 },
    );
    let mut best = (
        f32::MAX,
        Layout {
            fields: Vec::new(),
            is_big_endian,
            row: 1,
        },
    );
    for row in rows {
        let (mut total, mut fields, mut offset) = (0.0, Vec::new(), 0);
        for &width in &widths {
            let mut bytewise = 0.0;
            let plain = Field {
                width: 1,
                delta: Delta::None,
            };
            for offset in offset..offset + width {
                bytewise += samples.plane_bits(offset, plain, is_big_endian, row);
            }
            let mut cheapest = (bytewise, plain, width);
            for field in Delta::ALL
                .map(|delta| Field { width, delta })
                .into_iter()
                .take(if widths.len() <= 8 { 5 } else { 2 })
            {
                let bits = samples.plane_bits(offset, field, is_big_endian, row);
                if 1.01 * bits < cheapest.0 {
                    cheapest = (bits, field, 1);
                }
            }
            fields.extend(std::iter::repeat_n(cheapest.1, cheapest.2));
            (total, offset) = (total + cheapest.0, offset + width);
        }
        if total <= best.0 {
            best = (
                total,
                Layout {
                    fields,
                    is_big_endian,
                    row,
                },
            );
        }
    }
    (best.1, skip)
}

/// The lag, in records, at which the bytes are most similar: the width of an image or grid.
#[inline(always)]
fn row_len(bytes: &[u8], record_len: usize) -> usize {
    const NEAREST: usize = 8;
    let rows = NEAREST..(MAX_DETECTED_ROW.min(bytes.len() / 4) / record_len).max(NEAREST + 1);
    let places = sample_starts(bytes, rows.end * record_len..bytes.len() - PIECE - 1, 16);
    let mut distances: Vec<(u32, usize)> = rows.map(|row| (0, row)).collect();
    // Successive elimination: after every two samples, only the best quarter of the lags stays.
    for places in places.chunks(2) {
        for (sum, row) in &mut distances {
            for &place in places {
                *sum += distance(piece(bytes, place), piece(bytes, place - *row * record_len));
            }
        }
        let kept = (distances.len() / 4).max(8).min(distances.len());
        distances.select_nth_unstable(kept - 1);
        distances.truncate(kept);
    }
    distances.iter().min().map_or(1, |best| best.1)
}
