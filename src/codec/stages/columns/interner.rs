//! An interner: a hash table with linear probing that numbers keys in the order in which they first
//! appear.

use super::padded;
use crate::platform::rarely;

/// Where a key is only a hash, the caller confirms each hit by comparing the real values.
#[derive(Default)]
pub struct Interner {
    /// A key, and its number plus one.
    slots: Vec<(u64, u32)>,
    shift: u32,
    len: u32,
}

/// Bounds the search. With crafted collisions, a known key then merely gets a second number.
const MAX_PROBES: usize = 16;
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// Texts up to this length fit into their keys, so equal keys mean equal texts.
pub const MAX_EXACT_LEN: usize = 7;

#[inline(always)]
fn word(text: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(padded(text, start, 0))
}

/// A key for the `len` bytes at `start`.
#[inline(always)]
pub fn key_of(text: &[u8], start: usize, len: usize) -> u64 {
    if len <= MAX_EXACT_LEN {
        return word(text, start) & ((1 << (8 * len)) - 1) | 1 << (8 * len);
    }
    let mut hash = word(text, start + len - 8).wrapping_mul(MIX) ^ len as u64;
    for at in (0..len - 8).step_by(8) {
        hash = combine(hash, word(text, start + at));
    }
    hash | 1 << 63
}

#[inline(always)]
pub fn combine(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(MIX)
}

impl Interner {
    /// Empties the table, and makes room for about `expected` keys.
    pub fn reset(&mut self, expected: usize) {
        self.len = 0;
        self.resize((4 * expected).next_power_of_two().max(16));
    }

    fn resize(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots + MAX_PROBES, (0, 0));
        self.shift = 64 - slots.ilog2();
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        ((key ^ key >> 32).wrapping_mul(MIX) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn find(&self, key: u64, mut is_equal: impl FnMut(usize) -> bool) -> Option<usize> {
        for &(known, number) in &self.slots[self.home(key)..][..MAX_PROBES] {
            let number = (number as usize).checked_sub(1)?;
            if known == key && is_equal(number) {
                return Some(number);
            }
        }
        None
    }

    /// Gives `key` the next number.
    #[inline(always)]
    pub fn add(&mut self, key: u64) -> usize {
        self.len += 1;
        if 3 * self.len() > self.slots.len() {
            rarely();
            self.grow();
        }
        self.place(key, self.len);
        self.len() - 1
    }

    #[inline(always)]
    fn place(&mut self, key: u64, number: u32) {
        let home = self.home(key);
        let slots = &mut self.slots[home..][..MAX_PROBES];
        if let Some(free) = slots.iter_mut().find(|slot| slot.1 == 0) {
            *free = (key, number);
        }
    }

    #[inline(never)]
    fn grow(&mut self) {
        let known: Vec<_> = self
            .slots
            .iter()
            .copied()
            .filter(|slot| slot.1 > 0)
            .collect();
        self.resize(4 * (self.slots.len() - MAX_PROBES));
        known
            .into_iter()
            .for_each(|(key, number)| self.place(key, number));
    }
}
