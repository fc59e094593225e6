//! Type inference: chooses each column's encoding among plain text, dictionary encoding and
//! numbers.

mod correlation;
mod dictionary;
mod entries;
mod estimate;
mod guess;
mod integers;
mod parser;

pub use correlation::predict_across_columns;
pub use estimate::Estimator;

use super::interner::Interner;
use super::number_format::NumberFormat;
use super::predictor::{Cell, CodeKind, ESCAPE, Predictor};
use super::{MAX_DEPTH, Span};
use crate::platform::Cpu;
use std::cell::LazyCell;

/// A shorter column stays text, since the description of an encoding would cost more than it saves.
const MIN_VALUES: usize = 12;
/// About what a dictionary spends on an index of a recent entry, and on each row to mark new ones.
const NEARBY_INDEX_BITS: f32 = 6.0;
const NEW_ENTRY_BITS: f32 = 2.5;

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
    /// The values of a [`NumberFormat::Table`].
    pub table: Vec<Span>,
    /// The values of its escapes.
    pub inner: Vec<Span>,
    pub inner_type: ValueType,
}

/// The type of a column's values. A dictionary's entries have already been examined for its choice.
pub enum ValueType {
    Unexamined,
    Text,
    /// Their format, and their cells in it.
    Numbers(NumberFormat, Vec<Cell>),
}

pub struct EncodingSelector {
    cpu: Cpu,
    pub estimator: Estimator,
    /// The byte order of binary numbers, if the values may be any.
    pub is_big_endian: Option<bool>,
    interner: Interner,
}

impl EncodingSelector {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            estimator: Estimator::new(cpu),
            is_big_endian: None,
            interner: Interner::default(),
        }
    }

    /// Fills a cell for each value, or returns `None` if the column stays text.
    pub fn choose(
        &mut self,
        text: &[u8],
        values: &[Span],
        value_type: &ValueType,
        cells: &mut [Cell],
        depth: usize,
    ) -> Option<IntegerColumn> {
        if values.len() < MIN_VALUES || depth >= MAX_DEPTH {
            return None;
        }
        match value_type {
            ValueType::Unexamined => self.choose_for_any(text, values, cells),
            ValueType::Text => None,
            ValueType::Numbers(format, parsed) => {
                cells.copy_from_slice(parsed);
                self.parsed_numbers(format.clone(), values, cells)
            }
        }
    }

    fn choose_for_any(
        &mut self,
        text: &[u8],
        values: &[Span],
        cells: &mut [Cell],
    ) -> Option<IntegerColumn> {
        let (cpu, count, is_big_endian) = (self.cpu, values.len(), self.is_big_endian);
        let guess = LazyCell::new(|| guess::number_format(cpu, text, values, is_big_endian));
        let distinct = dictionary::estimate_distinct(text, values, &mut self.interner);
        // A dictionary of many numbers takes long to build, so they are tried first.
        if distinct.is_some_and(|it| 4 * it > count)
            && let Some(guess) = guess.as_ref().filter(|it| it.is_close)
            && let Some(numbers) = self.numbers(&guess.format, text, values, cells)
            && self.beats_dictionary(&numbers, cells)
        {
            return Some(numbers);
        }
        let expected = distinct.unwrap_or(count / 4).max(64).min(count / 4);
        match dictionary::build(cpu, text, values, expected, &mut self.interner, cells) {
            Some(entries) => self.choose_with_entries(text, values, cells, entries),
            None => self.numbers(&guess.as_ref()?.format, text, values, cells),
        }
    }

    /// A dictionary beats many distinct numbers only if they are costly and recur nearby, as the
    /// ports and process numbers of a log do. The sample may have been wrong that they are many.
    fn beats_dictionary(&self, numbers: &IntegerColumn, cells: &[Cell]) -> bool {
        let saved = numbers.coding.bits / cells.len() as f32 - NEARBY_INDEX_BITS;
        (8 * numbers.inner.len() <= cells.len() || self.is_big_endian.is_some())
            && saved * dictionary::nearby_repeats(cells) < NEW_ENTRY_BITS
            && (saved < NEW_ENTRY_BITS || dictionary::has_more_distinct(cells, cells.len() / 4))
    }

    fn numbers(
        &mut self,
        format: &NumberFormat,
        text: &[u8],
        values: &[Span],
        cells: &mut [Cell],
    ) -> Option<IntegerColumn> {
        parser::parse(self.cpu, format, text, values, cells);
        self.parsed_numbers(format.clone(), values, cells)
    }

    /// The column as numbers, unless most of its text does not fit the format.
    fn parsed_numbers(
        &mut self,
        format: NumberFormat,
        values: &[Span],
        cells: &mut [Cell],
    ) -> Option<IntegerColumn> {
        if let Some(fill) = integers::fill_value(cells) {
            cells
                .iter_mut()
                .for_each(|it| *it = if *it == fill { ESCAPE } else { *it });
        }
        let step = integers::divide_by_common_factor(cells);
        let inner = integers::take_escapes(cells, values);
        (inner.len() * 4 <= values.len() * 3 || self.is_big_endian.is_some()).then(|| {
            IntegerColumn {
                coding: self.estimator.best_alone(cells, false),
                numbers: Some((format, step)),
                table: Vec::new(),
                inner,
                inner_type: ValueType::Unexamined,
            }
        })
    }
}
