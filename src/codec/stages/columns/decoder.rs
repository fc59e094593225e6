//! Turns the row groups of a block back into its regions.

use super::head::{Column, Head};
use super::series::BATCH;
use super::templates::{Hole, Templates};
use super::values::{Arena, Source};
use super::weave::{self, Loom, Want};
use super::{MAX_COLUMNS, MAX_ITEMS, Region, Span, gaps, part};
use crate::bits::ByteReader;
use crate::codec::matching::MAX_TEXT;
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;
use std::ops::Range;

/// A row group that has been found sound.
pub struct RowGroup<'a> {
    pub region: &'a Region,
    /// Where it lies in the text.
    pub range: Range<usize>,
    pub text: &'a [u8],
    pub columns: &'a [Column],
    /// The number of each record's template.
    pub records: &'a [i64],
    templates: &'a Templates,
    values: &'a [Span],
}

impl RowGroup<'_> {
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
        // Most row groups print less than this, and then the text need not move.
        self.arena
            .text
            .reserve(len + SLACK + (len / 4).max(64 << 10));
        self.arena.text.advance(len + SLACK);
        &mut self.arena.text
    }

    /// Fills `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(
        &mut self,
        regions: &[Region],
        out: &mut [u8],
        mut observer: Option<impl FnMut(RowGroup)>,
    ) -> Result<(), Fault> {
        let len = self.arena.text.len();
        let mut row_group = len - SLACK - regions.iter().map(Region::row_group_len).sum::<usize>();
        let (mut regions_left, mut copied) = (regions.iter(), 0);
        for gap in gaps(regions, out.len() - SLACK) {
            out[gap.clone()].copy_from_slice(&self.arena.text[copied..copied + gap.len()]);
            copied += gap.len();
            let Some(region) = regions_left.next() else {
                break;
            };
            let out = &mut out[region.range.start..region.range.end + weave::SLACK];
            let records = self
                .decode_row_group(region, row_group, observer.is_some(), out)
                .ok_or(Fault::RowGroup)?;
            let range = row_group..row_group + region.row_group_len();
            row_group = range.end;
            if let Some(observer) = &mut observer {
                observer(RowGroup {
                    region,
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
    fn decode_row_group(
        &mut self,
        region: &Region,
        start: usize,
        is_eager: bool,
        out: &mut [u8],
    ) -> Option<Range<usize>> {
        let (mut records, mut flows) = self.read_head(region, start, is_eager)?;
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
        (is_used_up && waiting.iter().all(Range::is_empty) && loom.written == region.range.len())
            .then_some(records.place)
    }

    /// Returns the records and the columns.
    fn read_head(
        &mut self,
        region: &Region,
        mut start: usize,
        is_eager: bool,
    ) -> Option<(Flow, Vec<Flow>)> {
        let parts = region.parts.map(|len| {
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
        (self.arena.allowance, self.arena.unprinted) = (region.range.len(), region.range.len());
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
