//! What the parsers that take the first match have in common.

use super::{Request, grown, haste};
use crate::codec::matching::Match;
use crate::codec::matching::text::{Ahead, Text};
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;

/// A shorter match is a collision in the hash table, or not worth its offset.
const SHORTEST: usize = 4;

/// A greedy parse in progress.
pub struct Cursor<'a> {
    cpu: Cpu,
    request: Request<'a>,
    pub text: Text<'a>,
    pub position: usize,
    /// The text, cut so that it has something [`Ahead`] only of the positions that are to be searched.
    searched: Text<'a>,
    /// Where the last match ended.
    anchor: usize,
    /// The last two offsets.
    pub latest: usize,
    older: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, request: Request<'a>) -> Self {
        let (text, start, [latest, older, _]) =
            (request.text, request.span.start, request.recent.0);
        Self {
            cpu,
            text,
            position: start,
            searched: Text(&text.0[..text.len().min(request.span.end + Ahead::LEN - 1)]),
            anchor: start,
            latest: latest as usize,
            older: older as usize,
            request,
        }
    }

    /// None at the end.
    #[inline(always)]
    pub fn ahead(&self) -> Option<Ahead<'a>> {
        self.searched.ahead(self.position)
    }

    /// Whether a probe's answer is an offset.
    #[inline(always)]
    pub fn reaches(&self, offset: usize) -> bool {
        offset.wrapping_sub(1) < self.request.search.window
    }

    /// Moves on after probes that found nothing. The more `calm`, the later the steps grow.
    #[inline(always)]
    pub fn miss(&mut self, stride: usize, calm: usize) {
        self.position += stride + haste((self.position - self.anchor) / calm);
    }

    /// Takes the match at `start`, unless it is too short. If the latest offset `repeats` at some place, that
    /// is taken instead when it ends no more than `slack` bytes sooner: it is nearly free, but often short.
    #[inline(always)]
    pub fn take(
        &mut self,
        mut start: usize,
        mut offset: usize,
        repeats: Option<usize>,
        slack: usize,
    ) -> bool {
        let mut len = self
            .text
            .wide_match_len(self.cpu, start, offset, usize::MAX);
        if let Some(other) = repeats.filter(|_| offset != self.latest) {
            let other_len = self
                .text
                .wide_match_len(self.cpu, other, self.latest, usize::MAX);
            if other + other_len + slack >= start + len {
                (start, offset, len) = (other, self.latest, other_len);
            }
        }
        if len < SHORTEST {
            return false;
        }
        self.push(
            grown(self.text, self.anchor, start, len, offset),
            start + len,
        );
        true
    }

    /// Takes the matches that follow at once at the offset before the latest, as columns of a table do,
    /// and calls `index` with the word at the start of each, and that start.
    #[inline(always)]
    pub fn take_alternating(&mut self, mut index: impl FnMut(u64, usize)) {
        while let Some(ahead) = self.ahead()
            && self.text.repeats(self.position, self.older, ahead.word(0))
        {
            index(ahead.word(0), self.position);
            let (start, offset) = (self.position, self.older);
            let len = self
                .text
                .wide_match_len(self.cpu, start, offset, usize::MAX);
            self.push(Match::new(start, len, offset), start + len);
        }
    }

    /// The `end` comes apart from the match, so that the next probe need not wait for its start.
    #[inline(always)]
    fn push(&mut self, found: Match, end: usize) {
        self.request.matches.push(found);
        self.older = select(
            found.offset as usize == self.latest,
            self.older,
            self.latest,
        );
        self.latest = found.offset as usize;
        (self.position, self.anchor) = (end, end);
    }

    #[inline(always)]
    pub fn finish(self) {
        self.request.recent.0[..2].copy_from_slice(&[self.latest as u32, self.older as u32]);
    }
}
