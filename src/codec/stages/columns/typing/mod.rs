//! Chooses how each column is stored: as text, as a list of its values, or as numbers.

mod estimate;
mod guess;
mod links;
mod parser;

pub use estimate::Estimator;
pub use links::link;

use super::form::Form;
use super::interner::{Interner, LONGEST_EXACT, key_of};
use super::predictor::{Cell, Predictor, Spelling, cell};
use super::{MAX_DEPTH, Span};
use crate::codec::huffman::log2;
use crate::platform::Cpu;

/// A shorter column is not worth a description.
const LEAST_VALUES: usize = 12;
/// About what an entry of a list of numbers costs.
const ENTRY_BITS: f32 = 10.0;

#[derive(Clone, Copy)]
pub struct Coding {
    pub predictor: Predictor,
    pub spelling: Spelling,
    /// An estimate, for the whole column.
    pub bits: f32,
}

/// A column of integers. Its cells are kept apart.
pub struct Typed {
    pub coding: Coding,
    /// For numbers: their form, and what their integers are multiplied by.
    pub numbers: Option<(Form, i64)>,
    /// The values of its escapes.
    pub inner: Vec<Span>,
}

pub struct Typist {
    cpu: Cpu,
    pub estimator: Estimator,
    interner: Interner,
    entry_cells: Vec<Cell>,
    other_cells: Vec<Cell>,
}

impl Typist {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            estimator: Estimator::new(cpu),
            interner: Interner::default(),
            entry_cells: Vec::new(),
            other_cells: Vec::new(),
        }
    }

    /// Fills a cell for each value, or returns `None` for text. The entries of a list are all different, and so
    /// `may_repeat` no more.
    pub fn choose(
        &mut self,
        text: &[u8],
        values: &[Span],
        cells: &mut [Cell],
        depth: usize,
        may_repeat: bool,
    ) -> Option<Typed> {
        if values.len() < LEAST_VALUES || depth >= MAX_DEPTH {
            return None;
        }
        let entries = may_repeat.then(|| {
            self.cpu.run(
                #[inline(always)]
                || list(text, values, &mut self.interner, cells),
            )
        });
        let Some(entries) = entries.flatten() else {
            let form = guess::form(self.cpu, text, values)?;
            parser::parse(self.cpu, &form, text, values, cells);
            return self.as_numbers(form, values, cells);
        };
        let mut listed = Typed {
            coding: self.estimator.best_alone(cells, true),
            numbers: None,
            inner: entries,
        };
        let is_short = listed.inner.len() * 8 <= values.len() * 7;
        // Whatever the order of a few entries, their codes cost the same.
        let form = (listed.inner.len() > 4).then(|| guess::form(self.cpu, text, values));
        let Some(form) = form.flatten() else {
            return is_short.then_some(listed);
        };
        self.entry_cells.resize(listed.inner.len(), 0);
        parser::parse(self.cpu, &form, text, &listed.inner, &mut self.entry_cells);
        let mut others = std::mem::take(&mut self.other_cells);
        others.clear();
        others.extend(
            cells
                .iter()
                .map(|cell| self.entry_cells[(cell >> 1) as usize]),
        );
        let numbers = self.as_numbers(form, values, &mut others);
        let entry_bits = self.entry_bits();
        if let Some(numbers) = numbers {
            // A list is the faster to decode.
            let strays = (listed.inner.len() - self.entry_cells.len()) as f32;
            let bits =
                1.02 * numbers.coding.bits + log2(strays.max(1.0)) * numbers.inner.len() as f32;
            if bits < listed.coding.bits + entry_bits || !is_short {
                cells.copy_from_slice(&others);
                listed = numbers;
            }
        }
        self.other_cells = others;
        (is_short || listed.numbers.is_some()).then_some(listed)
    }

    /// About what the entries of a list cost that are numbers.
    fn entry_bits(&mut self) -> f32 {
        self.entry_cells.retain(|cell| cell & 1 == 0);
        match self.entry_cells.len() {
            count @ ..256 => ENTRY_BITS * count as f32,
            _ => self.estimator.best_alone(&self.entry_cells, false).bits,
        }
    }

    /// Finishes cells that hold numbers and escapes, unless most are escapes.
    fn as_numbers(&mut self, form: Form, values: &[Span], cells: &mut [Cell]) -> Option<Typed> {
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
        (inner.len() * 4 <= values.len() * 3).then(|| Typed {
            coding: self.estimator.best_alone(cells, false),
            numbers: Some((form, step)),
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

/// Fills the cells with indices and returns the entries, unless it shows early that few values repeat.
#[inline(always)]
fn list(
    text: &[u8],
    values: &[Span],
    interner: &mut Interner,
    cells: &mut [Cell],
) -> Option<Vec<Span>> {
    const LEG: usize = 512;
    let mut entries: Vec<Span> = Vec::new();
    interner.reset(values.len().min(256));
    for (leg, (leg_values, cells)) in values.chunks(LEG).zip(cells.chunks_mut(LEG)).enumerate() {
        // Drawn evenly from so many entries, the values would have had this many repeats by now.
        let (seen, repeats) = ((leg * LEG) as u64, (leg * LEG - entries.len()) as u64);
        if repeats * 2 * (values.len() as u64) < seen * seen / 2
            && seen * seen > 16 * values.len() as u64
        {
            return None;
        }
        for (&value, slot) in leg_values.iter().zip(cells) {
            let len = value.len as usize;
            let key = key_of(text, value.start as usize, len);
            let is_it = |entry: usize| {
                len <= LONGEST_EXACT || text[entries[entry].range()] == text[value.range()]
            };
            *slot = match interner.find(key, is_it) {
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
