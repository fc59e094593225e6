//! The decoder's copy loop. It moves whole vectors whatever the lengths, and lets later moves
//! overwrite the excess.
#![allow(unsafe_code)]

use super::symbols::{EXCESS_ESCAPE, LENGTH_ESCAPE, MIN_MATCH, RUN_BITS, RUN_ESCAPE};
use crate::bits::ByteReader;
use crate::codec::matching::MAX_TEXT;
use crate::codec::{Fault, SLACK};
use crate::platform::{rarely, simd};
use std::hint::select_unpredictable;

const MOVE: usize = 32;
/// How many matches before its turn a source is fetched, and the bytes that each is taken to add.
pub const AHEAD: usize = 8;
const USUAL_STEP: usize = 10;
const _: () = assert!(LENGTH_ESCAPE > MOVE && SLACK >= 4 * MOVE);

/// The decoded streams of a chunk. Nothing about their values is trusted.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    /// `literal_count` literals, then at least [`SLACK`] bytes.
    pub literals: &'a [u8],
    pub literal_count: usize,
    pub tokens: &'a [u8],
    /// `run_count` excesses, then any bytes: at least one in all for each token.
    pub runs: &'a [u8],
    pub run_count: usize,
    pub lengths: &'a [u8],
    pub overflow: &'a [u8],
    /// One for each token, then [`AHEAD`] more of any value.
    pub offsets: &'a [u32],
}

/// Appends the chunk's content to the first `written` bytes of `out`, short of its last [`SLACK`]
/// bytes. Returns the new length.
#[inline(always)]
pub fn run<const DELTA: bool>(
    steps: Steps,
    out: &mut [u8],
    written: usize,
) -> Result<usize, Fault> {
    assert!(
        steps.literal_count + SLACK <= steps.literals.len()
            && steps.tokens.len() <= steps.runs.len()
    );
    assert!(written + SLACK <= out.len() && steps.offsets.len() == steps.tokens.len() + AHEAD);
    let (mut lengths, mut overflow) = (
        ByteReader::new(steps.lengths),
        ByteReader::new(steps.overflow),
    );

    // The last match's offset; 0 while literals are plain.
    let mut column = 0;
    let base = out.as_mut_ptr();
    let mut runs = steps.runs.as_ptr();
    let mut literal = steps.literals.as_ptr();

    // SAFETY: at the top of the loop `to <= end` and `literal <= literals_end`, and both buffers go
    // on for `SLACK` more bytes. A short run and a short match together write less than `2 * MOVE`
    // past `to`. A long one is first checked to end inside, and writes less than `2 * MOVE` past its
    // end. A match's source is checked to lie in `out`, before `to`, so reading it stays behind the
    // writing; `column` is an offset that passed that check. `runs` advances at most once for each token.
    let (written, literals_used, runs_used) = unsafe {
        let end = base.add(out.len() - SLACK);
        let literals_end = literal.add(steps.literal_count);
        let mut to = base.add(written);
        for (&token, offsets) in steps.tokens.iter().zip(steps.offsets.windows(AHEAD + 1)) {
            // Far matches miss the cache. Where a later one will stand is a guess, but mostly the right line.
            simd::prefetch_address(
                to.wrapping_add(AHEAD * USUAL_STEP)
                    .wrapping_sub(offsets[AHEAD] as usize),
            );
            let offset = offsets[0];
            let (token, offset) = (usize::from(token), offset as usize);
            let mut run = token & RUN_ESCAPE;
            let mut len = (token >> RUN_BITS) + MIN_MATCH;
            let escaped = run == RUN_ESCAPE;
            run = select_unpredictable(escaped, usize::from(*runs) + RUN_ESCAPE, run);
            runs = runs.add(usize::from(escaped));

            move_vector(literal, to);
            if run > MOVE {
                rarely();
                run += overflowed(run - RUN_ESCAPE, &mut overflow)?;
                if run > end.addr() - to.addr() || run > literals_end.addr() - literal.addr() {
                    return Err(Fault::Size);
                }
                move_far(literal.add(MOVE), to.add(MOVE), run - MOVE);
            }
            if DELTA {
                add_column(literal, to, run, column);
                column = offset;
            }
            literal = literal.add(run);
            to = to.add(run);

            if offset > to.addr() - base.addr() {
                return Err(Fault::Offset);
            }
            let from = to.sub(offset);
            move_vector(from, to);
            if len > offset.min(MOVE) {
                rarely();
                if len == LENGTH_ESCAPE {
                    let excess = usize::from(lengths.byte().ok_or(Fault::StreamEnd)?);
                    len += excess + overflowed(excess, &mut overflow)?;
                }
                // A sum of an address and a length could wrap. A short run may have taken `to` past `end`.
                if len > end.addr().saturating_sub(to.addr()) || offset == 0 {
                    return Err(Fault::Size);
                }
                if offset >= MOVE {
                    move_far(from.add(MOVE), to.add(MOVE), len - MOVE);
                } else {
                    repeat_pattern(from, to, offset, len);
                }
            }
            to = to.add(len);
            if to > end || literal > literals_end {
                return Err(Fault::Size);
            }
        }
        (
            to.addr() - base.addr(),
            literal.addr() - steps.literals.as_ptr().addr(),
            runs.addr() - steps.runs.as_ptr().addr(),
        )
    };

    if runs_used != steps.run_count || !lengths.rest().is_empty() || !overflow.rest().is_empty() {
        return Err(Fault::StreamEnd);
    }
    let last = &steps.literals[literals_used..steps.literal_count];
    let content_len = out.len() - SLACK;
    let room = out[..content_len].get_mut(written..written + last.len());
    room.ok_or(Fault::Size)?.copy_from_slice(last);
    if DELTA && column > 0 {
        for index in written..written + last.len() {
            out[index] = out[index].wrapping_add(out[index - column]);
        }
    }
    Ok(written + last.len())
}

/// What follows `excess` in the overflow. A call here would push the loop's values out of their registers.
#[inline(always)]
pub fn overflowed(excess: usize, overflow: &mut ByteReader) -> Result<usize, Fault> {
    match excess {
        EXCESS_ESCAPE => overflow.count(MAX_TEXT).ok_or(Fault::Field),
        _ => Ok(0),
    }
}

/// Loads [`MOVE`] bytes, then stores them.
///
/// # Safety
/// Both pointers have that many bytes after them. They may overlap.
#[inline(always)]
unsafe fn move_vector(from: *const u8, to: *mut u8) {
    // SAFETY: as stated.
    unsafe { std::ptr::copy(from, to, MOVE) }
}

/// Stores `run` literals at `to`, each plus the byte `column` before it, unless that is 0. May write
/// [`MOVE`] bytes instead.
///
/// # Safety
/// Both pointers have that many bytes after them, and `to` has `column` bytes before it.
#[inline(always)]
unsafe fn add_column(literal: *const u8, to: *mut u8, run: usize, column: usize) {
    // SAFETY: as stated.
    unsafe {
        if run <= column.min(MOVE) && column > 0 {
            let load = |from: *const u8| from.cast::<[u8; MOVE]>().read_unaligned();
            let (deltas, above) = (load(literal), load(to.sub(column)));
            let sums = std::array::from_fn(|index| deltas[index].wrapping_add(above[index]));
            to.cast::<[u8; MOVE]>().write_unaligned(sums);
        } else if column > 0 {
            for index in 0..run {
                *to.add(index) = (*literal.add(index)).wrapping_add(*to.add(index).sub(column));
            }
        }
    }
}

/// Copies `len` bytes forwards, and fewer than `2 * MOVE` more.
///
/// # Safety
/// Both pointers have that many bytes after them.
#[inline(always)]
unsafe fn move_far(from: *const u8, to: *mut u8, len: usize) {
    let mut done = 0;
    while done < len {
        // SAFETY: `done` is less than `len`.
        unsafe {
            move_vector(from.add(done), to.add(done));
            move_vector(from.add(done + MOVE), to.add(done + MOVE));
        }
        done += 2 * MOVE;
    }
}

/// Repeats the `period` bytes at `from` over `len` bytes at `to`, and writes fewer than [`MOVE`] more.
/// It stores one vector again and again: loading what was just stored would stall at every step.
///
/// # Safety
/// `to` is `from + period` and has that many bytes after it; `period` is from 1 to [`MOVE`].
#[inline(always)]
unsafe fn repeat_pattern(from: *const u8, to: *mut u8, period: usize, len: usize) {
    let fill = |pattern: [u8; MOVE], mut done: usize, step: usize, until: usize| {
        while done < until {
            // SAFETY: `until` is at most `len`.
            unsafe { to.add(done).cast::<[u8; MOVE]>().write_unaligned(pattern) };
            done += step;
        }
        done
    };
    // SAFETY: `from` is before `to`, which has at least `MOVE` bytes after it.
    let load = || unsafe { from.cast::<[u8; MOVE]>().read_unaligned() };
    if period == 1 {
        fill([load()[0]; MOVE], 0, MOVE, len);
        return;
    }
    let done = fill(load(), 0, period, len.min(MOVE));
    if done < len {
        fill(
            load(),
            done,
            MOVE - usize::from(MOVE as u8 % period as u8),
            len,
        );
    }
}
