//! The row hash match finder, as in zstd's lazy levels. It takes the place of hash chains.

use super::{Finder, HashTable, Hasher};
use crate::codec::matching::Search;
use crate::codec::matching::text::{Text, VECTOR, WORD};
use crate::platform::{Cpu, rarely, simd};

/// One cache line of entries.
type Line = [u32; 16];

/// Rows are prefetched this many positions before they are needed.
const AHEAD: usize = 12;
/// Of a longer match, only the start and the end are inserted. The table already has an earlier
/// copy of its middle.
const MAX_INSERTED: usize = 192;

/// A hash table of rows, each the last `16 * LINES` positions for its hash, latest first.
///
/// Tags and positions share a word, so a search and an insertion touch the same cache lines, and
/// one vector comparison finds the candidates. Hash chains would wait for a load at every step.
pub struct RowHash<'a, const LINES: usize> {
    cpu: Cpu,
    rows: &'a mut [[Line; LINES]],
    hasher: Hasher,
    /// The latest position for each hash of four bytes. Of the shortest matches only the nearest is
    /// useful, so the rows can hash more bytes and hold fewer useless candidates.
    short: Option<HashTable<'a>>,
    search: Search,
    /// The first position that is not in the table.
    next: usize,
}

impl<'a, const LINES: usize> RowHash<'a, LINES> {
    /// The number of entries is a power of two. The positions before `next` have been inserted or
    /// skipped.
    #[inline(always)]
    pub fn new(
        cpu: Cpu,
        entries: &'a mut [u32],
        short: Option<HashTable<'a>>,
        search: Search,
        next: usize,
    ) -> Self {
        let rows = entries.as_chunks_mut().0.as_chunks_mut().0;
        let hasher = Hasher::new(search.hashed_bytes, rows.len());
        Self {
            cpu,
            rows,
            hasher,
            short,
            search,
            next,
        }
    }

    pub fn next(&self) -> usize {
        self.next
    }

    /// The row and the entry of `position`.
    #[inline(always)]
    fn locate(&self, text: Text, position: usize) -> (usize, u32) {
        let ahead = (position + AHEAD).min(text.len() - WORD);
        let (index, _) = self.hasher.index_and_entry(text.word(ahead), ahead);
        for line in 0..LINES {
            simd::prefetch(self.rows.as_flattened(), index * LINES + line);
        }
        self.hasher.index_and_entry(text.word(position), position)
    }

    #[inline(always)]
    pub fn insert_range(&mut self, text: Text, positions: std::ops::Range<usize>) {
        for position in positions {
            if let Some(short) = &mut self.short {
                short.exchange(text.word(position), position);
            }
            self.insert(self.locate(text, position));
        }
    }

    /// Gives the rows of these positions their `original` entries back.
    #[inline(always)]
    pub fn restore(
        &mut self,
        original: &[u32],
        text: Text,
        positions: impl Iterator<Item = usize>,
    ) {
        let original = original.as_chunks().0.as_chunks().0;
        for position in positions.filter(|&position| position < text.search_end()) {
            let (index, _) = self.hasher.index_and_entry(text.word(position), position);
            self.rows[index] = original[index];
        }
    }

    #[inline(always)]
    fn insert(&mut self, (index, entry): (usize, u32)) {
        self.rows[index]
            .iter_mut()
            .fold(entry, |first, line| self.cpu.push_front(line, first));
    }
}

impl<const LINES: usize> Finder for RowHash<'_, LINES> {
    #[inline(always)]
    fn search(&mut self, text: Text, position: usize, mut found: impl FnMut(usize, usize)) {
        let Some(&here) = text.vector(position) else {
            return;
        };
        if position - self.next > MAX_INSERTED {
            rarely();
            self.insert_range(text, self.next..self.next + MAX_INSERTED / 2);
            self.next = position - MAX_INSERTED / 4;
        }
        self.insert_range(text, self.next..position);
        self.next = position + 1;

        let (index, entry) = self.locate(text, position);
        let row = &self.rows[index];
        let mut candidates = 0u64;
        for (index, line) in row.iter().enumerate() {
            candidates |= u64::from(self.cpu.differences_within(
                entry,
                line,
                self.search.window as u32,
            )) << (16 * index);
        }
        candidates &= u64::MAX >> 64usize.saturating_sub(self.search.depth);
        let compare = |offset: usize| {
            let there = text
                .vector(position - offset)
                .expect("it lies before `here`");
            simd::equal_bytes(&here, there).trailing_ones() as usize
        };
        if let Some(short) = &mut self.short {
            let offset = short.exchange(text.word(position), position);
            let usable = offset.wrapping_sub(1) < self.search.window;
            let offset = std::hint::select_unpredictable(usable, offset, 0);
            found(
                std::hint::select_unpredictable(usable, compare(offset), 0)
                    .min(self.search.nice_len - 1),
                offset,
            );
        }
        // Every candidate is reported, because picking the best here would mispredict branches.
        while candidates != 0 {
            let offset = entry.wrapping_sub(
                row.as_flattened()[candidates.trailing_zeros() as usize % (16 * LINES)],
            ) as usize;
            candidates &= candidates - 1;
            let mut len = compare(offset);
            if len == VECTOR {
                rarely();
                len = text.match_len_up_to(position, offset, self.search.nice_len);
                if len >= self.search.nice_len {
                    candidates = 0;
                }
            }
            found(len, offset);
        }
        self.insert((index, entry));
    }

    #[inline(always)]
    fn skip_to(&mut self, position: usize) {
        self.next = self.next.max(position);
    }
}
