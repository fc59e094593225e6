//! Encodes a region as a row group: scans its records, transposes the values into columns, and
//! writes each column.

use super::inference::{EncodingSelector, ValueType, predict_across_columns};
use super::predictor::Cell;
use super::scan::{self, Dialect, Records};
use super::writer::{MIN_LONG_STREAM, Writer};
use super::{ColumnRegion, Output, Span, part};
use crate::codec::stages::list::max_output_len;
use crate::platform::{Cpu, Pages};
use std::ops::Range;

/// Limits on the memory and time that a row group may take.
#[derive(Clone, Copy, Debug)]
pub struct ColumnParams {
    /// The most values and records in one row group. Letting it take in a short tail would save up to
    /// 6%, but a small shift of the start would then cost as much.
    pub max_items: usize,
    /// The costs of a column's encodings are estimated from one row in this many.
    pub sample_every: usize,
    /// Among hundreds of columns, those with fewer values stay text. At 48, a mix of logs takes 5%
    /// less time and is 0.7% larger.
    pub short_column: usize,
}

pub struct Encoder {
    cpu: Cpu,
    records: Records,
    /// The values, column by column.
    values: Pages<Span>,
    writer: Writer,
}

impl Encoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            records: Records::default(),
            values: Pages::default(),
            writer: Writer::new(cpu, EncodingSelector::new(cpu)),
        }
    }

    /// Encodes as much of `range` as `params` allow, and returns where that ends. Its row group is
    /// appended, and its region returned, unless the row group would be much longer than the region.
    pub fn encode(
        &mut self,
        content: &[u8],
        dialect: Dialect,
        range: Range<usize>,
        params: ColumnParams,
        out: &mut Output,
    ) -> (usize, Option<ColumnRegion>) {
        self.records
            .reset(dialect.max_items(params.max_items).min(2 * range.len()));
        let end = scan::scan(self.cpu, dialect, content, range.clone(), &mut self.records);
        if end == range.start {
            return (end, None);
        }
        let columns = self.sort_values();
        let (records, writer, start) = (&mut self.records, &mut self.writer, out.text.len());
        writer.selector.is_big_endian = dialect.byte_order();
        writer.selector.estimator.sample_every = params.sample_every;
        writer.number(columns.len());
        writer.number(MIN_LONG_STREAM);

        let mut templates = Vec::new();
        records.templates.write(content, &mut templates);
        writer.number(templates.len());
        writer.stream(&templates, part::SHORT_TEXTS, out);
        writer.number(records.numbers.len());
        let coding = writer.selector.estimator.best_alone(&records.numbers, true);
        writer.integers(coding, false, &records.numbers, &[], out);

        // The values in row order are no longer needed, so their memory is reused for the cells.
        let cells: &mut [Cell] = bytemuck::cast_slice_mut(&mut records.values);
        let values = |number: usize| &self.values[columns[number].clone()];
        let selector = &mut writer.selector;
        let min_values = params.short_column.min(columns.len() / 8);
        let choose = |number: usize| {
            let cells =
                Some(&mut cells[columns[number].clone()]).filter(|it| it.len() >= min_values)?;
            selector.choose(content, values(number), &ValueType::Unexamined, cells, 1)
        };
        let mut integers: Vec<_> = (0..columns.len()).map(choose).collect();
        let cells_of = |number: usize| &cells[columns[number].clone()];
        predict_across_columns(self.cpu, &mut selector.estimator, &mut integers, cells_of);
        // A column is written after the one that predicts it.
        let source = |number: &usize| integers[*number].as_ref()?.coding.predictor.other_column();
        let mut order: Vec<usize> = (0..columns.len()).collect();
        order.sort_by_cached_key(|&number| std::iter::successors(Some(number), source).count());
        let mut is_kept = vec![false; columns.len()];
        for number in order.iter().filter_map(source) {
            is_kept[number] = true;
        }
        for number in order {
            writer.number(number);
            writer.number(values(number).len());
            let cells = [cells_of(number), source(&number).map_or(&[], cells_of)];
            let column = integers[number]
                .as_ref()
                .map(|integers| (integers, cells, is_kept[number]));
            writer.column(content, values(number), column, 1, out);
        }

        let region = ColumnRegion {
            range: range.start..end,
            parts: writer.finish(start, out),
        };
        let fits = region.row_group_len() <= max_output_len(region.range.len());
        if !fits {
            out.truncate(start);
        }
        (end, fits.then_some(region))
    }

    /// About how many of the last row group's compressed bytes do not grow with its records: its
    /// templates, its header, and the code tables of its streams.
    pub fn fixed_cost(&self, region: &ColumnRegion, long_streams: usize) -> usize {
        let Records {
            templates, numbers, ..
        } = &self.records;
        // Where most records bring a new template, so will those that follow.
        let known = numbers.len().saturating_sub(templates.all.len());
        2 * templates.items() * known / numbers.len().max(1)
            + region.parts[part::HEADER] * 2 / 3
            + 24 * long_streams
    }

    /// Sorts the values by column (a counting sort), and returns each column's range.
    #[inline(never)]
    fn sort_values(&mut self) -> Vec<Range<usize>> {
        const MIN_RUN: usize = 4;
        const TILE: usize = 64;
        let (templates, numbers) = (&self.records.templates, &self.records.numbers);
        let mut uses = vec![0; templates.all.len()];
        for number in numbers {
            uses[(number >> 1) as usize] += 1;
        }
        let mut next = vec![0; self.records.column_count()];
        for (template, uses) in templates.all.iter().zip(uses) {
            for hole in templates.holes(template) {
                next[hole.column as usize] += uses;
            }
        }
        let mut end = 0;
        let columns = next.iter_mut().map(|next| {
            (*next, end) = (end, end + *next);
            *next..end
        });
        let columns: Vec<_> = columns.collect();
        if columns.len() == 1 {
            // The values are in order already, and their buffer only has to make way for the cells.
            self.values.scratch(self.records.values.len());
            std::mem::swap(&mut self.values, &mut self.records.values);
            return columns;
        }
        let sorted = &mut self.values.scratch(self.records.values.len())[..];
        let mut values = &self.records.values[..self.records.value_count];
        let mut numbers = &numbers[..];
        while let [first, ..] = numbers {
            let holes = templates.holes(&templates.all[(first >> 1) as usize]);
            // Writing to one column at a time is much quicker, but needs a hole of its own for it.
            let is_run = (numbers.first_chunk()).is_some_and(|it| *it == [*first; MIN_RUN])
                && holes.is_sorted_by(|a, b| a.column < b.column);
            let len = match is_run {
                true => numbers
                    .iter()
                    .take(TILE)
                    .take_while(|&it| it == first)
                    .count(),
                false => 1,
            };
            let rows = (values.split_off(..len * holes.len())).expect("each hole has a value");
            numbers = &numbers[len..];
            if !is_run {
                for (hole, &value) in holes.iter().zip(rows) {
                    let next = &mut next[hole.column as usize];
                    sorted[std::mem::replace(next, *next + 1)] = value;
                }
                continue;
            }
            for (index, hole) in holes.iter().enumerate() {
                let next = &mut next[hole.column as usize];
                let slots = sorted[*next..][..len].iter_mut();
                for (slot, row) in slots.zip(rows.chunks_exact(holes.len())) {
                    *slot = row[index];
                }
                *next += len;
            }
        }
        columns
    }
}
