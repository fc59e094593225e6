use super::{Finder, Hasher, Probe};
use crate::codec::matching::Search;
use crate::codec::matching::text::{Text, WORD};
use crate::platform::simd;

/// Of a longer match only the end is indexed: the rest is in the tree already.
const MOST_CATCH_UP: usize = 256;
/// Slots for matches of three bytes, which only pay when they are near.
const SHORT_SLOTS: usize = 1 << 16;

/// For each hash, a binary search tree of the suffixes that have it, with the latest at the root.
///
/// Each match that it reports is longer than the one before, and has at least three bytes.
///
/// Searching for a suffix splits the tree into the smaller and the larger ones, which become the new
/// root's children. The walk meets the nearest match of every length. Position 0 stands for no node.
pub struct Tree<'a> {
    roots: &'a mut [u32],
    /// The smaller and the larger child of each position in the window.
    children: &'a mut [u32],
    short: Probe<'a>,
    hasher: Hasher,
    search: Search,
    next: usize,
}

impl<'a> Tree<'a> {
    /// The entries that [`Self::new`] needs.
    pub fn entries(search: Search) -> usize {
        search.slots + SHORT_SLOTS.min(search.slots) + 2 * (search.window + 1).next_power_of_two()
    }

    /// `next` is where the last use stopped.
    #[inline(always)]
    pub fn new(entries: &'a mut [u32], search: Search, next: usize) -> Self {
        let (roots, rest) = entries.split_at_mut(search.slots);
        let (short, children) = rest.split_at_mut(SHORT_SLOTS.min(search.slots));
        Self {
            roots,
            children,
            short: Probe::new(short, 3),
            hasher: Hasher::new(search.hashed_bytes, search.slots),
            search,
            next,
        }
    }

    pub fn next(&self) -> usize {
        self.next
    }

    #[inline(always)]
    fn insert(
        &mut self,
        text: Text,
        position: usize,
        mut longest: usize,
        mut found: impl FnMut(usize, usize),
    ) {
        let Search {
            window,
            enough,
            depth,
            ..
        } = self.search;
        let mask = self.children.len() - 1;
        let root_index = |ahead: usize| {
            let word = text.word((position + ahead).min(text.len() - WORD));
            self.hasher.index_and_entry(word, 0).0
        };
        simd::prefetch(self.roots, root_index(8));
        let coming = self.roots[root_index(2)] as usize;
        simd::prefetch(self.children, (2 * coming) & mask);
        simd::prefetch(text.0, coming);

        let offset = self.short.exchange(text.word(position), position);
        if offset.wrapping_sub(1) < window.min(SHORT_SLOTS * 4) {
            let len = text.match_len_up_to(position, offset, enough);
            if len > longest {
                longest = len;
                found(len, offset);
            }
        }

        let mut node = std::mem::replace(&mut self.roots[root_index(0)], position as u32) as usize;
        // For the smaller and the larger side: where its next node hangs, and how many bytes its
        // last node shares with this suffix. Every node still to come shares the lesser number.
        let mut hooks = [(2 * position) & mask, (2 * position + 1) & mask];
        let mut shared = [0; 2];
        let mut rest = [0; 2];
        for _ in 0..depth {
            let offset = position - node;
            if node == 0 || offset > window {
                break;
            }
            let below = [
                self.children[(2 * node) & mask],
                self.children[(2 * node + 1) & mask],
            ];
            let known = shared[0].min(shared[1]);
            let len = known + text.match_len_up_to(position + known, offset, enough - known);
            if len > longest {
                longest = len;
                found(len, offset);
            }
            if len >= enough || position + len == text.len() {
                // As good as equal: the new suffix takes this node's place.
                rest = below;
                break;
            }
            let side = usize::from(text.0[node + len] > text.0[position + len]);
            self.children[hooks[side]] = node as u32;
            hooks[side] = (2 * node + 1 - side) & mask;
            shared[side] = len;
            node = below[1 - side] as usize;
        }
        self.children[hooks[0]] = rest[0];
        self.children[hooks[1]] = rest[1];
    }
}

impl Finder for Tree<'_> {
    #[inline(always)]
    fn search(&mut self, text: Text, position: usize, found: impl FnMut(usize, usize)) {
        for skipped in self.next.max(position.saturating_sub(MOST_CATCH_UP))..position {
            self.insert(text, skipped, usize::MAX, |_, _| ());
        }
        self.next = position + 1;
        self.insert(text, position, 2, found);
    }

    #[inline(always)]
    fn skip_to(&mut self, position: usize) {
        self.next = self.next.max(position);
    }
}
