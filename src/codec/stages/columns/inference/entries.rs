//! Chooses the encoding of a column whose dictionary has been built. Only its entries are parsed, and
//! each row then takes the number or the rank of its entry.

use super::{EncodingSelector, IntegerColumn, ValueType, guess, integers, parser};
use crate::codec::huffman::log2;
use crate::codec::stages::columns::binary_format::{BinaryFormat, BinaryKind};
use crate::codec::stages::columns::predictor::{Cell, ESCAPE, cell};
use crate::codec::stages::columns::{NumberFormat, Span};

/// The estimated cost of a numeric entry in a dictionary that is too small to sample.
const ENTRY_BITS: f32 = 10.0;
/// With fewer entries, their order hardly matters.
const MIN_SORTED: usize = 24;

/// A way to encode a column with few distinct values: the cell that stands for each of its entries.
struct Mapping {
    numbers: (NumberFormat, i64),
    cells: Vec<Cell>,
    table: Vec<Span>,
}

impl EncodingSelector {
    /// Chooses among a dictionary, numbers, and a sorted dictionary. `cells` holds the indices of
    /// the `entries`.
    pub(super) fn choose_with_entries(
        &mut self,
        text: &[u8],
        values: &[Span],
        cells: &mut [Cell],
        entries: Vec<Span>,
    ) -> Option<IntegerColumn> {
        let (count, sample) = (values.len(), self.estimator.usual_sample(cells));
        let coding = self.estimator.best_for_sample(&sample, count, None);
        let is_short = entries.len() * 8 <= count * 7;
        // With so few entries, numbers cannot be cheaper than indices.
        let (inner_type, mappings) = if entries.len() > 4 {
            let entry_type = self.examine(text, &entries);
            let mappings = self.mappings(text, &entry_type, &entries, cells);
            (entry_type, mappings)
        } else {
            (ValueType::Text, Vec::new())
        };
        let mut least_bits = match mappings.first() {
            Some(mapping) if 2 * entries.len() <= count => coding.bits + self.entry_bits(mapping),
            _ => f32::MAX,
        };
        let mut best = None;
        for mapping in &mappings {
            let mut mapped =
                Vec::from_iter(sample.iter().map(|it| mapping.cells[(it >> 1) as usize]));
            let escapes = integers::take_escapes(&mut mapped, values).len() * count / sample.len();
            let least = self.estimator.least(&mapping.cells);
            let coding = self.estimator.best_for_sample(&mapped, count, Some(least));
            let escaped_entries = mapping.cells.iter().filter(|&&it| it == ESCAPE).count();
            // A dictionary decodes faster, so numbers must be 2% smaller to win.
            let mut bits =
                1.02 * coding.bits + log2(escaped_entries.max(1) as f32) * escapes as f32;
            if !mapping.table.is_empty() {
                bits += self.table_bits(&mappings[0]);
            }
            if bits < least_bits && escaped_entries * 4 <= entries.len() * 3 {
                (least_bits, best) = (bits, Some((mapping, coding)));
            }
        }
        let Some((mapping, coding)) = best else {
            return is_short.then_some(IntegerColumn {
                coding,
                numbers: None,
                table: Vec::new(),
                inner: entries,
                inner_type,
            });
        };
        cells
            .iter_mut()
            .for_each(|it| *it = mapping.cells[(*it >> 1) as usize]);
        Some(IntegerColumn {
            coding,
            numbers: Some(mapping.numbers.clone()),
            table: mapping.table.clone(),
            inner: integers::take_escapes(cells, values),
            inner_type: ValueType::Unexamined,
        })
    }

    /// Parses the values of a dictionary or a table, if they are numbers.
    pub fn examine(&self, text: &[u8], values: &[Span]) -> ValueType {
        guess::number_format(self.cpu, text, values, self.is_big_endian).map_or(
            ValueType::Text,
            |it| {
                let mut cells = vec![0; values.len()];
                parser::parse(self.cpu, &it.format, text, values, &mut cells);
                ValueType::Numbers(it.format, cells)
            },
        )
    }

    /// The entries as numbers, if they are any. And their ranks, if the numbers lie far apart or
    /// are doubles that no format fits.
    fn mappings(
        &self,
        text: &[u8],
        entry_type: &ValueType,
        entries: &[Span],
        indices: &[Cell],
    ) -> Vec<Mapping> {
        let (mut mappings, mut cells) = (Vec::new(), Vec::new());
        let fill = integers::fill_value_of(indices, |it| it | 1).map(|it| (it >> 1) as usize);
        let (mut is_sparse, mut format) = (true, None);
        if let ValueType::Numbers(found, parsed) = entry_type {
            (format, cells) = (Some(found), parsed.clone());
            fill.inspect(|&fill| cells[fill] = ESCAPE);
            let step = integers::divide_by_common_factor(&mut cells);
            let most = cells
                .iter()
                .filter(|&&it| it != ESCAPE)
                .max()
                .map_or(0, |it| it >> 1);
            is_sparse =
                most.saturating_sub(self.estimator.least(&cells)) > 4 * entries.len() as i64;
            mappings.push(Mapping {
                numbers: (found.clone(), step),
                cells: cells.clone(),
                table: Vec::new(),
            });
        }
        if !is_sparse || entries.len() < MIN_SORTED || 2 * entries.len() > indices.len() {
            return mappings;
        }
        match (format, self.is_big_endian) {
            (
                None
                | Some(NumberFormat::Binary(BinaryFormat {
                    kind: BinaryKind::Fixed(4 | 8),
                    ..
                })),
                Some(is_big_endian),
            ) if entries.iter().all(|it| matches!(it.len, 4 | 8)) => {
                let key = |entry: &Span| {
                    cell(
                        integers::float_order(&text[entry.range()], is_big_endian),
                        false,
                    )
                };
                cells = entries.iter().map(key).collect();
                fill.inspect(|&fill| cells[fill] = ESCAPE);
            }
            (None, _) => return mappings,
            _ => {}
        }
        let table = integers::replace_with_ranks(&mut cells, entries);
        if !table.is_empty() {
            mappings.push(Mapping {
                numbers: (NumberFormat::Table(table.len()), 1),
                cells,
                table,
            });
        }
        mappings
    }

    /// Estimates the cost of a dictionary's entries, without those that `mapping` escapes.
    fn entry_bits(&mut self, mapping: &Mapping) -> f32 {
        let cells = Vec::from_iter(mapping.cells.iter().copied().filter(|&it| it != ESCAPE));
        match cells.len() {
            _ if !mapping.table.is_empty() => self.table_bits(mapping),
            count @ ..256 => ENTRY_BITS * count as f32,
            _ => self.estimator.best_alone(&cells, false).bits,
        }
    }

    /// The same if they are sorted, when each costs about the logarithm of their mean distance.
    fn table_bits(&self, mapping: &Mapping) -> f32 {
        if let Some(first) = mapping.table.first() {
            return 8.0 * first.len as f32 * mapping.table.len() as f32;
        }
        let cells = mapping.cells.iter().filter(|&&it| it != ESCAPE);
        let (count, most) = (
            cells.clone().count() as f32,
            cells.max().map_or(0, |it| it >> 1),
        );
        let range = most.saturating_sub(self.estimator.least(&mapping.cells)) as f32;
        count * (1.0 + log2((range / count).max(1.0)))
    }
}
