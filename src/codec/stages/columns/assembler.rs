//! Row assembly: fills each record's template with the next values of the columns.

use super::Span;
use super::runs::{Next, Run};
use super::templates::Templates;
use super::wild_copy::{MOVE, PREFETCH_DISTANCE, append};
use crate::platform::simd::{array_at, array_at_mut, prefetch, splice};
use crate::platform::{Cpu, hot_loop, rarely};
use std::ops::Range;

/// The spare bytes that the text and the output need after their end.
pub const SLACK: usize = 2 * MOVE;
/// Up to this many fixed bytes share one move with the value after them, which then nearly always
/// fits.
const MAX_SPLICED: u32 = 12;

/// The state of the assembly, which pauses whenever a batch of values runs out.
#[derive(Default)]
pub struct RowAssembler {
    pub written: usize,
    /// The template numbers of the pending records, as a range of the values.
    pub records: Range<usize>,
    /// The unwritten holes and tail of the current record.
    holes: Range<usize>,
    tail: Span,
    /// How many more records are written one by one, before the next test for a run.
    irregular: usize,
    run: Run,
}

/// The batch that must be refilled before the assembly can go on.
pub enum Refill {
    Records,
    Column(usize),
}

/// Appends a hole's fixed bytes and its value. Unaligned stores are what limits the assembly, so
/// short pieces are joined in a register.
#[inline(always)]
fn fill_hole(text: &[u8], before: Span, value: Span, out: &mut [u8], at: usize) -> Option<usize> {
    let fixed_len = before.len as usize;
    if before.len <= MAX_SPLICED
        && let Some(shifted) = array_at(text, (value.start as usize).wrapping_sub(fixed_len))
    {
        let fixed = array_at(text, before.start as usize)?;
        *array_at_mut(out, at)? = splice(fixed, shifted, fixed_len);
        if fixed_len + value.len as usize > MOVE {
            rarely();
            let rest = Span::new(value.start as usize + MOVE - fixed_len, value.range().end);
            return append(text, rest, out, at + MOVE);
        }
        return Some(at + fixed_len + value.len as usize);
    }
    if (before.len | value.len) as usize >= MOVE {
        rarely();
        let at = append(text, before, out, at)?;
        return append(text, value, out, at);
    }
    let room = array_at_mut::<SLACK>(out, at)?;
    let piece = |span: Span| array_at::<MOVE>(text, span.start as usize);
    room[..MOVE].copy_from_slice(piece(before)?);
    room[before.len as usize % MOVE..][..MOVE].copy_from_slice(piece(value)?);
    Some(at + (before.len + value.len) as usize)
}

/// Writes `values` from `at` on, and returns where they end.
pub fn concatenate(text: &[u8], values: &[Span], out: &mut [u8], mut at: usize) -> Option<usize> {
    for &value in values {
        if value.len > 8 {
            rarely();
            at = append(text, value, out, at)?;
            continue;
        }
        *array_at_mut::<8>(out, at)? = *array_at(text, value.start as usize)?;
        at += value.len as usize;
    }
    Some(at)
}

impl RowAssembler {
    /// Writes records until a batch runs out. `waiting` holds each column's unused range of
    /// `values`. Returns `None` if the output overflows or a template is unknown.
    pub fn assemble(
        &mut self,
        cpu: Cpu,
        text: &[u8],
        templates: &Templates,
        values: &[Span],
        waiting: &mut [Range<u32>],
        out: &mut [u8],
    ) -> Option<Refill> {
        loop {
            hot_loop!(cpu, || self
                .write_irregular(text, templates, values, waiting, out))?;
            if let Some(hole) = templates.holes[self.holes.clone()].first() {
                return Some(Refill::Column(hole.column as usize));
            } else if self.records.is_empty() {
                return Some(Refill::Records);
            }
            let records = &values[self.records.clone()];
            match hot_loop!(cpu, || self
                .run
                .prepare(text, templates, records, values, waiting))?
            {
                Next::Irregular { records } => self.irregular = records,
                Next::Run { records } => {
                    self.written = self.run.write(cpu, text, values, out, self.written)?;
                    self.records.start += records;
                }
            }
        }
    }

    /// Completes the current record, and writes the irregular ones after it. It stops early at a hole
    /// whose column has no value waiting.
    #[inline(always)]
    fn write_irregular(
        &mut self,
        text: &[u8],
        templates: &Templates,
        values: &[Span],
        waiting: &mut [Range<u32>],
        out: &mut [u8],
    ) -> Option<()> {
        let mut at = self.written;
        loop {
            let mut holes = &templates.holes[self.holes.clone()];
            while let [hole, rest @ ..] = holes {
                let Some(index) = waiting.get_mut(hole.column as usize)?.next() else {
                    break;
                };
                at = fill_hole(text, hole.before, *values.get(index as usize)?, out, at)?;
                holes = rest;
            }
            self.holes.start = self.holes.end - holes.len();
            if !holes.is_empty() {
                break;
            }
            if self.tail.len > 0 {
                at = append(text, std::mem::take(&mut self.tail), out, at)?;
            }
            if self.irregular == 0 || self.records.is_empty() {
                break;
            }
            prefetch(out, at + PREFETCH_DISTANCE);
            let template = templates.get(values[self.records.start])?;
            (self.records.start, self.irregular) = (self.records.start + 1, self.irregular - 1);
            self.holes = template.holes.start as usize..template.holes.end as usize;
            self.tail = template.tail;
        }
        self.written = at;
        Some(())
    }
}
