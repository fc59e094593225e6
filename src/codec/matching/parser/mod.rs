//! Parsers: which of the possible matches to use.

mod double;
mod fast;
mod greedy;
mod lazy;
mod offers;
mod optimal;
mod path;
mod sparse;

use super::Recent;
use super::finder::{Probe, Rows, Tree};
use super::model::Model;
use super::text::{POSITION_BITS, Text};
use super::{Match, Texture};
use super::{Method, Search};
use crate::platform::{Cpu, Pages};
use optimal::Optimal;
use std::ops::Range;

/// The longest text that can be parsed.
pub const MAX_TEXT: usize = 1 << POSITION_BITS;

/// The slots for matches of three bytes beside the rows; those of four get twice as many.
const SHORT_SLOTS: usize = 1 << 14;

/// Parses one block after another, a stretch at a time, with tables that are allocated once.
pub struct Parser<M> {
    cpu: Cpu,
    search: Search,
    table: Pages<u32>,
    /// The table for [`Texture::Values`], and its size once it has been cleared for this block.
    sparse: (Pages<u32>, usize),
    /// The first position that the finder has not indexed.
    indexed: usize,
    recent: Recent,
    /// Large, and most levels have no use for it.
    optimal: Option<Box<Optimal<M>>>,
}

/// What a parser is asked for: the matches that start in `span`. The last may run past its end.
struct Request<'a> {
    text: Text<'a>,
    span: Range<usize>,
    search: Search,
    recent: &'a mut Recent,
    matches: &'a mut Vec<Match>,
}

impl<M: Model> Parser<M> {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            search: Search::default(),
            table: Pages::default(),
            sparse: Default::default(),
            indexed: 0,
            recent: Recent::default(),
            optimal: None,
        }
    }

    /// Starts on a block of `len` bytes, with no memory of the one before.
    pub fn begin(&mut self, search: Search, len: usize) {
        assert!(len <= MAX_TEXT);
        self.search = search.fitted(len);
        self.table.cleared(self.entries());
        self.sparse.1 = 0;
        self.indexed = 0;
        self.recent = Recent::default();
        if let Some(optimal) = &mut self.optimal {
            optimal.reset();
        }
    }

    fn entries(&self) -> usize {
        match self.search.method {
            Method::Double => self.search.slots / 2 * 3,
            Method::Optimal { .. } => Tree::entries(self.search),
            Method::Fast => self.search.slots,
            Method::Lazy { .. } if M::HAS_RECENT_OFFSETS => self.search.slots + 3,
            Method::Lazy { .. } => self.search.slots + 3 * self.search.slots.min(SHORT_SLOTS),
        }
    }

    /// Appends the matches that start in `span`, and returns where the next span starts.
    pub fn parse(
        &mut self,
        text: &[u8],
        span: Range<usize>,
        texture: Texture,
        matches: &mut Vec<Match>,
    ) -> usize {
        let (cpu, search, end, entries) = (self.cpu, self.search, span.end, self.entries());
        let table = &mut self.table[..entries];
        let indexed = &mut self.indexed;
        let request = Request {
            text: Text(text),
            span,
            search,
            recent: &mut self.recent,
            matches,
        };
        match search.method {
            _ if texture == Texture::Values => {
                let (table, slots) = &mut self.sparse;
                if *slots == 0 {
                    *slots = search.slots.min(sparse::MOST_SLOTS);
                    table.cleared(*slots);
                }
                cpu.run(
                    #[inline(always)]
                    || sparse::parse(Probe::new(&mut table[..*slots], 8), request),
                )
            }
            Method::Fast => cpu.run(
                #[inline(always)]
                || fast::parse(Probe::new(table, search.hashed_bytes), request),
            ),
            Method::Double => cpu.run(
                #[inline(always)]
                || {
                    let (long, short) = table.split_at_mut(search.slots);
                    double::parse(
                        Probe::new(long, 8),
                        Probe::new(short, search.hashed_bytes),
                        request,
                    )
                },
            ),
            Method::Lazy { patience } => {
                let parse = if search.depth <= 16 {
                    parse_lazily::<M, 1>
                } else {
                    parse_lazily::<M, 4>
                };
                parse(cpu, table, indexed, patience, request)
            }
            Method::Optimal { passes } => {
                let mut tree = Tree::new(table, search, *indexed);
                self.optimal
                    .get_or_insert_default()
                    .parse(cpu, &mut tree, passes, request);
                *indexed = tree.next();
            }
        }
        matches.last().map_or(end, |last| last.end().max(end))
    }
}

fn parse_lazily<M: Model, const LINES: usize>(
    cpu: Cpu,
    table: &mut [u32],
    indexed: &mut usize,
    patience: usize,
    request: Request,
) {
    cpu.run(
        #[inline(always)]
        || {
            let (table, short) = table.split_at_mut(request.search.slots);
            let (three, four) = short.split_at_mut(short.len() / 3);
            let four = (!M::HAS_RECENT_OFFSETS).then(|| Probe::new(four, 4));
            let mut rows = Rows::<LINES>::new(table, four, request.search, *indexed);
            lazy::parse::<M>(&mut rows, Probe::new(three, 3), patience, request);
            *indexed = rows.next();
        },
    )
}

/// How far to step after `misses` bytes without a match: further and further, so that data that does
/// not compress passes quickly.
#[inline(always)]
fn haste(misses: usize) -> usize {
    misses >> 7
}

/// The match of `len` bytes at `position`, grown backwards over the literals since `anchor`.
#[inline(always)]
fn grown(text: Text, anchor: usize, position: usize, len: usize, offset: usize) -> Match {
    let before = text.match_len_before(position, offset, position - anchor);
    Match::new(position - before, len + before, offset)
}
