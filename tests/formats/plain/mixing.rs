//! "Mixed literals".

use super::{Cursor, require};
use std::collections::HashMap;

struct Cdf {
    rate: i64,
    /// The first stays 0.
    bounds: [i64; 16],
}

/// By the kind of context, its value, and the high nibble if that is known.
#[derive(Default)]
pub struct Cdfs(HashMap<(usize, usize, Option<usize>), Cdf>);

pub struct Literals<'a> {
    pub left: usize,
    weights: Vec<[i64; 3]>,
    states: [u64; 2],
    words: Cursor<'a>,
}

impl<'a> Literals<'a> {
    pub fn read(cursor: &mut Cursor<'a>) -> Option<Self> {
        let left = cursor.varint().filter(|&count| count <= 1 << 18)?;
        let mut weights = Vec::new();
        for _ in 0..4 {
            let (a, b) = (cursor.bits(8)? as i64, cursor.bits(8)? as i64);
            require((1..=256).contains(&(a + b)))?;
            weights.push([a, b, 256 - a - b]);
        }
        let mut states = [0; 2];
        for state in &mut states {
            *state = u64::from_le_bytes(cursor.take(8)?.try_into().unwrap());
            require((1 << 31..1 << 63).contains(state))?;
        }
        let words = cursor.varint().filter(|&words| words <= left)?;
        let words = Cursor::new(cursor.take(4 * words)?);
        Some(Self {
            left,
            weights,
            states,
            words,
        })
    }

    /// The literal that follows `text`.
    pub fn next(
        &mut self,
        cdfs: &mut Cdfs,
        text: &[u8],
        offset: usize,
        starts_run: bool,
    ) -> Option<u8> {
        self.left = self.left.checked_sub(1)?;
        let back = |offset| {
            text.len()
                .checked_sub(offset)
                .map_or(0, |at| usize::from(text[at]))
        };
        let first = usize::from(starts_run);
        let contexts = [
            back(1),
            2 * back(offset) + first,
            2 * (back(2) / 32) + text.len() % 2,
        ];
        let high = self.nibble(cdfs, contexts, None, first);
        let low = self.nibble(cdfs, contexts, Some(high), 2 + first);
        if self.states[0] < 1 << 31 {
            self.states[0] = self.states[0] << 32 | self.words.bits(32)? as u64;
        }
        self.states.swap(0, 1);
        Some((16 * high + low) as u8)
    }

    fn nibble(
        &mut self,
        cdfs: &mut Cdfs,
        contexts: [usize; 3],
        high: Option<usize>,
        set: usize,
    ) -> usize {
        let mut starts: Vec<i64> = (0..16).chain([1 << 14]).collect();
        for (kind, context) in contexts.into_iter().enumerate() {
            let cdf = cdfs.0.entry((kind, context, high)).or_insert(Cdf {
                rate: 26_000,
                bounds: std::array::from_fn(|value| 2046 * value as i64),
            });
            for (start, bound) in starts.iter_mut().zip(cdf.bounds) {
                *start += bound * self.weights[set][kind] / 512;
            }
        }
        let (slot, rest) = ((self.states[0] % (1 << 14)) as i64, self.states[0] >> 14);
        let value = starts.iter().rposition(|&start| start <= slot).unwrap();
        self.states[0] =
            (starts[value + 1] - starts[value]) as u64 * rest + (slot - starts[value]) as u64;
        for (kind, context) in contexts.into_iter().enumerate() {
            let Cdf { rate, bounds } = cdfs.0.get_mut(&(kind, context, high)).unwrap();
            let moved =
                |number: i64, target: i64| number + ((target - number) * *rate).div_euclid(1 << 16);
            for (other, bound) in bounds.iter_mut().enumerate() {
                *bound = moved(*bound, if other > value { 32_736 } else { 0 });
            }
            *rate = moved(*rate, 1600);
        }
        value
    }

    pub fn have_ended(&self) -> bool {
        self.states == [1 << 31; 2] && self.words.bits_left() == 0
    }
}
