//! Makes the row group of a region.

use super::predictor::{Cell, Memory, Predictor, Spelling};
use super::scan::{self, Dialect, Records};
use super::typing::{Coding, Typed, Typist, link};
use super::{Region, Span, flags, padded, part, series};
use crate::bits::{fold, varint};
use crate::codec::matching::{MatchPolicy, Segment};
use crate::platform::{Buffer, Cpu, Pages};
use std::ops::Range;

/// A shorter stream does not pay for an entropy code of its own.
const SHORTEST_LONG: usize = 320;

/// How much memory and time a row group may take.
#[derive(Clone, Copy, Debug)]
pub struct ColumnParams {
    /// The values and records of one row group.
    pub most_items: usize,
    /// Estimates look at one row in so many.
    pub sparseness: usize,
    /// Whether other dialects are tried than the one that the text seems to have.
    pub tries_others: bool,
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
    typist: Typist,
    /// Apart from the long streams, which go straight to their place.
    parts: [Vec<u8>; part::COUNT],
    series: series::Writer,
    memory: Memory,
}

/// The text for the next stage.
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
                typist: Typist::new(cpu),
                parts: Default::default(),
                series: series::Writer::default(),
                memory: Memory::default(),
            },
        }
    }

    /// Appends a row group for the start of `range`, as far as `care` allows.
    /// The row group may be longer than its region, and must then not be used.
    pub fn encode(
        &mut self,
        content: &[u8],
        dialect: Dialect,
        range: Range<usize>,
        care: ColumnParams,
        mut out: Output,
    ) -> Region {
        self.records.reset(care.most_items.min(2 * range.len()));
        let end = scan::scan(self.cpu, dialect, content, range.clone(), &mut self.records);
        if end == range.start {
            return Region {
                range: end..end,
                parts: [0; part::COUNT],
            };
        }
        let columns = self.sort_values();
        let (records, writer, start) = (&mut self.records, &mut self.writer, out.text.len());
        writer.parts.iter_mut().for_each(Vec::clear);
        writer.typist.estimator.sparseness = care.sparseness;
        writer.number(columns.len());
        writer.number(SHORTEST_LONG);

        let mut templates = Vec::new();
        records.templates.write(content, &mut templates);
        writer.number(templates.len());
        writer.stream(&templates, MatchPolicy::AnyLength, &mut out);
        writer.number(records.numbers.len());
        let coding = writer.typist.estimator.best_alone(&records.numbers, true);
        writer.integers(coding, false, &records.numbers, &[], &mut out);

        // The values in the order of the text have served, and their room takes the cells.
        let cells: &mut [Cell] = bytemuck::cast_slice_mut(&mut records.values);
        let values = |number: usize| &self.values[columns[number].clone()];
        let mut typed: Vec<_> = (0..columns.len())
            .map(|number| {
                writer.typist.choose(
                    content,
                    values(number),
                    &mut cells[columns[number].clone()],
                    1,
                    true,
                )
            })
            .collect();
        let cells_of = |number: usize| &cells[columns[number].clone()];
        link(self.cpu, &mut writer.typist.estimator, &mut typed, cells_of);
        let source = |number: &usize| typed[*number].as_ref()?.coding.predictor.other_column();
        let mut order: Vec<usize> = (0..columns.len()).collect();
        order.sort_by_cached_key(|&number| std::iter::successors(Some(number), source).count());
        let mut is_kept = vec![false; columns.len()];
        order
            .iter()
            .filter_map(source)
            .for_each(|number| is_kept[number] = true);
        for number in order {
            writer.number(number);
            writer.number(values(number).len());
            let cells = [cells_of(number), source(&number).map_or(&[], cells_of)];
            let column = typed[number]
                .as_ref()
                .map(|typed| (typed, cells, is_kept[number]));
            writer.column(content, values(number), column, 1, &mut out);
        }

        let mut parts = writer.parts.each_ref().map(Vec::len);
        parts[part::LONG_STREAMS] = out.text.len() - start;
        for (index, bytes) in writer.parts.iter().enumerate() {
            // Little of one kind goes with what came before it.
            if bytes.len() >= SHORTEST_LONG / 2 || index == part::SHORT_TEXTS {
                out.begin(if index == part::SHORT_SERIES {
                    MatchPolicy::LongOnly
                } else {
                    MatchPolicy::AnyLength
                });
            }
            out.text.extend_from_slice(bytes);
        }
        Region {
            range: range.start..end,
            parts,
        }
    }

    /// Returns where each column's values lie.
    fn sort_values(&mut self) -> Vec<Range<usize>> {
        let Records {
            templates,
            numbers,
            values,
            value_count,
            ..
        } = &self.records;
        let mut uses = vec![0; templates.all.len()];
        for run in numbers.chunk_by(|a, b| a == b) {
            uses[(run[0] >> 1) as usize] += run.len();
        }
        let mut next = vec![0; self.records.column_count()];
        for (template, uses) in templates.all.iter().zip(uses) {
            templates
                .holes(template)
                .iter()
                .for_each(|hole| next[hole.column as usize] += uses);
        }
        let mut end = 0;
        let columns = next.iter_mut().map(|next| {
            (*next, end) = (end, end + *next);
            *next..end
        });
        let columns = columns.collect();
        let (sorted, mut values) = (
            self.values.scratch(values.len()),
            values[..*value_count].iter(),
        );
        for number in numbers {
            for (hole, &value) in templates
                .holes(&templates.all[(number >> 1) as usize])
                .iter()
                .zip(&mut values)
            {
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
        self.parts[part::HEAD].extend(varint(number as u64));
    }

    fn stream(&mut self, bytes: &[u8], match_policy: MatchPolicy, out: &mut Output) {
        self.place(bytes, match_policy, part::SHORT_TEXTS, out);
    }

    fn place(
        &mut self,
        bytes: &[u8],
        match_policy: MatchPolicy,
        short_part: usize,
        out: &mut Output,
    ) {
        if bytes.len() < SHORTEST_LONG {
            return self.parts[short_part].extend_from_slice(bytes);
        }
        out.begin(match_policy);
        out.text.extend_from_slice(bytes);
    }

    /// A column of integers comes with its cells, those of the column that predicts it, and whether it predicts others.
    fn column(
        &mut self,
        content: &[u8],
        values: &[Span],
        typed: Option<(&Typed, [&[Cell]; 2], bool)>,
        depth: usize,
        out: &mut Output,
    ) {
        let Some((typed, [cells, other], is_kept)) = typed else {
            return self.text(content, values, out);
        };
        self.integers(typed.coding, is_kept, cells, other, out);
        if let Some((form, step)) = &typed.numbers {
            self.parts[part::HEAD].extend(varint(*step as u64));
            form.write(&mut self.parts[part::HEAD]);
        }
        if !typed.inner.is_empty() {
            let mut cells = vec![0; typed.inner.len()];
            let inner = self.typist.choose(
                content,
                &typed.inner,
                &mut cells,
                depth + 1,
                typed.numbers.is_some(),
            );
            self.column(
                content,
                &typed.inner,
                inner
                    .as_ref()
                    .map(|inner| (inner, [&cells[..], &[]], false)),
                depth + 1,
                out,
            );
        }
    }

    fn text(&mut self, content: &[u8], values: &[Span], out: &mut Output) {
        const MOVE: usize = 32;
        let width = values[0].len as usize;
        let has_one_width = width > 0 && values.iter().all(|value| value.len == values[0].len);
        let end_len = usize::from(!has_one_width);
        let len: usize = values
            .iter()
            .map(|value| value.len as usize + end_len)
            .sum();
        self.parts[part::HEAD].push(flags::TEXT);
        self.number(if has_one_width {
            2 * width + 1
        } else {
            2 * len
        });
        let (room, mut at) = (out.text.spare(len + MOVE + 1), 0);
        for value in values {
            let end = at + value.len as usize;
            if value.len as usize <= MOVE {
                room[at..at + MOVE].copy_from_slice(&padded::<MOVE>(
                    content,
                    value.start as usize,
                    0,
                ));
            } else {
                room[at..end].copy_from_slice(&content[value.range()]);
            }
            room[end] = b'\n';
            at = end + end_len;
        }
        if len < SHORTEST_LONG {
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
            Predictor::Floor(floor) => (0, Some(fold(floor))),
            Predictor::Previous => (1, None),
            Predictor::Trend => (2, None),
            Predictor::Successor => (3, None),
            Predictor::Keyed(column) => (4, Some(column as u64)),
            Predictor::Beside(column) => (5, Some(column as u64)),
        };
        let kind = match coding.spelling {
            Spelling::Difference => flags::NUMBERS,
            Spelling::Index => flags::LIST,
            Spelling::Age => flags::LIST | flags::BY_AGE,
        };
        self.parts[part::HEAD]
            .push(kind | (u8::from(is_kept) * flags::KEPT) | predictor << flags::PREDICTOR_SHIFT);
        self.parts[part::HEAD].extend(argument.into_iter().flat_map(varint));
        let mut writer = std::mem::take(&mut self.series);
        let slots = self.cpu.run(
            #[inline(always)]
            || {
                let (slots, mut codes) = (coding.predictor.slots(cells, other), [0; series::BATCH]);
                self.memory.reset(slots);
                writer.clear();
                for (index, cells) in cells.chunks(series::BATCH).enumerate() {
                    let other = other.get(index * series::BATCH..).unwrap_or_default();
                    coding.predictor.encode(
                        coding.spelling,
                        &mut self.memory,
                        cells,
                        other,
                        &mut codes,
                    );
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
            self.place(stream, MatchPolicy::LongOnly, part::SHORT_SERIES, out);
        }
        self.series = writer;
    }
}

/// Few different bytes, as in hashes or DNA, repeat by chance.
fn match_policy_of(text: &[u8]) -> MatchPolicy {
    const MOST_DIFFERENT: usize = 20;
    let mut is_used = [false; 256];
    text.iter()
        .step_by((text.len() / 512) | 1)
        .for_each(|&byte| is_used[usize::from(byte)] = true);
    match is_used.iter().filter(|&&is_used| is_used).count() {
        ..=MOST_DIFFERENT => MatchPolicy::LongOnly,
        _ => MatchPolicy::AnyLength,
    }
}
