use super::{Finder, Hasher};
use crate::codec::lz77::levels::Search;
use crate::codec::lz77::text::{POSITION_BITS, Text, WORD};
use crate::platform::simd;

/// One cache line of entries.
type Line = [u32; 16];

/// Rows are fetched this many positions before they are needed.
const AHEAD: usize = 12;
/// Of a longer match only both ends are indexed: its middle is in the table already.
const MOST_CATCH_UP: usize = 192;

/// A hash table of rows, each the last `16 * LINES` positions for its hash, latest first.
///
/// Tags and positions share a word, so a search and an insertion touch the same cache lines, and one
/// vector comparison finds the candidates. Hash chains would wait for a load at every step.
pub struct Rows<'a, const LINES: usize> {
    rows: &'a mut [[Line; LINES]],
    hasher: Hasher,
    search: Search,
    /// The first position that is not in the table.
    next: usize,
}

impl<'a, const LINES: usize> Rows<'a, LINES> {
    /// The number of entries is a power of two. `next` is where the last use stopped.
    #[inline(always)]
    pub fn new(entries: &'a mut [u32], search: Search, next: usize) -> Self {
        let rows = entries.as_chunks_mut().0.as_chunks_mut().0;
        let hasher = Hasher::new(search.hashed_bytes, rows.len());
        Self {
            rows,
            hasher,
            search,
            next,
        }
    }

    pub fn next(&self) -> usize {
        self.next
    }

    /// Inserts `position`, and returns its entry and what its row held before.
    #[inline(always)]
    fn insert(&mut self, text: Text, position: usize) -> (u32, [Line; LINES]) {
        let ahead = (position + AHEAD).min(text.len() - WORD);
        let (index, _) = self.hasher.index_and_entry(text.word(ahead), ahead);
        for line in 0..LINES {
            simd::prefetch(self.rows.as_flattened(), index * LINES + line);
        }
        let (index, entry) = self.hasher.index_and_entry(text.word(position), position);
        let before = self.rows[index];
        let row = self.rows[index].as_flattened_mut();
        row[1..].copy_from_slice(&before.as_flattened()[..16 * LINES - 1]);
        row[0] = entry;
        (entry, before)
    }
}

impl<const LINES: usize> Finder for Rows<'_, LINES> {
    #[inline(always)]
    fn search(
        &mut self,
        text: Text,
        position: usize,
        shorter: usize,
        mut found: impl FnMut(usize, usize),
    ) {
        if position - self.next > MOST_CATCH_UP {
            for skipped in self.next..self.next + MOST_CATCH_UP / 2 {
                self.insert(text, skipped);
            }
            self.next = position - MOST_CATCH_UP / 4;
        }
        for skipped in self.next..position {
            self.insert(text, skipped);
        }
        self.next = position + 1;
        let (entry, row) = self.insert(text, position);

        let tag = (entry >> POSITION_BITS) as u8;
        let mut candidates = 0u64;
        for (index, line) in row.iter().enumerate() {
            candidates |= u64::from(simd::top_bytes_equal(line, tag)) << (16 * index);
        }
        let mut longest = shorter;
        while candidates != 0 {
            let candidate = row.as_flattened()[candidates.trailing_zeros() as usize % (16 * LINES)];
            candidates &= candidates - 1;
            let offset = entry.wrapping_sub(candidate) as usize;
            if offset.wrapping_sub(1) >= self.search.window {
                break;
            }
            let len = text.match_len_up_to(position, offset, self.search.enough);
            if len > longest {
                longest = len;
                found(len, offset);
                if len >= self.search.enough {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn skip_to(&mut self, position: usize) {
        self.next = self.next.max(position);
    }
}
