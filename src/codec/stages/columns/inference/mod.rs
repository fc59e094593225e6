//! Type inference: chooses each column's encoding among plain text, dictionary encoding and
//! numbers.

mod correlation;
mod estimate;
mod guess;
mod parser;

pub use correlation::predict_across_columns;
pub use estimate::Estimator;

use super::interner::{Interner, MAX_EXACT_LEN, key_of};
use super::number_format::NumberFormat;
use super::predictor::{Cell, CodeKind, Predictor, cell};
use super::{MAX_DEPTH, Span};
use crate::codec::huffman::log2;
use crate::platform::Cpu;

/// A shorter column stays text, since the description of an encoding would cost more than it saves.
const MIN_VALUES: usize = 12;
/// The estimated cost of a numeric entry in a dictionary that is too small to sample.
const ENTRY_BITS: f32 = 10.0;

#[derive(Clone, Copy)]
pub struct Coding {
    pub predictor: Predictor,
    pub code_kind: CodeKind,
    /// The estimated size of the whole column.
    pub bits: f32,
}

/// A column that is encoded as integers: dictionary indices or numbers. Its cells are stored
/// separately.
pub struct IntegerColumn {
    pub coding: Coding,
    /// For numbers: their format, and the common factor that was divided out.
    pub numbers: Option<(NumberFormat, i64)>,
    /// The values of its escapes.
    pub inner: Vec<Span>,
}

pub struct EncodingSelector {
    cpu: Cpu,
    pub estimator: Estimator,
    interner: Interner,
    entry_cells: Vec<Cell>,
    other_cells: Vec<Cell>,
}

impl EncodingSelector {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            estimator: Estimator::new(cpu),
            interner: Interner::default(),
            entry_cells: Vec::new(),
            other_cells: Vec::new(),
        }
    }

    /// Fills a cell for each value, or returns `None` if the column stays text. `may_repeat` is
    /// false for the entries of a dictionary, which are all distinct.
    pub fn choose(
        &mut self,
        text: &[u8],
        values: &[Span],
        cells: &mut [Cell],
        depth: usize,
        may_repeat: bool,
    ) -> Option<IntegerColumn> {
        if values.len() < MIN_VALUES || depth >= MAX_DEPTH {
            return None;
        }
        let entries = may_repeat.then(|| {
            self.cpu.run(
                #[inline(always)]
                || build_dictionary(text, values, &mut self.interner, cells),
            )
        });
        let Some(entries) = entries.flatten() else {
            let format = guess::number_format(self.cpu, text, values)?;
            parser::parse(self.cpu, &format, text, values, cells);
            return self.as_numbers(format, values, cells);
        };
        let mut chosen = IntegerColumn {
            coding: self.estimator.best_alone(cells, true),
            numbers: None,
            inner: entries,
        };
        let is_short = chosen.inner.len() * 8 <= values.len() * 7;
        // With so few entries, numbers cannot be cheaper than indices.
        let format = (chosen.inner.len() > 4).then(|| guess::number_format(self.cpu, text, values));
        let Some(format) = format.flatten() else {
            return is_short.then_some(chosen);
        };
        self.entry_cells.resize(chosen.inner.len(), 0);
        parser::parse(
            self.cpu,
            &format,
            text,
            &chosen.inner,
            &mut self.entry_cells,
        );
        let mut others = std::mem::take(&mut self.other_cells);
        others.clear();
        others.extend(
            cells
                .iter()
                .map(|cell| self.entry_cells[(cell >> 1) as usize]),
        );
        let numbers = self.as_numbers(format, values, &mut others);
        let entry_bits = self.entry_bits();
        if let Some(numbers) = numbers {
            // A dictionary decodes faster, so numbers must be 2% smaller to win.
            let escapes = (chosen.inner.len() - self.entry_cells.len()) as f32;
            let bits =
                1.02 * numbers.coding.bits + log2(escapes.max(1.0)) * numbers.inner.len() as f32;
            if bits < chosen.coding.bits + entry_bits || !is_short {
                cells.copy_from_slice(&others);
                chosen = numbers;
            }
        }
        self.other_cells = others;
        (is_short || chosen.numbers.is_some()).then_some(chosen)
    }

    /// Estimates the cost of the dictionary's numeric entries.
    fn entry_bits(&mut self) -> f32 {
        self.entry_cells.retain(|cell| cell & 1 == 0);
        match self.entry_cells.len() {
            count @ ..256 => ENTRY_BITS * count as f32,
            _ => self.estimator.best_alone(&self.entry_cells, false).bits,
        }
    }

    /// Divides the numbers by their common factor and collects the escaped values. `None` if most
    /// values are escapes.
    fn as_numbers(
        &mut self,
        format: NumberFormat,
        values: &[Span],
        cells: &mut [Cell],
    ) -> Option<IntegerColumn> {
        let mut step = 0;
        for magnitude in cells.iter().map(|cell| (cell >> 1).unsigned_abs()) {
            if step == 0 || magnitude % step != 0 {
                step = greatest_common_divisor(step, magnitude);
            }
            if step == 1 {
                break;
            }
        }
        let step = step.max(1) as i64;
        if step > 1 {
            cells
                .iter_mut()
                .for_each(|it| *it = cell((*it >> 1) / step, *it & 1 == 1));
        }
        let mut inner = Vec::new();
        if cells.iter().fold(0, |bits, cell| bits | cell) & 1 == 1 {
            for index in 0..cells.len() {
                if cells[index] & 1 == 1 {
                    cells[index] = index.checked_sub(1).map_or(0, |before| cells[before]) | 1;
                    inner.push(values[index]);
                }
            }
        }
        (inner.len() * 4 <= values.len() * 3).then(|| IntegerColumn {
            coding: self.estimator.best_alone(cells, false),
            numbers: Some((format, step)),
            inner,
        })
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

/// Dictionary encoding: fills the cells with indices and returns the entries. Gives up as soon as
/// it is clear that few values repeat.
#[inline(always)]
fn build_dictionary(
    text: &[u8],
    values: &[Span],
    interner: &mut Interner,
    cells: &mut [Cell],
) -> Option<Vec<Span>> {
    const BATCH: usize = 512;
    let mut entries: Vec<Span> = Vec::new();
    interner.reset(values.len().min(256));
    for (batch, (batch_values, cells)) in values
        .chunks(BATCH)
        .zip(cells.chunks_mut(BATCH))
        .enumerate()
    {
        // Even with as many entries as values, random draws would have repeated about seen² / (2 ·
        // values) times by now (the birthday bound). Give up below half of that.
        let (seen, repeats) = (
            (batch * BATCH) as u64,
            (batch * BATCH - entries.len()) as u64,
        );
        if repeats * 2 * (values.len() as u64) < seen * seen / 2
            && seen * seen > 16 * values.len() as u64
        {
            return None;
        }
        for (&value, slot) in batch_values.iter().zip(cells) {
            let len = value.len as usize;
            let key = key_of(text, value.start as usize, len);
            let is_equal = |entry: usize| {
                len <= MAX_EXACT_LEN || text[entries[entry].range()] == text[value.range()]
            };
            *slot = match interner.find(key, is_equal) {
                Some(entry) => cell(entry as i64, false),
                None => {
                    entries.push(value);
                    cell(interner.add(key) as i64, true)
                }
            };
        }
    }
    Some(entries)
}
