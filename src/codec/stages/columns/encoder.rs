//! Encodes a region as a row group: scans its records, transposes the values into columns, and
//! writes each column.

use super::inference::{Coding, EncodingSelector, IntegerColumn, predict_across_columns};
use super::predictor::{Cell, CodeKind, Predictor, PredictorState};
use super::scan::{self, Dialect, Records};
use super::{ColumnRegion, Span, flags, padded, part, series};
use crate::bits::{varint, zigzag};
use crate::codec::matching::{MatchPolicy, Segment};
use crate::platform::{Buffer, Cpu, Pages};
use std::ops::Range;

/// A shorter stream does not pay for an entropy code of its own, so it joins the other short
/// streams.
const MIN_LONG_STREAM: usize = 320;

/// Limits on the memory and time that a row group may take.
#[derive(Clone, Copy, Debug)]
pub struct ColumnParams {
    /// The most values and records in one row group.
    pub max_items: usize,
    /// The costs of a column's encodings are estimated from one row in this many.
    pub sample_every: usize,
}

pub struct Encoder {
    cpu: Cpu,
    records: Records,
    /// The values, column by column.
    values: Pages<Span>,
    writer: Writer,
}

struct Writer {
    cpu: Cpu,
    selector: EncodingSelector,
    /// The row group's parts. The first stays empty, since long streams go straight to the output.
    parts: [Vec<u8>; part::COUNT],
    series: series::Writer,
    state: PredictorState,
}

/// The text that goes on to LZ77, and its segments.
pub struct Output<'a> {
    pub text: &'a mut Buffer,
    pub segments: &'a mut Vec<Segment>,
}

impl Encoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            records: Records::default(),
            values: Pages::default(),
            writer: Writer {
                cpu,
                selector: EncodingSelector::new(cpu),
                parts: Default::default(),
                series: series::Writer::default(),
                state: PredictorState::default(),
            },
        }
    }

    /// Appends a row group for as much of `range` as `params` allow. If it turns out longer than
    /// its region, the caller must discard it.
    pub fn encode(
        &mut self,
        content: &[u8],
        dialect: Dialect,
        range: Range<usize>,
        params: ColumnParams,
        mut out: Output,
    ) -> ColumnRegion {
        self.records.reset(params.max_items.min(2 * range.len()));
        let end = scan::scan(self.cpu, dialect, content, range.clone(), &mut self.records);
        if end == range.start {
            return ColumnRegion {
                range: end..end,
                parts: [0; part::COUNT],
            };
        }
        let columns = self.sort_values();
        let (records, writer, start) = (&mut self.records, &mut self.writer, out.text.len());
        writer.parts.iter_mut().for_each(Vec::clear);
        writer.selector.estimator.sample_every = params.sample_every;
        writer.number(columns.len());
        writer.number(MIN_LONG_STREAM);

        let mut templates = Vec::new();
        records.templates.write(content, &mut templates);
        writer.number(templates.len());
        writer.stream(&templates, part::SHORT_TEXTS, &mut out);
        writer.number(records.numbers.len());
        let coding = writer.selector.estimator.best_alone(&records.numbers, true);
        writer.integers(coding, false, &records.numbers, &[], &mut out);

        // The values in row order are no longer needed, so their memory is reused for the cells.
        let cells: &mut [Cell] = bytemuck::cast_slice_mut(&mut records.values);
        let values = |number: usize| &self.values[columns[number].clone()];
        let selector = &mut writer.selector;
        let choose = |number: usize| {
            let cells = &mut cells[columns[number].clone()];
            selector.choose(content, values(number), cells, 1, true)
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
            writer.column(content, values(number), column, 1, &mut out);
        }

        let mut parts = writer.parts.each_ref().map(Vec::len);
        parts[part::LONG_STREAMS] = out.text.len() - start;
        for (index, bytes) in writer.parts.iter().enumerate() {
            // A very short part is not worth a segment of its own, and extends the previous one.
            if bytes.len() >= MIN_LONG_STREAM / 2 || index == part::SHORT_TEXTS {
                out.begin(match_policy_of_part(index));
            }
            out.text.extend_from_slice(bytes);
        }
        ColumnRegion {
            range: range.start..end,
            parts,
        }
    }

    /// Sorts the values by column (a counting sort), and returns each column's range.
    fn sort_values(&mut self) -> Vec<Range<usize>> {
        let (templates, numbers) = (&self.records.templates, &self.records.numbers);
        let mut uses = vec![0; templates.all.len()];
        for run in numbers.chunk_by(|a, b| a == b) {
            uses[(run[0] >> 1) as usize] += run.len();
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
        let columns = columns.collect();
        let sorted = self.values.scratch(self.records.values.len());
        let mut values = self.records.values[..self.records.value_count].iter();
        for number in numbers {
            let holes = templates.holes(&templates.all[(number >> 1) as usize]);
            for (hole, &value) in holes.iter().zip(&mut values) {
                let next = &mut next[hole.column as usize];
                sorted[*next] = value;
                *next += 1;
            }
        }
        columns
    }
}

impl Output<'_> {
    fn begin(&mut self, match_policy: MatchPolicy) {
        self.segments.push(Segment {
            start: self.text.len(),
            match_policy,
        });
    }
}

impl Writer {
    fn number(&mut self, number: usize) {
        self.parts[part::HEADER].extend(varint(number as u64));
    }

    /// Text goes to [`part::SHORT_TEXTS`] if it is short, and a series to [`part::SHORT_SERIES`].
    fn stream(&mut self, bytes: &[u8], short_part: usize, out: &mut Output) {
        if bytes.len() < MIN_LONG_STREAM {
            return self.parts[short_part].extend_from_slice(bytes);
        }
        out.begin(match_policy_of_part(short_part));
        out.text.extend_from_slice(bytes);
    }

    /// For a column of integers, `integers` holds its description, its own cells and those of the
    /// column that predicts it, and whether it predicts other columns.
    fn column(
        &mut self,
        content: &[u8],
        values: &[Span],
        integers: Option<(&IntegerColumn, [&[Cell]; 2], bool)>,
        depth: usize,
        out: &mut Output,
    ) {
        let Some((integers, [cells, other], is_kept)) = integers else {
            return self.text(content, values, out);
        };
        self.integers(integers.coding, is_kept, cells, other, out);
        if let Some((format, step)) = &integers.numbers {
            self.parts[part::HEADER].extend(varint(*step as u64));
            format.write(&mut self.parts[part::HEADER]);
        }
        if !integers.inner.is_empty() {
            let mut cells = vec![0; integers.inner.len()];
            let (values, depth) = (&integers.inner, depth + 1);
            let may_repeat = integers.numbers.is_some();
            let inner = (self.selector).choose(content, values, &mut cells, depth, may_repeat);
            let inner = inner.as_ref().map(|it| (it, [&cells[..], &[]], false));
            self.column(content, values, inner, depth, out);
        }
    }

    fn text(&mut self, content: &[u8], values: &[Span], out: &mut Output) {
        const MOVE: usize = 32;
        let width = values[0].len as usize;
        let has_one_width = width > 0 && values.iter().all(|value| value.len == values[0].len);
        let end_len = usize::from(!has_one_width);
        let len: usize = values.iter().map(|it| it.len as usize + end_len).sum();
        self.parts[part::HEADER].push(flags::TEXT);
        self.number(2 * if has_one_width { width } else { len } + usize::from(has_one_width));
        let (room, mut at) = (out.text.spare(len + MOVE + 1), 0);
        for value in values {
            let end = at + value.len as usize;
            if value.len as usize <= MOVE {
                let bytes = padded::<MOVE>(content, value.start as usize, 0);
                room[at..at + MOVE].copy_from_slice(&bytes);
            } else {
                room[at..end].copy_from_slice(&content[value.range()]);
            }
            room[end] = b'\n';
            at = end + end_len;
        }
        if len < MIN_LONG_STREAM {
            return self.parts[part::SHORT_TEXTS].extend_from_slice(&room[..len]);
        }
        let match_policy = match_policy_of(&room[..len]);
        out.begin(match_policy);
        out.text.advance(len);
    }

    fn integers(
        &mut self,
        coding: Coding,
        is_kept: bool,
        cells: &[Cell],
        other: &[Cell],
        out: &mut Output,
    ) {
        let (predictor, argument) = match coding.predictor {
            Predictor::FrameOfReference(reference) => (0, Some(zigzag(reference))),
            Predictor::Previous => (1, None),
            Predictor::Trend => (2, None),
            Predictor::Successor => (3, None),
            Predictor::Keyed(column) => (4, Some(column as u64)),
            Predictor::Beside(column) => (5, Some(column as u64)),
        };
        let kind = match coding.code_kind {
            CodeKind::Difference => flags::NUMBERS,
            CodeKind::Index => flags::DICTIONARY,
            CodeKind::Age => flags::DICTIONARY | flags::BY_AGE,
        };
        self.parts[part::HEADER]
            .push(kind | (u8::from(is_kept) * flags::KEPT) | predictor << flags::PREDICTOR_SHIFT);
        self.parts[part::HEADER].extend(argument.into_iter().flat_map(varint));
        let mut writer = std::mem::take(&mut self.series);
        let slots = self.cpu.run(
            #[inline(always)]
            || {
                let (slots, mut codes) = (coding.predictor.slots(cells, other), [0; series::BATCH]);
                self.state.reset(slots);
                writer.clear();
                for (index, cells) in cells.chunks(series::BATCH).enumerate() {
                    let other = other.get(index * series::BATCH..).unwrap_or_default();
                    let (kind, state) = (coding.code_kind, &mut self.state);
                    (coding.predictor).encode(kind, state, cells, other, &mut codes);
                    writer.write(&codes[..cells.len()]);
                }
                slots
            },
        );
        if coding.predictor.has_table() {
            self.number(slots.ilog2() as usize);
        }
        let streams = writer.streams();
        self.number(streams[1].len());
        self.number(streams[2].len());
        for stream in streams {
            self.stream(stream, part::SHORT_SERIES, out);
        }
        self.series = writer;
    }
}

fn match_policy_of_part(part: usize) -> MatchPolicy {
    match part {
        part::SHORT_SERIES => MatchPolicy::LongOnly,
        _ => MatchPolicy::AnyLength,
    }
}

/// With a small alphabet, as in hashes or DNA, short matches occur by chance and cost more than
/// literals.
fn match_policy_of(text: &[u8]) -> MatchPolicy {
    const MAX_DIFFERENT: usize = 20;
    let mut is_used = [false; 256];
    text.iter()
        .step_by((text.len() / 512) | 1)
        .for_each(|&byte| is_used[usize::from(byte)] = true);
    match is_used.iter().filter(|&&is_used| is_used).count() {
        ..=MAX_DIFFERENT => MatchPolicy::LongOnly,
        _ => MatchPolicy::AnyLength,
    }
}
