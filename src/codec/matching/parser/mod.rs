//! Parsers, which choose among the possible matches: greedy, lazy or optimal.

mod double_fast;
mod fast;
mod greedy;
mod lazy;
mod long_only;
mod optimal;
mod path;

use super::RepeatOffsets;
use super::finder::{HashTable, InsertOnSearch, MatchCandidates, NextCandidates, RowHash};
use super::model::PriceModel;
use super::prefix::{MAX_SHORT_BLOCK, Prefix};
use super::text::{POSITION_BITS, Text, WORD};
use super::{Match, MatchPolicy};
use super::{Method, Search};
use crate::platform::{Cpu, Pages, hot_loop, widest_hot_loop};
use optimal::Optimal;
use std::ops::Range;

/// The longest text that can be parsed.
pub const MAX_TEXT: usize = 1 << POSITION_BITS;

/// The bytes parsed at a time.
pub const SPAN: usize = 64 << 10;

/// Parses one block after another, a span at a time, with tables that are allocated once.
pub struct Parser<M> {
    cpu: Cpu,
    search: Search,
    /// The finder's entries, and after them those for [`MatchPolicy::LongOnly`].
    table: Pages<u32>,
    has_cleared_long_table: bool,
    /// The first position that the finder has not indexed.
    indexed: usize,
    /// Whether the table holds the shared index of a prefix, as it does for short blocks.
    is_shared: bool,
    /// The positions that [`InsertOnSearch`] has added to the shared index.
    searched: Vec<usize>,
    reps: RepeatOffsets,
    /// Allocated on first use, because it is large and most levels do not need it.
    optimal: Option<Box<Optimal<M>>>,
}

/// What a parser is asked for: the matches that start in `span`. The last may run past its end.
struct Request<'a> {
    text: Text<'a>,
    span: Range<usize>,
    search: Search,
    reps: &'a mut RepeatOffsets,
    matches: &'a mut Vec<Match>,
}

impl<M: PriceModel> Parser<M> {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            search: Search::default(),
            table: Pages::default(),
            has_cleared_long_table: false,
            indexed: 0,
            is_shared: false,
            searched: Vec::new(),
            reps: RepeatOffsets::default(),
            optimal: None,
        }
    }

    /// Starts on the block that follows `prefix` in `text`, independently of earlier blocks.
    /// Returns where the block starts.
    pub fn begin(&mut self, search: Search, text: &[u8], prefix: Option<&Prefix>) -> usize {
        assert!(text.len() <= MAX_TEXT);
        let start = prefix.map_or(0, |prefix| prefix.len);
        self.search = search.fitted(text.len());
        (self.has_cleared_long_table, self.indexed) = (false, 0);
        if let Some(optimal) = &mut self.optimal {
            optimal.reset();
        }
        let was_shared = std::mem::take(&mut self.is_shared);
        match prefix {
            Some(prefix) if text.len() - start <= MAX_SHORT_BLOCK => {
                self.share(prefix, text, was_shared)
            }
            _ => {
                self.table
                    .clear_start(self.entries(), self.entries() + self.long_only_slots());
                let (mut position, mut matches) = (0, Vec::new());
                // Parsing the prefix fills the tables of any finder. Only the binary tree finder
                // goes through the prefix by itself.
                while position < start && self.binary_tree_search().is_none() {
                    self.reps = RepeatOffsets::default();
                    position = self.parse(
                        text,
                        position..start.min(position + SPAN),
                        MatchPolicy::AnyLength,
                        &mut |_| (),
                        &mut matches,
                    );
                }
            }
        }
        self.reps = RepeatOffsets::default();
        start
    }

    /// The parameters for the binary tree finder, if the current block needs it.
    pub fn binary_tree_search(&self) -> Option<Search> {
        (matches!(self.search.method, Method::Optimal { .. }) && !self.is_shared)
            .then_some(self.search)
    }

    /// Loads the shared index of `prefix`, unless the table still holds it from the last block.
    fn share(&mut self, prefix: &Prefix, text: &[u8], was_shared: bool) {
        self.search = self.search.for_shared_index(prefix.len);
        (self.is_shared, self.indexed) = (true, prefix.len.saturating_sub(WORD));
        let (search, entries) = (self.search, self.entries() + self.long_only_slots());
        let index = prefix.index.get_or_init(|| {
            let mut index = vec![0; search.slots];
            widest_hot_loop!(self.cpu, |cpu| {
                RowHash::<1>::new(cpu, &mut index, None, search, 0)
                    .insert_range(Text(text), 0..self.indexed)
            });
            index
        });
        if !was_shared {
            self.table.scratch(entries)[..index.len()].copy_from_slice(index);
        }
        if let (Method::Optimal { .. }, Some(counts)) = (search.method, &prefix.counts) {
            self.optimal.get_or_insert_default().seed_counts(counts);
        }
    }

    /// Removes the block from the shared index, which is far cheaper than copying the index again.
    pub fn end(&mut self, text: &[u8], prefix: Option<&Prefix>) {
        if let Some(prefix) = prefix.filter(|_| self.is_shared) {
            let index = prefix.index.get().expect("it has been shared");
            let mut rows = RowHash::<1>::new(
                self.cpu,
                &mut self.table[..index.len()],
                None,
                self.search,
                0,
            );
            hot_loop!(self.cpu, || {
                let indexed = prefix.len.saturating_sub(WORD)..self.indexed;
                rows.restore(index, Text(text), indexed.chain(self.searched.drain(..)))
            });
        }
    }

    fn long_only_slots(&self) -> usize {
        match M::HAS_REPEAT_OFFSETS {
            true => self.search.slots.min(long_only::MAX_SLOTS),
            false => 0,
        }
    }

    fn entries(&self) -> usize {
        match self.search.method {
            Method::DoubleHash => self.search.slots + double_fast::short_slots(self.search.slots),
            Method::Optimal { .. } if self.is_shared => self.search.slots,
            Method::Optimal { .. } => 0,
            Method::Fast { .. } => self.search.slots,
            Method::Lazy { .. } => {
                self.search.slots + short_slots::<M>(self.search).iter().sum::<usize>()
            }
        }
    }

    /// Appends the matches that start in `span`, or only in a first part of it. Returns where the
    /// next span starts.
    pub fn parse(
        &mut self,
        text: &[u8],
        span: Range<usize>,
        match_policy: MatchPolicy,
        next_candidates: NextCandidates,
        matches: &mut Vec<Match>,
    ) -> usize {
        let (cpu, search, mut end, entries) = (self.cpu, self.search, span.end, self.entries());
        let long_only_slots = self.long_only_slots();
        let (table, long_table) = self.table[..entries + long_only_slots].split_at_mut(entries);
        let indexed = &mut self.indexed;
        let request = Request {
            text: Text(text),
            span,
            search,
            reps: &mut self.reps,
            matches,
        };
        match search.method {
            _ if match_policy == MatchPolicy::LongOnly => {
                if !std::mem::replace(&mut self.has_cleared_long_table, true) {
                    long_table.fill(0);
                }
                long_only::parse(cpu, long_table, request)
            }
            Method::Fast { stride } => hot_loop!(cpu, |cpu| {
                fast::parse::<M>(
                    cpu,
                    HashTable::new(table, search.hashed_bytes),
                    stride,
                    request,
                )
            }),
            Method::DoubleHash => double_fast::parse(cpu, table, request),
            Method::Lazy { lazy_depth }
                if self.is_shared && search.depth <= Search::INSERT_ON_SEARCH_DEPTH =>
            {
                widest_hot_loop!(cpu, |cpu| {
                    let mut finder = InsertOnSearch {
                        finder: RowHash::<1>::new(cpu, table, None, search, 0),
                        searched: &mut self.searched,
                    };
                    lazy::parse::<M>(&mut finder, None, lazy_depth, request)
                })
            }
            Method::Lazy { lazy_depth } => {
                let parse = if search.depth <= 16 {
                    parse_lazily::<M, 1>
                } else {
                    parse_lazily::<M, 4>
                };
                parse(cpu, table, indexed, lazy_depth, request)
            }
            Method::Optimal { passes } if self.is_shared => {
                let mut rows = RowHash::<1>::new(cpu, table, None, search, *indexed);
                let (text, span) = (request.text, request.span.clone());
                let next_candidates = &mut |candidates: &mut MatchCandidates| {
                    candidates.collect(cpu, &mut rows, text, span.clone(), search.nice_len)
                };
                end = self.optimal.get_or_insert_default().parse(
                    cpu,
                    next_candidates,
                    passes,
                    request,
                );
                *indexed = rows.next();
            }
            Method::Optimal { passes } => {
                end = self.optimal.get_or_insert_default().parse(
                    cpu,
                    next_candidates,
                    passes,
                    request,
                )
            }
        }
        matches.last().map_or(end, |last| last.end().max(end))
    }
}

/// The sizes of the hash tables for three and for four bytes, beside the row hash. A format with
/// repeat offsets gets its shortest matches more cheaply from those.
fn short_slots<M: PriceModel>(search: Search) -> [usize; 2] {
    let most = match (M::HAS_REPEAT_OFFSETS, search.hashed_bytes) {
        (false, _) => [1 << 14, 1 << 15],
        (true, 6..) => [0, 1 << 16],
        (true, _) => [0, 0],
    };
    most.map(|most| search.slots.min(most))
}

fn parse_lazily<M: PriceModel, const LINES: usize>(
    cpu: Cpu,
    table: &mut [u32],
    indexed: &mut usize,
    lazy_depth: usize,
    request: Request,
) {
    widest_hot_loop!(cpu, |cpu| {
        let (table, short) = table.split_at_mut(request.search.slots);
        let (three, four) = short.split_at_mut(short_slots::<M>(request.search)[0]);
        let three = (!M::HAS_REPEAT_OFFSETS).then(|| HashTable::new(three, 3));
        let four = (!M::HAS_REPEAT_OFFSETS || !four.is_empty()).then(|| HashTable::new(four, 4));
        let mut rows = RowHash::<LINES>::new(cpu, table, four, request.search, *indexed);
        lazy::parse::<M>(&mut rows, three, lazy_depth, request);
        *indexed = rows.next();
    })
}

/// The extra bytes to skip after `misses` bytes without a match. As in LZ4, the step grows, so that
/// incompressible data passes quickly.
#[inline(always)]
fn acceleration(misses: usize) -> usize {
    misses >> 7
}

/// The match of `len` bytes at `position`, extended backwards over the literals since `anchor`.
#[inline(always)]
fn extend_backwards(
    text: Text,
    anchor: usize,
    position: usize,
    len: usize,
    offset: usize,
) -> Match {
    let before = text.match_len_before(position, offset, position - anchor);
    Match::new(position - before, len + before, offset)
}
