//! The decoder's copy loop. It moves whole vectors whatever the lengths, and lets later moves
//! overwrite the excess.
#![allow(unsafe_code)]

use super::plan::{AHEAD, BATCH, MOVE, Plan, Planner, Steps, UNUSUAL};
use crate::codec::{Fault, SLACK};
use crate::platform::{Cpu, rarely, simd};

const _: () = assert!(SLACK >= 4 * MOVE);

/// Appends the chunk's content to the first `written` bytes of `out`, short of its last [`SLACK`]
/// bytes. Returns the new length.
#[inline(always)]
pub fn run<const DELTA: bool>(
    cpu: Cpu,
    steps: Steps,
    plan: &mut Plan,
    out: &mut [u8],
    written: usize,
) -> Result<usize, Fault> {
    assert!(steps.literal_count + SLACK <= steps.literals.len() && SLACK <= out.len());
    let mut planner = Planner::new(steps, written, out.len() - SLACK);
    // The last match's offset; 0 while literals are plain.
    let mut column = 0;
    while planner.tokens < steps.tokens.len() {
        let count = planner.fill(cpu, plan)?;
        // SAFETY: the planner has checked the batch against both buffers, which go on for `SLACK` more bytes.
        unsafe {
            follow::<DELTA>(
                plan,
                count,
                steps.literals.as_ptr(),
                out.as_mut_ptr(),
                &mut column,
            )
        }
    }
    if !planner.has_used_all() {
        return Err(Fault::StreamEnd);
    }
    let (literals_used, written) = (planner.literals, planner.written);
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

/// Carries out the first `count` tokens of `plan`.
///
/// # Safety
/// They are as [`Planner::fill`] leaves them, and both buffers have [`SLACK`] bytes after what they use. `column` is 0, or
/// the offset of an earlier match.
#[inline(always)]
unsafe fn follow<const DELTA: bool>(
    plan: &Plan,
    count: usize,
    literals: *const u8,
    text: *mut u8,
    column: &mut usize,
) {
    // Far matches miss the cache, and half of all moves touch two lines.
    let fetch = |index: usize| {
        let source = text.wrapping_add(plan.sources[index] as usize);
        simd::prefetch_address(source);
        simd::prefetch_address(source.wrapping_add(MOVE - 1));
    };
    (0..AHEAD.min(count)).for_each(fetch);
    for index in 0..count.min(BATCH) {
        fetch(index + AHEAD);
        let (run_start, marked) = (plan.runs_to[index] as usize, plan.matches_to[index]);
        let (start, source) = ((marked & !UNUSUAL) as usize, plan.sources[index] as usize);
        // SAFETY: no copy goes more than `2 * MOVE` past the end of its run or match, and a source lies before its match.
        unsafe {
            let (literal, run_to, from) = (
                literals.add(plan.literals[index] as usize),
                text.add(run_start),
                text.add(source),
            );
            let (run, offset) = (start - run_start, start - source);
            move_vector(literal, run_to);
            if marked & UNUSUAL == 0 {
                if DELTA {
                    add_column(literal, run_to, run, std::mem::replace(column, offset));
                }
                move_vector(from, text.add(marked as usize));
                continue;
            }
            rarely();
            if run > MOVE {
                move_far(literal.add(MOVE), run_to.add(MOVE), run - MOVE);
            }
            if DELTA {
                add_column(literal, run_to, run, std::mem::replace(column, offset));
            }
            let len = plan.runs_to[index + 1] as usize - start;
            if offset >= MOVE {
                move_vector(from, text.add(start));
                move_far(
                    from.add(MOVE),
                    text.add(start + MOVE),
                    len.saturating_sub(MOVE),
                );
            } else {
                repeat_pattern(from, text.add(start), offset, len);
            }
        }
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
