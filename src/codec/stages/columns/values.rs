//! Decodes a column's values to spans of the text, in batches that fit the cache (vectorized
//! decoding).
//!
//! `None` from any function here means that the row group is damaged.

use super::number_format::{self, NumberFormat, Printer};
use super::predictor::{CodeKind, Predictor, PredictorState};
use super::series::{self, BATCH};
use super::{Span, padded};
use crate::platform::{Buffer, Cpu, simd};
use std::ops::Range;

/// The most numbers in a column's cache of printed numbers.
const MAX_PRINTED: usize = 1 << 13;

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
    pub fn read(&mut self, text: &[u8], kept: &[i64], out: &mut [i64]) -> Option<Range<usize>> {
        let firsts = self.codes.streams[0].start..self.codes.streams[0].start + out.len();
        if let Some(next) = &mut self.kept {
            out.copy_from_slice(&kept[*next..*next + out.len()]);
            (*next, self.codes.streams[0].start) = (*next + out.len(), firsts.end);
            return Some(firsts);
        }
        let first_bytes = self.codes.read(text, bytemuck::cast_slice_mut(out))?;
        let other = kept.get(self.other..).unwrap_or_default();
        self.predictor
            .decode(self.code_kind, &mut self.state, first_bytes, other, out);
        self.other += out.len();
        let [firsts_left, seconds, rest] = &self.codes.streams;
        (!firsts_left.is_empty() || seconds.is_empty() && rest.is_empty()).then_some(firsts)
    }
}

pub struct NumberReader {
    printer: Printer,
    step: i64,
    /// The largest magnitude that an integer may have, and the length of the longest printed
    /// number.
    most: i64,
    longest: usize,
    /// The remaining values that do not fit the number format.
    inner: Range<usize>,
    /// The place in the text that each batch is printed to. With `None`, all batches are appended
    /// and kept.
    room: Option<usize>,
    /// A cache for integers in a narrow range, each printed once: the lowest, and the range of
    /// values that holds their texts.
    window: (i64, Range<usize>),
    /// How many more numbers may be printed into the cache.
    cache_budget: usize,
}

pub enum ValueSource {
    /// Values that each end in a newline: the unread range of their stream.
    Lines(Range<usize>),
    OneWidth {
        next: usize,
        width: usize,
    },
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
        cpu.run(
            #[inline(always)]
            || {
                for start in place.clone().step_by(BATCH) {
                    self.read_batch(arena, start..place.end.min(start + BATCH))?;
                }
                Some(())
            },
        )
    }

    pub fn is_used_up(&self) -> bool {
        !matches!(self, Self::Lines(rest) if !rest.is_empty())
    }

    #[inline(always)]
    fn read_batch(&mut self, arena: &mut Arena, place: Range<usize>) -> Option<()> {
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
            | Self::Dictionary {
                indices: integers, ..
            }
            | Self::Numbers(integers, _) => integers,
        };
        let mut batch = [0; BATCH];
        let batch = &mut batch[..place.len()];
        let firsts = integers.read(&arena.text, &arena.kept, batch)?;
        match self {
            Self::Dictionary { entries, .. } => {
                look_up(&mut arena.values, entries.clone(), 0, batch, place)
            }
            Self::Numbers(_, numbers) => numbers.print(arena, batch, firsts, place),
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
fn look_up(
    values: &mut [Span],
    entries: Range<usize>,
    first: i64,
    indices: &[i64],
    place: Range<usize>,
) -> Option<()> {
    let [entries, values] = values.get_disjoint_mut([entries, place]).ok()?;
    for (value, &index) in values.iter_mut().zip(indices) {
        *value = *entries.get(usize::try_from(index.wrapping_sub(first) as u64).ok()?)?;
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

impl NumberReader {
    /// For a column of `count` values, which are decoded whole if `at_once` and otherwise in
    /// batches.
    pub fn new(
        cpu: Cpu,
        format: &NumberFormat,
        step: i64,
        count: usize,
        inner: Range<usize>,
        at_once: bool,
        arena: &mut Arena,
    ) -> Self {
        let (longest, start) = (format.longest(), arena.text.len());
        if !at_once {
            arena.text.reserve(BATCH * longest + number_format::ROOM);
            arena.text.advance(BATCH * longest + number_format::ROOM);
        }
        Self {
            printer: Printer::new(cpu, format),
            step,
            most: (format.radix.bound() as i64 - 1) / step,
            longest,
            inner,
            room: (!at_once).then_some(start),
            window: (0, 0..0),
            cache_budget: if at_once { 0 } else { count / 2 },
        }
    }

    #[inline(always)]
    fn print(
        &mut self,
        arena: &mut Arena,
        integers: &[i64],
        firsts: Range<usize>,
        place: Range<usize>,
    ) -> Option<()> {
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for &integer in integers {
            (least, most) = (least.min(integer), most.max(integer));
        }
        if least < -self.most || most > self.most {
            return None;
        }
        if self.cache_budget > 0 && !self.is_in_window(least, most) {
            self.widen_window(arena, least, most)?;
        }
        if self.is_in_window(least, most) {
            let (first, texts) = self.window.clone();
            look_up(&mut arena.values, texts, first, integers, place.clone())?;
        } else {
            let at = self.room.unwrap_or(arena.text.len());
            let firsts = firsts.start;
            let is_printed = |text: &[u8], row: usize| text[firsts + row] != 0;
            let integers = integers.iter().copied();
            let end = self.print_each(arena, at, integers, is_printed, place.clone())?;
            if self.room.is_none() {
                arena.print_budget = arena.print_budget.checked_sub(end - at)?;
            }
        }
        for (row, firsts) in place.clone().step_by(64).zip(arena.text[firsts].chunks(64)) {
            let mut escapes = simd::positions(&padded::<64>(firsts, 0, 1), |first| first == 0);
            while escapes != 0 {
                let row = row + escapes.trailing_zeros() as usize;
                arena.values[row] = arena.values[self.inner.next()?];
                escapes &= escapes - 1;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn is_in_window(&self, least: i64, most: i64) -> bool {
        least >= self.window.0 && most < self.window.0 + self.window.1.len() as i64
    }

    #[inline(always)]
    fn widen_window(&mut self, arena: &mut Arena, mut least: i64, mut most: i64) -> Option<()> {
        if !self.window.1.is_empty() {
            least = least.min(self.window.0);
            most = most.max(self.window.0 + self.window.1.len() as i64 - 1);
        }
        let margin = (most - least) / 4 + 2;
        let integers = (least - margin).max(-self.most)..(most + margin).min(self.most) + 1;
        let count = (integers.end - integers.start).min(i32::MAX.into()) as usize;
        let budget = self.cache_budget.min(arena.cache_budget / self.longest);
        if count > budget.min(MAX_PRINTED) {
            self.cache_budget = 0;
            return Some(());
        }
        self.cache_budget -= count;
        self.window = (integers.start, arena.claim(count));
        arena.cache_budget -= count * self.longest;
        let (at, place) = (arena.text.len(), self.window.1.clone());
        self.print_each(arena, at, integers, |_, _| true, place)?;
        Some(())
    }

    /// Prints the integers from `at` on, extending the text if need be, and returns where they end.
    /// The text of a row for which `is_kept` is false is overwritten by the next row.
    #[inline(always)]
    fn print_each(
        &self,
        arena: &mut Arena,
        mut at: usize,
        integers: impl Iterator<Item = i64>,
        is_kept: impl Fn(&[u8], usize) -> bool,
        place: Range<usize>,
    ) -> Option<usize> {
        arena.text.reserve(
            (at + place.len() * self.longest + number_format::ROOM)
                .saturating_sub(arena.text.len()),
        );
        let text = arena.text.with_spare();
        for (row, (value, integer)) in arena.values[place].iter_mut().zip(integers).enumerate() {
            *value = self.printer.print(integer * self.step, text, at)?;
            at += usize::from(is_kept(text, row)) * value.len as usize;
        }
        arena.text.set_len(at.max(arena.text.len()));
        Some(at)
    }
}
