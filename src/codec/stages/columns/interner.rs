//! An interner: a hash table with linear probing that numbers keys in the order in which they first
//! appear.

use super::{Span, padded};
use crate::platform::simd::array_at;
use crate::platform::{Cpu, Pages, rarely};
use std::hint::select_unpredictable as select;

/// Where a key is only a hash, the caller confirms each hit by comparing the real values.
#[derive(Default)]
pub struct Interner {
    /// A key's number plus one, or 0.
    slots: Pages<u32>,
    shift: u32,
    /// By number.
    keys: Vec<u64>,
}

/// Bounds the search. With crafted collisions, a known key then merely gets a second number.
const MAX_PROBES: usize = 16;
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// Texts up to this length fit into their keys, so equal keys mean equal texts.
pub const MAX_EXACT_LEN: usize = 7;

/// The key of a text of up to [`MAX_EXACT_LEN`] bytes.
#[inline(always)]
pub fn exact_key(text: &[u8], start: usize, len: usize) -> u64 {
    let end = 1u64.wrapping_shl(8 * len as u32);
    u64::from_le_bytes(padded(text, start, 0)) & (end - 1) | end
}

/// Lengths up to this take the same path, since the lengths in a column are hard to predict.
const STEP: usize = 32;

/// A key for the `len` bytes at `start`.
#[inline(always)]
pub fn key_of(text: &[u8], start: usize, len: usize) -> u64 {
    const MASKS: [[u8; STEP]; 2] = [[u8::MAX; STEP], [0; STEP]];
    let (mut hash, mut done) = (len as u64, 0);
    loop {
        let bytes = padded::<STEP>(text, start + done, 0);
        let masks = &MASKS.as_flattened()[STEP - (len - done).min(STEP)..][..STEP];
        let word = |bytes: &[u8], index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let masked = |index: usize| word(&bytes, index) & word(masks, index);
        for pair in 0..STEP / 16 {
            let product = u128::from(masked(2 * pair) ^ MIX)
                * u128::from(masked(2 * pair + 1) ^ !MIX.rotate_left(23));
            hash = (hash.rotate_left(7)).wrapping_add(product as u64 ^ (product >> 64) as u64);
        }
        done += STEP;
        if done >= len {
            let exact = masked(0) | 1u64.wrapping_shl(8 * len as u32);
            return select(len <= MAX_EXACT_LEN, exact, hash | 1 << 63);
        }
    }
}

/// Whether two spans of `text` have the same bytes.
#[inline(always)]
pub fn are_equal(cpu: Cpu, text: &[u8], a: Span, b: Span) -> bool {
    let mut done = 0;
    loop {
        let piece = |span: Span| array_at::<STEP>(text, (span.start + done) as usize);
        let Some((here, there)) = piece(a).zip(piece(b)) else {
            rarely();
            return text[a.range()] == text[b.range()];
        };
        let equal = cpu.equal_positions(here, there).trailing_ones();
        if done + STEP as u32 >= a.len || equal < STEP as u32 {
            return (done + equal >= a.len) & (a.len == b.len);
        }
        // With a constant step, the next loads need not wait for this comparison.
        done += STEP as u32;
    }
}

#[inline(always)]
pub fn combine(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(MIX)
}

/// The first slot that a key can be in.
#[inline(always)]
fn home(key: u64, shift: u32) -> usize {
    (key.wrapping_mul(MIX) >> shift) as usize
}

impl Interner {
    /// Empties the table, and makes room for about `expected` keys.
    pub fn reset(&mut self, expected: usize) {
        self.keys.clear();
        self.resize((8 * expected).next_power_of_two().max(16));
    }

    fn resize(&mut self, slots: usize) {
        self.slots.scratch(slots + MAX_PROBES)[..slots + MAX_PROBES].fill(0);
        self.shift = 64 - slots.ilog2();
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Looks up at most 64 `keys` in their first slot, where nearly all known ones lie, and stores
    /// each number `converted`. It has no unpredictable branch. Returns the positions of the other
    /// keys as bits.
    #[inline(always)]
    pub fn find_quickly<T>(
        &self,
        keys: &[u64],
        numbers: &mut [T],
        converted: impl Fn(u32) -> T,
    ) -> u64 {
        let (slots, known, shift, mut missed) = (&self.slots[..], &self.keys[..], self.shift, 0);
        let Some(last) = known.len().checked_sub(1) else {
            return u64::MAX >> (64 - keys.len());
        };
        for (&key, result) in keys.iter().zip(numbers).rev() {
            let number = slots[home(key, shift)].wrapping_sub(1);
            *result = converted(number);
            // An empty slot is never the home of a known key.
            missed = 2 * missed + u64::from(known[(number as usize).min(last)] != key);
        }
        missed
    }

    #[inline(always)]
    pub fn find(&self, key: u64, mut is_equal: impl FnMut(usize) -> bool) -> Option<usize> {
        for &slot in &self.slots[home(key, self.shift)..][..MAX_PROBES] {
            let number = (slot as usize).checked_sub(1)?;
            if self.keys[number] == key && is_equal(number) {
                return Some(number);
            }
        }
        None
    }

    /// Gives `key` the next number.
    #[inline(always)]
    pub fn add(&mut self, key: u64) -> usize {
        self.keys.push(key);
        if (4 * self.len()) as u64 > 1 << (64 - self.shift) {
            rarely();
            self.grow();
        }
        self.place(key, self.len());
        self.len() - 1
    }

    #[inline(always)]
    fn place(&mut self, key: u64, number: usize) {
        let home = home(key, self.shift);
        let slots = &mut self.slots[home..][..MAX_PROBES];
        if let Some(free) = slots.iter_mut().find(|slot| **slot == 0) {
            *free = number as u32;
        }
    }

    #[inline(never)]
    fn grow(&mut self) {
        self.resize(4 << (64 - self.shift));
        for number in 1..self.len() {
            self.place(self.keys[number - 1], number);
        }
    }
}
