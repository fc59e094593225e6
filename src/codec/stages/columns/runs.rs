//! The fast path of row assembly, for a run of records whose templates repeat in a cycle. Each cycle
//! is a *row*: a line of a table, or the four lines of a FASTQ read. The row is prepared once, as a
//! list of moves.

use super::Span;
use super::templates::{Template, Templates};
use super::wild_copy::{MOVE, PREFETCH_DISTANCE, append};
use crate::platform::simd::{array_at, array_at_mut, from_fn, prefetch, splice};
use crate::platform::{Cpu, hot_loop, rarely};
use std::ops::Range;

/// The most records in a row.
const MAX_PERIOD: usize = 8;
/// A run needs at least this many records that have the same template as the record one row later.
const MIN_REPEATS: usize = 16;
/// A shorter run does not repay the preparation of its moves.
const MIN_ROWS: usize = 4;
/// This bounds the memory for a row.
const MAX_MOVES: usize = 1 << 13;

/// The first of the arena's values, for moves that have only fixed bytes.
pub const NO_VALUE: Span = Span {
    start: MOVE as u32,
    len: 0,
};

/// Writes some fixed bytes, and the value after them. Unaligned stores are slow, so both are joined
/// in a register.
#[repr(C, align(32))]
struct Move {
    /// Padded with zeros.
    fixed: [u8; MOVE],
    /// All ones after the fixed bytes.
    value_mask: [u8; MOVE],
    fixed_len: usize,
    /// The index of its value in the first row, and how far that goes on in each.
    first: usize,
    stride: usize,
}

#[derive(Default)]
pub struct Run {
    moves: Vec<Move>,
    rows: usize,
    /// How many values of each column a row takes. All are 0 between runs.
    uses: Vec<u32>,
}

/// What the next records are.
pub enum Next {
    Run { records: usize },
    Irregular { records: usize },
}

/// The records in a row, and the number of whole rows, if the template `numbers` start with a run.
#[inline(always)]
fn find_cycle(numbers: &[u64]) -> Option<(usize, usize)> {
    for period in 1..=MAX_PERIOD {
        let (later, mut repeats) = (numbers.get(period..)?, 0);
        let groups = numbers.as_chunks::<MIN_REPEATS>().0.iter();
        for (group, later) in groups.zip(later.as_chunks::<MIN_REPEATS>().0) {
            if group.iter().zip(later).fold(0, |bits, (a, b)| bits | a ^ b) != 0 {
                break;
            }
            repeats += MIN_REPEATS;
        }
        if repeats > 0 {
            let rest = numbers[repeats..].iter().zip(&later[repeats..]);
            repeats += rest.take_while(|(a, b)| a == b).count();
            return Some((period, repeats / period + 1));
        }
    }
    None
}

/// A row with this template has at most so many moves for it.
#[inline(always)]
fn max_moves(templates: &Templates, template: &Template) -> usize {
    let moves = |fixed: Span| 2 + fixed.len as usize / MOVE;
    let holes = templates.holes(template).iter();
    holes.fold(moves(template.tail), |sum, hole| sum + moves(hole.before))
}

impl Run {
    /// Prepares the run with which `records` start, if there is one, and takes its values from those
    /// that are `waiting`. Returns `None` if a template is unknown.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        text: &[u8],
        templates: &Templates,
        records: &[Span],
        values: &[Span],
        waiting: &mut [Range<u32>],
    ) -> Option<Next> {
        let Some((period, mut rows)) = find_cycle(bytemuck::cast_slice(records)) else {
            return Some(Next::Irregular {
                records: MIN_REPEATS,
            });
        };
        let (row, mut moves) = (records[..period].iter().map(|&it| templates.get(it)), 0);
        self.uses.resize(waiting.len(), 0);
        for template in row.clone() {
            moves += max_moves(templates, template?);
            for hole in templates.holes(template?) {
                let uses = &mut self.uses[hole.column as usize];
                *uses += 1;
                rows = rows.min((waiting[hole.column as usize].len() as u32 / *uses) as usize);
            }
        }
        let is_run = rows >= MIN_ROWS && moves <= MAX_MOVES;
        self.rows = rows;
        self.moves.clear();
        for template in row.clone().filter(|_| is_run) {
            for hole in templates.holes(template?) {
                let first = waiting[hole.column as usize].next()? as usize;
                let stride = self.uses[hole.column as usize] as usize;
                self.push_hole(text, hole.before, values, first, stride)?;
            }
            self.push_fixed(text, template?.tail, 0)?;
        }
        for template in row {
            for hole in templates.holes(template?) {
                let uses = std::mem::take(&mut self.uses[hole.column as usize]);
                if is_run {
                    waiting[hole.column as usize].start += (rows as u32 - 1) * uses;
                }
            }
        }
        Some(match is_run {
            true => Next::Run {
                records: period * rows,
            },
            false => Next::Irregular {
                records: period * (rows + 1),
            },
        })
    }

    /// The hole's value shares a move with as many fixed bytes as its first values leave room for.
    #[inline(always)]
    fn push_hole(
        &mut self,
        text: &[u8],
        before: Span,
        values: &[Span],
        first: usize,
        stride: usize,
    ) -> Option<()> {
        /// Later values may be this much longer, and still fit.
        const MARGIN: usize = 4;
        let lens = (0..MIN_ROWS).map(|row| values[first + row * stride].len as usize);
        let room = match lens.fold(0, usize::max) {
            longest @ ..=MOVE => MOVE.saturating_sub(longest + MARGIN),
            // It is copied by itself anyway.
            _ => MOVE,
        };
        let rest = self.push_fixed(text, before, room)?;
        self.push(text, rest, first, stride)
    }

    /// Adds moves without a value, and returns the up to `room` bytes that are left of `fixed`.
    #[inline(always)]
    fn push_fixed(&mut self, text: &[u8], fixed: Span, room: usize) -> Option<Span> {
        let Range { mut start, end } = fixed.range();
        while end - start > room {
            let piece = Span::new(start, end.min(start + MOVE));
            self.push(text, piece, 0, 0)?;
            start = piece.range().end;
        }
        Some(Span::new(start, end))
    }

    #[inline(always)]
    fn push(&mut self, text: &[u8], fixed: Span, first: usize, stride: usize) -> Option<()> {
        let fixed_len = fixed.len as usize;
        self.moves.push(Move {
            fixed: splice(array_at(text, fixed.start as usize)?, &[0; MOVE], fixed_len),
            value_mask: splice(&[0; MOVE], &[u8::MAX; MOVE], fixed_len),
            fixed_len,
            first,
            stride,
        });
        Some(())
    }

    /// Writes the prepared run from `at` on, and returns where it ends.
    pub fn write(
        &self,
        cpu: Cpu,
        text: &[u8],
        values: &[Span],
        out: &mut [u8],
        at: usize,
    ) -> Option<usize> {
        hot_loop!(cpu, || {
            let (moves, text, values, out, mut at) = (&self.moves[..], text, values, out, at);
            for row in 0..self.rows {
                prefetch(out, at + PREFETCH_DISTANCE);
                prefetch(out, at + PREFETCH_DISTANCE + 64);
                for it in moves {
                    let value = values.get(it.first + row * it.stride)?;
                    let (room, len) = (array_at_mut(out, at)?, it.fixed_len + value.len as usize);
                    let shifted =
                        array_at::<MOVE>(text, (value.start as usize).wrapping_sub(it.fixed_len));
                    if let Some(shifted) = shifted
                        && len <= MOVE
                    {
                        *room = from_fn(
                            #[inline(always)]
                            |index| it.fixed[index] | shifted[index] & it.value_mask[index],
                        );
                        at += len;
                    } else {
                        rarely();
                        *room = it.fixed;
                        at = append(text, *value, out, at + it.fixed_len)?;
                    }
                }
            }
            Some(at)
        })
    }
}
