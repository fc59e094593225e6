//! Turns the sheets of a block back into its stretches.

use super::head::{Column, Head};
use super::series::BATCH;
use super::templates::{Hole, Templates};
use super::values::{Arena, Source};
use super::weave::{self, Loom, Want};
use super::{MAX_COLUMNS, MAX_ITEMS, Span, Stretch, gaps, part};
use crate::bits::ByteReader;
use crate::codec::matching::MAX_TEXT;
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;
use std::ops::Range;

/// A sheet that has been found sound.
pub struct Sheet<'a> {
    pub stretch: &'a Stretch,
    /// Where it lies in the text.
    pub range: Range<usize>,
    pub text: &'a [u8],
    pub columns: &'a [Column],
    /// The number of each record's template.
    pub records: &'a [i64],
    templates: &'a Templates,
    values: &'a [Span],
}

impl Sheet<'_> {
    /// The holes of each template, and the fixed bytes after them.
    pub fn templates(&self) -> impl Iterator<Item = (&[Hole], Span)> {
        (self.templates.all.iter()).map(|template| (self.templates.holes(template), template.tail))
    }

    pub fn values(&self, column: &Column) -> &[Span] {
        &self.values[column.place.clone()]
    }
}

pub struct Decoder {
    cpu: Cpu,
    arena: Arena,
    templates: Templates,
    columns: Vec<Column>,
}

/// A column whose values are being woven.
struct Flow {
    source: Source,
    place: Range<usize>,
    unread: usize,
}

impl Flow {
    fn new(column: &Column, source: Source) -> Self {
        Self {
            source,
            place: column.place.clone(),
            unread: column.count - column.place.len(),
        }
    }

    /// Returns where the next values are.
    fn refill(&mut self, cpu: Cpu, arena: &mut Arena) -> Option<Range<usize>> {
        let place = self.place.start..self.place.start + self.unread.min(BATCH);
        self.unread -= Some(place.len()).filter(|&len| len > 0)?;
        self.source.read(cpu, arena, place.clone()).map(|()| place)
    }
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            arena: Arena::default(),
            templates: Templates::default(),
            columns: Vec::new(),
        }
    }

    /// Room for a text of `len` bytes and [`SLACK`], to be filled before [`Self::decode`].
    pub fn text(&mut self, len: usize) -> &mut [u8] {
        self.arena.text.clear();
        // Most sheets print less than this, and then the text need not move.
        self.arena
            .text
            .reserve(len + SLACK + (len / 4).max(64 << 10));
        self.arena.text.advance(len + SLACK);
        &mut self.arena.text
    }

    /// Fills `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(
        &mut self,
        stretches: &[Stretch],
        out: &mut [u8],
        mut witness: Option<impl FnMut(Sheet)>,
    ) -> Result<(), Fault> {
        let len = self.arena.text.len();
        let mut sheet = len - SLACK - stretches.iter().map(Stretch::sheet_len).sum::<usize>();
        let (mut stretches_left, mut copied) = (stretches.iter(), 0);
        for gap in gaps(stretches, out.len() - SLACK) {
            out[gap.clone()].copy_from_slice(&self.arena.text[copied..copied + gap.len()]);
            copied += gap.len();
            let Some(stretch) = stretches_left.next() else {
                break;
            };
            let out = &mut out[stretch.range.start..stretch.range.end + weave::SLACK];
            let records = self
                .decode_sheet(stretch, sheet, witness.is_some(), out)
                .ok_or(Fault::Sheet)?;
            let range = sheet..sheet + stretch.sheet_len();
            sheet = range.end;
            if let Some(witness) = &mut witness {
                witness(Sheet {
                    stretch,
                    range,
                    text: &self.arena.text,
                    columns: &self.columns,
                    records: bytemuck::cast_slice(&self.arena.values[records]),
                    templates: &self.templates,
                    values: &self.arena.values,
                });
            }
            self.arena.text.set_len(len);
        }
        Ok(())
    }

    /// Returns where the records lie among the values.
    fn decode_sheet(
        &mut self,
        stretch: &Stretch,
        start: usize,
        is_eager: bool,
        out: &mut [u8],
    ) -> Option<Range<usize>> {
        let (mut records, mut flows) = self.read_head(stretch, start, is_eager)?;
        let narrowed = |place: Range<usize>| place.start as u32..place.end as u32;
        let mut waiting: Vec<_> = flows
            .iter()
            .map(|flow| narrowed(flow.place.clone()))
            .collect();
        let mut loom = Loom::default();
        loom.records = records.place.clone();
        loop {
            self.arena.text.reserve(weave::SLACK);
            let (text, values) = (self.arena.text.with_spare(), &self.arena.values);
            let want = self.cpu.run(
                #[inline(always)]
                || loom.weave(text, &self.templates, values, &mut waiting, out),
            );
            match want? {
                Want::Column(column) => {
                    waiting[column] = narrowed(flows[column].refill(self.cpu, &mut self.arena)?)
                }
                Want::Records if records.unread == 0 => break,
                Want::Records => loom.records = records.refill(self.cpu, &mut self.arena)?,
            }
        }
        let is_used_up = flows
            .iter()
            .all(|flow| flow.unread == 0 && flow.source.is_used_up());
        (is_used_up && waiting.iter().all(Range::is_empty) && loom.written == stretch.range.len())
            .then_some(records.place)
    }

    /// Returns the records and the columns.
    fn read_head(
        &mut self,
        stretch: &Stretch,
        mut start: usize,
        is_eager: bool,
    ) -> Option<(Flow, Vec<Flow>)> {
        let parts = stretch.parts.map(|len| {
            start += len;
            start - len..start
        });
        let bytes = self.arena.text[parts[part::HEAD].clone()].to_vec();
        let mut input = ByteReader::new(&bytes);
        let count = input.count(MAX_COLUMNS.min(bytes.len()))?;
        self.columns.clear();
        self.columns.resize(count, Column::default());
        self.arena.values.clear();
        self.arena.kept.clear();
        (self.arena.allowance, self.arena.unprinted) = (stretch.range.len(), stretch.range.len());
        let mut head = Head {
            cpu: self.cpu,
            shortest_long: input.count(MAX_TEXT)?,
            input,
            arena: &mut self.arena,
            parts,
            items: MAX_ITEMS,
            is_eager,
            columns: &mut self.columns,
        };
        let stream = head.counted_stream(part::SHORT_TEXTS)?;
        self.templates
            .read(&head.arena.text, stream, count, MAX_ITEMS)?;
        head.items = MAX_ITEMS.checked_sub(self.templates.items())?;
        let records = head
            .read_records()
            .map(|(column, source)| Flow::new(&column, source))?;
        let mut flows: Vec<Option<Flow>> = std::iter::repeat_with(|| None).take(count).collect();
        for _ in 0..count {
            let (number, values) = (head.input.count(count - 1)?, head.input.count(MAX_ITEMS)?);
            let (column, source) =
                head.read_column(Some(values).filter(|&values| values > 0)?, 1)?;
            flows[number] = Some(Flow::new(&column, source));
            head.columns[number] = column;
        }
        Some((
            records,
            flows
                .into_iter()
                .collect::<Option<_>>()
                .filter(|_| head.is_used_up())?,
        ))
    }
}
