//! Numbers things in the order in which they are first seen.

use super::padded;
use crate::platform::rarely;

/// A hash table of keys and their numbers. Where a key is only a hash, the caller has the last word.
#[derive(Default)]
pub struct Interner {
    /// A key, and its number plus one.
    slots: Vec<(u64, u32)>,
    shift: u32,
    len: u32,
}

/// Input that was made to collide gets new numbers for old things, instead of long searches.
const MOST_PROBES: usize = 16;
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// The longest text that is its own key.
pub const LONGEST_EXACT: usize = 7;

#[inline(always)]
fn word(text: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(padded(text, start, 0))
}

/// A key for the `len` bytes at `start`.
#[inline(always)]
pub fn key_of(text: &[u8], start: usize, len: usize) -> u64 {
    if len <= LONGEST_EXACT {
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
    /// Starts afresh, with room for about so many.
    pub fn reset(&mut self, expected: usize) {
        self.len = 0;
        self.resize((4 * expected).next_power_of_two().max(16));
    }

    fn resize(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots + MOST_PROBES, (0, 0));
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
    pub fn find(&self, key: u64, mut is_it: impl FnMut(usize) -> bool) -> Option<usize> {
        for &(known, number) in &self.slots[self.home(key)..][..MOST_PROBES] {
            let number = (number as usize).checked_sub(1)?;
            if known == key && is_it(number) {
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
        if let Some(free) = self.slots[home..][..MOST_PROBES]
            .iter_mut()
            .find(|slot| slot.1 == 0)
        {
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
        self.resize(4 * (self.slots.len() - MOST_PROBES));
        known
            .into_iter()
            .for_each(|(key, number)| self.place(key, number));
    }
}
