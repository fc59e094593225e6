use super::Hasher;

/// A hash table that remembers the last position for each hash.
pub struct Probe<'a> {
    entries: &'a mut [u32],
    hasher: Hasher,
}

impl<'a> Probe<'a> {
    /// Hashes the first `bytes` of each word. The number of entries is a power of two.
    #[inline(always)]
    pub fn new(entries: &'a mut [u32], bytes: u32) -> Self {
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
        let (index, entry) = self.hasher.index_and_entry(word, position);
        entry.wrapping_sub(std::mem::replace(&mut self.entries[index], entry)) as usize
    }
}
