//! What the greedy parsers have in common. They take the first match that they find.

use super::{Request, acceleration, extend_backwards};
use crate::codec::matching::Match;
use crate::codec::matching::text::{Lookahead, Text, WIDE};
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;

/// A shorter match is a collision in the hash table, or not worth its offset.
const MIN_MATCH: usize = 4;

/// A match that has been measured, but not yet taken.
pub struct MeasuredMatch {
    start: usize,
    offset: usize,
    len: usize,
}

/// A greedy parse in progress.
pub struct Cursor<'a> {
    cpu: Cpu,
    request: Request<'a>,
    pub text: Text<'a>,
    pub position: usize,
    /// The text, cut so that only the positions to be searched have a [`Lookahead`].
    searched: Text<'a>,
    /// Where the last match ended.
    anchor: usize,
    /// The first two repeat offsets.
    pub rep0: usize,
    rep1: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, request: Request<'a>) -> Self {
        let (text, start, [rep0, rep1, _]) = (request.text, request.span.start, request.reps.0);
        Self {
            cpu,
            text,
            position: start,
            searched: Text(&text.0[..text.len().min(request.span.end + Lookahead::LEN - 1)]),
            anchor: start,
            rep0: rep0 as usize,
            rep1: rep1 as usize,
            request,
        }
    }

    /// None at the end.
    #[inline(always)]
    pub fn ahead(&self) -> Option<Lookahead<'a>> {
        self.searched.ahead(self.position)
    }

    /// Whether the result of a hash table lookup is a usable offset.
    #[inline(always)]
    pub fn in_window(&self, offset: usize) -> bool {
        offset.wrapping_sub(1) < self.request.search.window
    }

    /// Moves on after lookups that found nothing. More `damping` makes the steps grow slower.
    #[inline(always)]
    pub fn miss(&mut self, stride: usize, damping: usize) {
        self.position += stride + acceleration((self.position - self.anchor) / damping);
    }

    #[inline(always)]
    pub fn measure(&self, start: usize, offset: usize) -> MeasuredMatch {
        let len = (self.text).wide_match_len(self.cpu, start, offset, usize::MAX);
        MeasuredMatch { start, offset, len }
    }

    /// The match whose first vector agrees further. Each is a start and an offset.
    #[inline(always)]
    pub fn longer_of(&self, first: (usize, usize), second: (usize, usize)) -> MeasuredMatch {
        let (text, cpu) = (self.text, self.cpu);
        let first_len = text.wide_match_len(cpu, first.0, first.1, WIDE);
        let second_len = text.wide_match_len(cpu, second.0, second.1, WIDE);
        let start = select(second_len > first_len, second.0, first.0);
        let offset = select(second_len > first_len, second.1, first.1);
        let mut len = first_len.max(second_len);
        if len >= WIDE {
            len += text.wide_match_len(cpu, start + len, offset, usize::MAX);
        }
        MeasuredMatch { start, offset, len }
    }

    /// Takes the match, or returns false if it is too short. A match at the first repeat offset from
    /// `rep_start` on is nearly free, and is taken instead if it ends at most `slack` bytes sooner.
    #[inline(always)]
    pub fn take(&mut self, found: MeasuredMatch, rep_start: Option<usize>, slack: usize) -> bool {
        let MeasuredMatch {
            mut start,
            mut offset,
            mut len,
        } = found;
        if let Some(other) = rep_start.filter(|_| offset != self.rep0) {
            let other_len = self
                .text
                .wide_match_len(self.cpu, other, self.rep0, usize::MAX);
            if other + other_len + slack >= start + len {
                (start, offset, len) = (other, self.rep0, other_len);
            }
        }
        if len < MIN_MATCH {
            return false;
        }
        self.push(
            extend_backwards(self.text, self.anchor, start, len, offset),
            start + len,
        );
        true
    }

    /// Takes the matches at the second repeat offset that follow immediately, as they do in tables.
    /// Calls `index` with the first word and the position of each.
    #[inline(always)]
    pub fn take_rep1_matches(&mut self, mut index: impl FnMut(u64, usize)) {
        while let Some(ahead) = self.ahead()
            && self
                .text
                .matches_four(self.position, self.rep1, ahead.word(0))
        {
            index(ahead.word(0), self.position);
            let (start, offset) = (self.position, self.rep1);
            let len = self
                .text
                .wide_match_len(self.cpu, start, offset, usize::MAX);
            self.push(Match::new(start, len, offset), start + len);
        }
    }

    /// `end` is passed separately, so that the next lookup need not wait for the match's start.
    #[inline(always)]
    fn push(&mut self, found: Match, end: usize) {
        self.request.matches.push(found);
        self.rep1 = select(found.offset as usize == self.rep0, self.rep1, self.rep0);
        self.rep0 = found.offset as usize;
        (self.position, self.anchor) = (end, end);
    }

    #[inline(always)]
    pub fn finish(self) {
        self.request.reps.0[..2].copy_from_slice(&[self.rep0 as u32, self.rep1 as u32]);
    }
}
