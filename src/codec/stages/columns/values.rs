//! Yields a column's values as spans of the text, a batch at a time, so that they never leave the cache.
//!
//! `None` from any function here means that the row group is damaged.

use super::form::{self, Form, Printer};
use super::predictor::{Memory, Predictor, Spelling};
use super::series::{self, BATCH};
use super::{Span, padded};
use crate::platform::{Buffer, Cpu, simd};
use std::ops::Range;

/// The most numbers of a column that are printed ahead.
const MOST_PRINTED: usize = 1 << 13;

/// What the columns of a row group work in.
#[derive(Default)]
pub struct Arena {
    /// The text of the block, and then numbers as they are printed.
    pub text: Buffer,
    /// How many more bytes may be spent on printing numbers ahead.
    pub allowance: usize,
    /// How many more bytes the numbers may take that stay. Each is in the region, so its length bounds them.
    pub unprinted: usize,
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

pub struct Integers {
    pub codes: series::Reader,
    pub predictor: Predictor,
    pub spelling: Spelling,
    pub memory: Memory,
    /// Where the next integer of the predicting column is kept.
    pub other: usize,
    /// Where the next of its own is kept, if they have all been decoded beforehand.
    pub kept: Option<usize>,
}

impl Integers {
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
            .decode(self.spelling, &mut self.memory, first_bytes, other, out);
        self.other += out.len();
        let [firsts_left, seconds, rest] = &self.codes.streams;
        (!firsts_left.is_empty() || seconds.is_empty() && rest.is_empty()).then_some(firsts)
    }
}

pub struct Numbers {
    printer: Printer,
    step: i64,
    /// The largest magnitude of an integer, and the longest text of one.
    most: i64,
    longest: usize,
    /// The values that are no numbers, and have not been taken.
    inner: Range<usize>,
    /// Where one batch after another is printed. Without it, all stay.
    room: Option<usize>,
    /// Integers in a narrow range are printed once each: the first, and their texts among the values.
    window: (i64, Range<usize>),
    /// How many more may be printed ahead.
    allowance: usize,
}

pub enum Source {
    /// What is left of the stream.
    Lines(Range<usize>),
    OneWidth {
        next: usize,
        width: usize,
    },
    /// The numbers of templates, which stay integers.
    Records(Integers),
    List {
        indices: Integers,
        entries: Range<usize>,
    },
    Numbers(Integers, Box<Numbers>),
}

impl Source {
    /// Fills the `place` among the values with the next ones.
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
            | Self::List {
                indices: integers, ..
            }
            | Self::Numbers(integers, _) => integers,
        };
        let mut batch = [0; BATCH];
        let batch = &mut batch[..place.len()];
        let firsts = integers.read(&arena.text, &arena.kept, batch)?;
        match self {
            Self::List { entries, .. } => {
                look_up(&mut arena.values, entries.clone(), 0, batch, place)
            }
            Self::Numbers(_, numbers) => numbers.print(arena, batch, firsts, place),
            _ => {
                values.copy_from_slice(bytemuck::cast_slice(batch));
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

impl Numbers {
    /// For a column of `count` values, which are read in batches unless they are to `stay`.
    pub fn new(
        cpu: Cpu,
        form: &Form,
        step: i64,
        count: usize,
        inner: Range<usize>,
        stay: bool,
        arena: &mut Arena,
    ) -> Self {
        let (longest, start) = (form.longest(), arena.text.len());
        if !stay {
            arena.text.reserve(BATCH * longest + form::ROOM);
            arena.text.advance(BATCH * longest + form::ROOM);
        }
        Self {
            printer: Printer::new(cpu, form),
            step,
            most: (form.radix.bound() as i64 - 1) / step,
            longest,
            inner,
            room: (!stay).then_some(start),
            window: (0, 0..0),
            allowance: if stay { 0 } else { count / 2 },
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
        if self.allowance > 0 && !self.is_in_window(least, most) {
            self.widen_window(arena, least, most)?;
        }
        if self.is_in_window(least, most) {
            look_up(
                &mut arena.values,
                self.window.1.clone(),
                self.window.0,
                integers,
                place.clone(),
            )?;
        } else {
            let at = self.room.unwrap_or(arena.text.len());
            let firsts = firsts.start;
            let is_printed = |text: &[u8], row: usize| text[firsts + row] != 0;
            let end = self.print_each(
                arena,
                at,
                integers.iter().copied(),
                is_printed,
                place.clone(),
            )?;
            if self.room.is_none() {
                arena.unprinted = arena.unprinted.checked_sub(end - at)?;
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
            (least, most) = (
                least.min(self.window.0),
                most.max(self.window.0 + self.window.1.len() as i64 - 1),
            );
        }
        let margin = (most - least) / 4 + 2;
        let integers = (least - margin).max(-self.most)..(most + margin).min(self.most) + 1;
        let count = (integers.end - integers.start).min(i32::MAX.into()) as usize;
        if count
            > self
                .allowance
                .min(MOST_PRINTED)
                .min(arena.allowance / self.longest)
        {
            self.allowance = 0;
            return Some(());
        }
        self.allowance -= count;
        self.window = (integers.start, arena.claim(count));
        arena.allowance -= count * self.longest;
        self.print_each(
            arena,
            arena.text.len(),
            integers,
            |_, _| true,
            self.window.1.clone(),
        )
        .map(drop)
    }

    /// Prints from `at` on, past the end of the text if need be, and returns where that ends. What is printed for a row
    /// that does not count is overwritten by the next.
    #[inline(always)]
    fn print_each(
        &self,
        arena: &mut Arena,
        mut at: usize,
        integers: impl Iterator<Item = i64>,
        counts: impl Fn(&[u8], usize) -> bool,
        place: Range<usize>,
    ) -> Option<usize> {
        arena.text.reserve(
            (at + place.len() * self.longest + form::ROOM).saturating_sub(arena.text.len()),
        );
        let text = arena.text.with_spare();
        for (row, (value, integer)) in arena.values[place].iter_mut().zip(integers).enumerate() {
            *value = self.printer.print(integer * self.step, text, at)?;
            at += usize::from(counts(text, row)) * value.len as usize;
        }
        arena.text.set_len(at.max(arena.text.len()));
        Some(at)
    }
}
