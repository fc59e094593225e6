//! Decodes a column's values to spans of the text, in batches that fit the cache (vectorized
//! decoding).
//!
//! `None` from any function here means that the row group is damaged.

use super::numbers::NumberReader;
use super::predictor::{CodeKind, Predictor, PredictorState};
use super::series::{self, BATCH};
use super::{Span, padded};
use crate::platform::{Buffer, Cpu, hot_loop, simd};
use std::ops::Range;

/// The memory that the columns of a row group share.
#[derive(Default)]
pub struct Arena {
    /// The text of the block, and then numbers as they are printed.
    pub text: Buffer,
    /// How many more bytes the caches of printed numbers may take.
    pub cache_budget: usize,
    /// How many more bytes may be printed for columns that are decoded whole. Every such number
    /// appears in the region, so the region's length is the limit.
    pub print_budget: usize,
    pub values: Vec<Span>,
    /// The integers of the columns that predict others.
    pub kept: Vec<i64>,
}

impl Arena {
    pub fn claim(&mut self, count: usize) -> Range<usize> {
        let start = self.values.len();
        self.values.resize(start + count, Span::default());
        start..start + count
    }
}

pub struct IntegerReader {
    pub codes: series::Reader,
    pub predictor: Predictor,
    pub code_kind: CodeKind,
    pub state: PredictorState,
    /// The position in [`Arena::kept`] of the predicting column's next integer.
    pub other: usize,
    /// The position in [`Arena::kept`] of this column's next integer, if all were decoded
    /// beforehand.
    pub kept: Option<usize>,
}

impl IntegerReader {
    /// Fills up to [`BATCH`] integers, and returns where the first bytes of their codes lie.
    #[inline(always)]
    pub fn read(
        &mut self,
        cpu: Cpu,
        text: &[u8],
        kept: &[i64],
        out: &mut [i64],
    ) -> Option<Range<usize>> {
        let firsts = self.codes.streams[0].start..self.codes.streams[0].start + out.len();
        if let Some(next) = &mut self.kept {
            out.copy_from_slice(&kept[*next..*next + out.len()]);
            (*next, self.codes.streams[0].start) = (*next + out.len(), firsts.end);
            return Some(firsts);
        }
        let first_bytes = self.codes.read(cpu, text, bytemuck::cast_slice_mut(out))?;
        let other = kept.get(self.other..).unwrap_or_default();
        self.predictor
            .decode(self.code_kind, &mut self.state, first_bytes, other, out);
        self.other += out.len();
        let [firsts_left, seconds, rest] = &self.codes.streams;
        (!firsts_left.is_empty() || seconds.is_empty() && rest.is_empty()).then_some(firsts)
    }
}

pub enum ValueSource {
    /// Values that each end in a newline: the unread range of their stream.
    Lines(Range<usize>),
    OneWidth {
        next: usize,
        width: usize,
    },
    /// The lengths of the values, and the unread range of their bytes.
    Counted(IntegerReader, Range<usize>),
    /// The records' template numbers, which are not turned into text.
    Records(IntegerReader),
    Dictionary {
        indices: IntegerReader,
        entries: Range<usize>,
    },
    Numbers(IntegerReader, Box<NumberReader>),
}

impl ValueSource {
    /// Decodes the next values into the range `place` of the arena's values.
    pub fn read(&mut self, cpu: Cpu, arena: &mut Arena, place: Range<usize>) -> Option<()> {
        hot_loop!(cpu, |cpu| {
            for start in place.clone().step_by(BATCH) {
                self.read_batch(cpu, arena, start..place.end.min(start + BATCH))?;
            }
            Some(())
        })
    }

    pub fn is_used_up(&self) -> bool {
        !matches!(self, Self::Lines(rest) | Self::Counted(_, rest) if !rest.is_empty())
    }

    #[inline(always)]
    fn read_batch(&mut self, cpu: Cpu, arena: &mut Arena, place: Range<usize>) -> Option<()> {
        let values = &mut arena.values[place.clone()];
        let integers = match self {
            Self::Lines(stream) => {
                return split_lines(&arena.text[..stream.end], &mut stream.start, values);
            }
            Self::OneWidth { next, width } => {
                for value in values {
                    (*value, *next) = (Span::new(*next, *next + *width), *next + *width);
                }
                return Some(());
            }
            Self::Records(integers)
            | Self::Counted(integers, _)
            | Self::Dictionary {
                indices: integers, ..
            }
            | Self::Numbers(integers, _) => integers,
        };
        let mut batch = [0; BATCH];
        let batch = &mut batch[..place.len()];
        let firsts = integers.read(cpu, &arena.text, &arena.kept, batch)?;
        match self {
            Self::Dictionary { entries, .. } => {
                look_up(&mut arena.values, entries.clone(), 0, batch, place)
            }
            Self::Counted(_, bytes) => values.iter_mut().zip(batch).try_for_each(|(value, len)| {
                let len = usize::try_from(*len)
                    .ok()
                    .filter(|&len| len <= bytes.len())?;
                (*value, bytes.start) =
                    (Span::new(bytes.start, bytes.start + len), bytes.start + len);
                Some(())
            }),
            Self::Numbers(_, numbers) => numbers.print(cpu, arena, batch, firsts, place),
            _ => {
                // On 32-bit x86 the integers are less aligned than spans, so only this direction of the cast is safe.
                bytemuck::cast_slice_mut(values).copy_from_slice(batch);
                Some(())
            }
        }
    }
}

/// Fills `place` with the `entries` that `indices` name, counting from `first`.
#[inline(always)]
pub fn look_up(
    values: &mut [Span],
    entries: Range<usize>,
    first: i64,
    indices: &[i64],
    place: Range<usize>,
) -> Option<()> {
    let [entries, values] = values.get_disjoint_mut([entries, place]).ok()?;
    let entry = |index: i64| entries.get(usize::try_from(index.wrapping_sub(first) as u64).ok()?);
    // The compiler does not unroll a loop that can fail.
    let ((groups, rest), (index_groups, rest_indices)) =
        (values.as_chunks_mut::<8>(), indices.as_chunks::<8>());
    for (values, indices) in groups.iter_mut().zip(index_groups) {
        for (value, &index) in values.iter_mut().zip(indices) {
            *value = *entry(index)?;
        }
    }
    for (value, &index) in rest.iter_mut().zip(rest_indices) {
        *value = *entry(index)?;
    }
    Some(())
}

#[inline(always)]
fn newlines(text: &[u8], start: usize) -> u64 {
    simd::positions(&padded::<64>(text, start, 0), |byte| byte == b'\n')
}

#[inline(always)]
fn split_lines(text: &[u8], next: &mut usize, values: &mut [Span]) -> Option<()> {
    let (mut start, mut line) = (*next, *next);
    let mut ends = newlines(text, line);
    for value in values {
        while ends == 0 {
            line = Some(line + 64).filter(|&line| line < text.len())?;
            ends = newlines(text, line);
        }
        let end = line + ends.trailing_zeros() as usize;
        (*value, start) = (Span::new(start, end), end + 1);
        ends &= ends - 1;
    }
    *next = start;
    Some(())
}
