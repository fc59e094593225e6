#![allow(unsafe_code)]

use super::Hasher;
use crate::codec::matching::text::POSITION_BITS;

/// A hash table that remembers the last position for each hash.
pub struct Probe<'a> {
    entries: &'a mut [u32],
    hasher: Hasher,
}

impl<'a> Probe<'a> {
    /// Hashes the first `bytes` of each word. The number of entries is a power of two.
    #[inline(always)]
    pub fn new(entries: &'a mut [u32], bytes: u32) -> Self {
        assert!(entries.len() > 1);
        let hasher = Hasher::new(bytes, entries.len());
        Self { entries, hasher }
    }

    #[inline(always)]
    pub fn prefetch(&self, word: u64) {
        crate::platform::simd::prefetch(self.entries, self.hasher.index_and_entry(word, 0).0);
    }

    /// Records `position`, where `word` stands, and returns the offset of the position that it
    /// replaces; or, if that cannot be a match, a number too large for any window.
    #[inline(always)]
    pub fn exchange(&mut self, word: u64, position: usize) -> usize {
        self.exchange_entry(word, self.hasher.index_and_entry(word, position).1)
    }

    #[inline(always)]
    fn exchange_entry(&mut self, word: u64, entry: u32) -> usize {
        let index = self.hasher.index_and_entry(word, 0).0;
        // SAFETY: an index has as many bits as the number of entries ends in zeros, and that number is not 0 or 1.
        let slot = unsafe { self.entries.get_unchecked_mut(index) };
        entry.wrapping_sub(std::mem::replace(slot, entry)) as usize
    }
}

/// A table for long matches and one for short ones. A position has the same entry in both, which saves making two.
pub struct Probes<'a> {
    long: Probe<'a>,
    short: Probe<'a>,
}

impl<'a> Probes<'a> {
    #[inline(always)]
    pub fn new(long: &'a mut [u32], short: &'a mut [u32], short_bytes: u32) -> Self {
        let mut long = Probe::new(long, 8);
        // With the same multiplier, the tag would be a part of the short table's index.
        long.hasher.multiplier = 0xD6E8_FEB8_6659_FD93;
        Self {
            long,
            short: Probe::new(short, short_bytes),
        }
    }

    /// The tag depends on the first four bytes alone.
    #[inline(always)]
    fn entry(&self, word: u64, position: usize) -> u32 {
        word.wrapping_mul(self.long.hasher.multiplier) as u32 & u32::MAX << POSITION_BITS
            | position as u32
    }

    #[inline(always)]
    pub fn prefetch_long(&self, word: u64) {
        self.long.prefetch(word);
    }

    /// As [`Probe::exchange`].
    #[inline(always)]
    pub fn exchange_long(&mut self, word: u64, position: usize) -> usize {
        self.long.exchange_entry(word, self.entry(word, position))
    }

    /// The offsets from the long table and from the short one.
    #[inline(always)]
    pub fn exchange(&mut self, word: u64, position: usize) -> (usize, usize) {
        let entry = self.entry(word, position);
        (
            self.long.exchange_entry(word, entry),
            self.short.exchange_entry(word, entry),
        )
    }
}
