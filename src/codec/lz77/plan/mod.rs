//! Computes where each sequence of a batch reads and writes, and checks those ranges.
//!
//! The copy loop then needs neither arithmetic nor bounds checks, and knows what to prefetch.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::symbols::{EXCESS_ESCAPE, LIT_LEN_BITS, LIT_LEN_ESCAPE, MATCH_LEN_ESCAPE, MIN_MATCH};
use crate::bits::ByteReader;
use crate::codec::Fault;
use crate::codec::matching::MAX_TEXT;
use crate::platform::{Cpu, rarely};
use std::hint::select_unpredictable;
use std::mem::offset_of;
use std::ops::Range;

/// The sequences in a plan, which then fits the L1 cache.
const BATCH: usize = 512;
/// The sequences that one vector plans.
pub const GROUP: usize = 8;
/// A match's source is prefetched this many sequences ahead.
pub const AHEAD: usize = 32;
/// The bytes that one vector copy moves.
pub const COPY_WIDTH: usize = 32;
/// Marks a sequence that cannot be written as one vector.
const SLOW: u32 = 1 << 31;

/// The decoded streams of a chunk. Nothing about their values is trusted.
#[derive(Clone, Copy)]
pub struct Sequences<'a> {
    pub literal_count: usize,
    pub tokens: &'a [u8],
    /// If there are tokens, both streams of excesses are padded by at least [`GROUP`] bytes.
    pub lit_lens: &'a [u8],
    pub lit_len_count: usize,
    pub match_lens: &'a [u8],
    pub match_len_count: usize,
    pub overflow: &'a [u8],
    /// One for each token.
    pub offsets: &'a [u32],
}

/// The positions of each sequence of a batch. The first two arrays have one more entry, which says
/// where the batch ends. The vectors of a group are aligned, so that no store crosses a cache line.
#[repr(C, align(32))]
pub struct Plan {
    padding: [u32; GROUP - 1],
    literals: [u32; BATCH + GROUP],
    starts: [u32; BATCH + 1],
    /// With [`SLOW`] where that applies.
    match_starts: [u32; BATCH],
    /// The entries after the batch are only prefetched, and may have any value.
    sources: [u32; BATCH + AHEAD],
}

const _: () = assert!(
    (offset_of!(Plan, literals) + 4).is_multiple_of(32)
        && (offset_of!(Plan, starts) + 4).is_multiple_of(32)
        && offset_of!(Plan, match_starts).is_multiple_of(32)
        && offset_of!(Plan, sources).is_multiple_of(32)
);

impl Default for Plan {
    fn default() -> Self {
        Self {
            padding: [0; _],
            literals: [0; _],
            starts: [0; _],
            match_starts: [0; _],
            sources: [0; _],
        }
    }
}

/// Sequences that a [`Planner`] has checked, which is the only way to get a batch. They follow each
/// other within the literals and within the room for the text, and each source lies before its
/// match.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    plan: &'a Plan,
    count: usize,
}

/// Where one sequence reads and writes.
pub struct Planned {
    /// The index of its first literal.
    pub first_literal: usize,
    /// Where its literals go in the text. The match starts at their end.
    pub literals: Range<usize>,
    pub source: usize,
    /// If not, the literals and the match have at most [`COPY_WIDTH`] bytes together, the source
    /// ends before the literals, and at least as many bytes as there are literals precede it.
    pub is_slow: bool,
}

impl Batch<'_> {
    /// The bound lets the compiler drop the index checks of a loop up to it.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.count.min(BATCH)
    }

    /// The `index` is less than [`Self::count`].
    #[inline(always)]
    pub fn get(self, index: usize) -> Planned {
        let marked = self.plan.match_starts[index];
        Planned {
            first_literal: self.plan.literals[index] as usize,
            literals: self.plan.starts[index] as usize..(marked & !SLOW) as usize,
            source: self.source(index),
            is_slow: marked & SLOW != 0,
        }
    }

    #[inline(always)]
    pub fn match_end(self, index: usize) -> usize {
        self.plan.starts[index + 1] as usize
    }

    /// For prefetching, the `index` may be up to [`AHEAD`] too high. The result is then arbitrary.
    #[inline(always)]
    pub fn source(self, index: usize) -> usize {
        self.plan.sources[index] as usize
    }
}

/// Counts how much of each stream has been planned. The unchecked copies depend on these cursors,
/// so only this module moves them.
pub struct Planner<'a> {
    sequences: Sequences<'a>,
    tokens: usize,
    literals: usize,
    written: usize,
    lit_lens: usize,
    match_lens: usize,
    overflow: ByteReader<'a>,
    end: usize,
}

impl<'a> Planner<'a> {
    /// For a text that has `written` bytes, and room for `end`.
    #[inline(always)]
    pub fn new(sequences: Sequences<'a>, written: usize, end: usize) -> Self {
        assert!(written <= end && end.max(sequences.literal_count) < 1 << 30);
        Self {
            sequences,
            tokens: 0,
            literals: 0,
            written,
            lit_lens: 0,
            match_lens: 0,
            overflow: ByteReader::new(sequences.overflow),
            end,
        }
    }

    /// Calls `execute` with one batch after another. Returns the index of the first literal after
    /// them, and where the remaining literals go. It consumes the planner, because the cursors may
    /// be out of range after an error.
    #[inline(always)]
    pub fn for_each_batch(
        mut self,
        cpu: Cpu,
        plan: &mut Plan,
        mut execute: impl FnMut(Batch),
    ) -> Result<(usize, Range<usize>), Fault> {
        while self.tokens < self.sequences.tokens.len() {
            let count = self.fill(cpu, plan)?;
            execute(Batch { plan, count });
        }
        self.finish()
    }

    /// Plans and checks the next batch, and returns its size.
    #[inline(always)]
    fn fill(&mut self, cpu: Cpu, plan: &mut Plan) -> Result<usize, Fault> {
        let (count, mut done) = ((self.sequences.tokens.len() - self.tokens).min(BATCH), 0);
        (plan.literals[0], plan.starts[0]) = (self.literals as u32, self.written as u32);
        while done < count {
            let singly = match cpu.has_avx2() {
                #[cfg(target_arch = "x86_64")]
                true => {
                    // SAFETY: the processor has the features.
                    let stop = unsafe { avx2::plan_groups(self, plan, done..count) }?;
                    stop..count.min(stop + GROUP)
                }
                _ => done..count,
            };
            done = singly.end;
            for index in singly {
                self.plan_one(plan, index)?;
            }
        }
        self.check_room()?;
        Ok(count)
    }

    #[inline(always)]
    fn check_room(&self) -> Result<(), Fault> {
        match self.written <= self.end && self.literals <= self.sequences.literal_count {
            true => Ok(()),
            false => Err(Fault::Size),
        }
    }

    #[inline(always)]
    fn plan_one(&mut self, plan: &mut Plan, index: usize) -> Result<(), Fault> {
        let token = usize::from(self.sequences.tokens[self.tokens]);
        let offset = self.sequences.offsets[self.tokens] as usize;
        let (mut lit_len, mut len) = (token & LIT_LEN_ESCAPE, (token >> LIT_LEN_BITS) + MIN_MATCH);
        let excess = |is_escaped: bool, excesses: &[u8], used: &mut usize| {
            let next = excesses.get(*used).map_or(0, |&excess| usize::from(excess));
            *used += usize::from(is_escaped);
            select_unpredictable(is_escaped, next, 0)
        };
        let lit_len_excess = excess(
            lit_len == LIT_LEN_ESCAPE,
            self.sequences.lit_lens,
            &mut self.lit_lens,
        );
        let len_excess = excess(
            len == MATCH_LEN_ESCAPE,
            self.sequences.match_lens,
            &mut self.match_lens,
        );
        (lit_len, len) = (lit_len + lit_len_excess, len + len_excess);
        if lit_len_excess.max(len_excess) == EXCESS_ESCAPE {
            rarely();
            // This check keeps the cursors from wrapping when the long lengths are added.
            self.check_room()?;
            lit_len += overflowed(lit_len_excess, &mut self.overflow)?;
            len += overflowed(len_excess, &mut self.overflow)?;
        }
        let to = self.written + lit_len;
        if offset.wrapping_sub(1) >= to {
            return Err(Fault::Offset);
        }
        (self.tokens, self.literals, self.written) =
            (self.tokens + 1, self.literals + lit_len, to + len);
        let is_slow = (lit_len + len > offset.min(COPY_WIDTH)) | (offset > to - lit_len);
        plan.match_starts[index] = to as u32 | (u32::from(is_slow) * SLOW);
        plan.sources[index] = (to - offset) as u32;
        (plan.literals[index + 1], plan.starts[index + 1]) =
            (self.literals as u32, self.written as u32);
        Ok(())
    }

    fn finish(&self) -> Result<(usize, Range<usize>), Fault> {
        let end = self.written + self.sequences.literal_count - self.literals;
        if (self.lit_lens, self.match_lens)
            != (self.sequences.lit_len_count, self.sequences.match_len_count)
            || !self.overflow.rest().is_empty()
        {
            Err(Fault::StreamEnd)
        } else if end > self.end {
            Err(Fault::Size)
        } else {
            Ok((self.literals, self.written..end))
        }
    }
}

/// The rest of a length whose `excess` did not fit a byte, or 0.
#[inline(always)]
pub fn overflowed(excess: usize, overflow: &mut ByteReader) -> Result<usize, Fault> {
    match excess {
        EXCESS_ESCAPE => overflow.count(MAX_TEXT).ok_or(Fault::Field),
        _ => Ok(0),
    }
}
