//! Insertion into the binary trees, which also finds the matches.
//!
//! Each hash has a binary search tree of the suffixes with that hash, with the latest at the root.
//! Inserting a suffix splits the tree into the smaller and the larger suffixes, which become the
//! new root's children. That walk meets the nearest match of every length.
//!
//! Each step waits for memory, so the walks of several trees are interleaved. Position 0 stands for
//! no node.

use super::candidates::CandidateWriter;
use crate::codec::matching::Search;
use crate::codec::matching::text::Text;
use crate::platform::{Cpu, simd};
use std::hint::select_unpredictable as select;

const WALKS: usize = 8;

/// The positions of a batch that wait for insertion, by their index in the batch. Those of one tree
/// form a chain, and must be inserted in its order.
#[derive(Default)]
pub struct Chains {
    /// For each chain: its first index, and the root of its tree.
    heads: Vec<[u32; 2]>,
    /// For each index: the next one in its chain, or 0.
    next: Vec<u32>,
}

impl Chains {
    pub fn clear(&mut self, len: usize) {
        self.heads.clear();
        self.next.clear();
        self.next.resize(len, 0);
    }

    /// Queues `index` of the batch at `start`. `root` is the previous position with the same hash.
    #[inline(always)]
    pub fn add(&mut self, start: usize, index: usize, root: usize) {
        match root.checked_sub(start).filter(|_| root > 0) {
            Some(before) => self.next[before] = index as u32,
            None => self.heads.push([index as u32, root as u32]),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Walk {
    position: usize,
    node: usize,
    /// For the smaller and the larger side: the link that its next node goes into, and how many
    /// bytes its last node shares with this suffix. Every remaining node shares at least the lesser
    /// of those numbers.
    links: [usize; 2],
    common_lens: [usize; 2],
    longest: usize,
    steps_left: usize,
}

pub struct Trees<'a> {
    pub cpu: Cpu,
    pub text: Text<'a>,
    pub search: Search,
    /// The smaller and the larger child of each position, in a ring. Its length is a power of two,
    /// with room for the window and the batch.
    pub children: &'a mut [u32],
    /// Where the batch starts.
    pub start: usize,
    pub writer: CandidateWriter<'a>,
}

impl Trees<'_> {
    /// Inserts the positions of `chains`, and adds their matches as candidates.
    #[inline(always)]
    pub fn insert(mut self, chains: &Chains) {
        assert!(!self.children.is_empty());
        let (mut walks, mut busy, mut heads) = ([Walk::default(); WALKS], 0, chains.heads.iter());
        while busy < WALKS && self.begin(&mut walks[busy], None, chains, &mut heads) {
            busy += 1;
        }
        while busy > 0 {
            let mut turn = 0;
            while turn < busy {
                let walk = &mut walks[turn % WALKS];
                if !self.step(walk) && !self.begin(walk, Some(walk.position), chains, &mut heads) {
                    busy -= 1;
                    walks[turn % WALKS] = walks[busy % WALKS];
                }
                turn += 1;
            }
        }
    }

    /// Starts on the position that follows `done` in its chain, or on a new chain. False if there
    /// is none.
    #[inline(always)]
    fn begin(
        &mut self,
        walk: &mut Walk,
        mut done: Option<usize>,
        chains: &Chains,
        heads: &mut std::slice::Iter<[u32; 2]>,
    ) -> bool {
        loop {
            let follower = done.map(|done| [chains.next[done - self.start], done as u32]);
            let Some([index, root]) = follower
                .filter(|follower| follower[0] > 0)
                .or_else(|| heads.next().copied())
            else {
                return false;
            };
            let (position, node) = (self.start + index as usize, root as usize);
            let links = [self.child(position, 0), self.child(position, 1)];
            if self.in_window(position, node) {
                // The hash tables have already given the shorter matches.
                let longest = self.search.hashed_bytes as usize - 1;
                let steps_left = self.search.depth;
                *walk = Walk {
                    position,
                    node,
                    links,
                    common_lens: [0; 2],
                    longest,
                    steps_left,
                };
                self.prefetch(node, 0);
                return true;
            }
            (self.children[links[0]], self.children[links[1]], done) = (0, 0, Some(position));
        }
    }

    #[inline(always)]
    fn child(&self, node: usize, side: usize) -> usize {
        (2 * node + side) & (self.children.len() - 1)
    }

    #[inline(always)]
    fn in_window(&self, position: usize, node: usize) -> bool {
        (node != 0) & (position - node <= self.search.window)
    }

    #[inline(always)]
    fn prefetch(&self, node: usize, known: usize) {
        simd::prefetch(self.children, self.child(node, 0));
        simd::prefetch(self.text.0, node + known);
        simd::prefetch(self.text.0, node + known + 31);
    }

    /// Visits one node. Returns false if the walk is complete.
    #[inline(always)]
    fn step(&mut self, walk: &mut Walk) -> bool {
        let Walk {
            position,
            node,
            common_lens,
            ..
        } = *walk;
        let text = self.text;
        let (offset, known) = (position - node, common_lens[0].min(common_lens[1]));
        let len = known
            + text.wide_match_len(
                self.cpu,
                position + known,
                offset,
                self.search.nice_len - known,
            );
        self.writer
            .add_if(len > walk.longest, position - self.start, len, offset);
        walk.longest = walk.longest.max(len);
        let mut rest = [0; 2];
        if len < self.search.nice_len && position + len < text.len() {
            let is_larger = text.0[node + len] > text.0[position + len];
            let side = usize::from(is_larger);
            let link = self.child(node, usize::from(!is_larger));
            self.children[std::mem::replace(&mut walk.links[side], link)] = node as u32;
            (walk.common_lens[side], walk.node) = (len, self.children[link] as usize);
            walk.steps_left -= 1;
            if self.in_window(position, walk.node) & (walk.steps_left > 0) {
                self.prefetch(
                    walk.node,
                    len.min(select(is_larger, common_lens[0], common_lens[1])),
                );
                return true;
            }
        } else {
            // The suffixes are equal as far as compared, so the new one replaces this node.
            rest = [
                self.children[self.child(node, 0)],
                self.children[self.child(node, 1)],
            ];
        }
        (self.children[walk.links[0]], self.children[walk.links[1]]) = (rest[0], rest[1]);
        false
    }
}
