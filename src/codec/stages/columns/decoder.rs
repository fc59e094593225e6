//! Decodes the row groups of a block back into its regions of text.

use super::assembler::{self, Refill, RowAssembler};
use super::header::{ColumnHeader, HeaderReader};
use super::series::BATCH;
use super::templates::{Hole, Templates};
use super::values::{Arena, ValueSource};
use super::{ColumnRegion, MAX_COLUMNS, MAX_ITEMS, Span, gaps, part};
use crate::bits::ByteReader;
use crate::codec::matching::MAX_TEXT;
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;
use std::ops::Range;

/// A validated row group with all its values, as an observer sees it.
pub struct DecodedRowGroup<'a> {
    pub region: &'a ColumnRegion,
    /// Where it lies in the text.
    pub range: Range<usize>,
    pub text: &'a [u8],
    pub columns: &'a [ColumnHeader],
    /// The number of each record's template.
    pub records: &'a [i64],
    templates: &'a Templates,
    values: &'a [Span],
}

impl DecodedRowGroup<'_> {
    /// The holes of each template, and the fixed bytes after them.
    pub fn templates(&self) -> impl Iterator<Item = (&[Hole], Span)> {
        (self.templates.all.iter()).map(|template| (self.templates.holes(template), template.tail))
    }

    pub fn values(&self, column: &ColumnHeader) -> &[Span] {
        &self.values[column.place.clone()]
    }
}

pub struct Decoder {
    cpu: Cpu,
    arena: Arena,
    templates: Templates,
    columns: Vec<ColumnHeader>,
}

/// A column that is being decoded one batch at a time.
struct ColumnCursor {
    source: ValueSource,
    place: Range<usize>,
    unread: usize,
}

impl ColumnCursor {
    fn new(column: &ColumnHeader, source: ValueSource) -> Self {
        Self {
            source,
            place: column.place.clone(),
            unread: column.count - column.place.len(),
        }
    }

    /// Decodes the next batch, and returns its range of the arena's values.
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
        // Printed numbers are appended to the text. This much room spares most row groups a
        // reallocation.
        self.arena
            .text
            .reserve(len + SLACK + (len / 4).max(64 << 10));
        self.arena.text.advance(len + SLACK);
        &mut self.arena.text
    }

    /// Fills `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(
        &mut self,
        regions: &[ColumnRegion],
        out: &mut [u8],
        mut observer: Option<impl FnMut(DecodedRowGroup)>,
    ) -> Result<(), Fault> {
        let len = self.arena.text.len();
        let mut row_group = len
            - SLACK
            - regions
                .iter()
                .map(ColumnRegion::row_group_len)
                .sum::<usize>();
        let (mut regions_left, mut copied) = (regions.iter(), 0);
        for gap in gaps(regions, out.len() - SLACK) {
            out[gap.clone()].copy_from_slice(&self.arena.text[copied..copied + gap.len()]);
            copied += gap.len();
            let Some(region) = regions_left.next() else {
                break;
            };
            let out = &mut out[region.range.start..region.range.end + assembler::SLACK];
            let records = self
                .decode_row_group(region, row_group, observer.is_some(), out)
                .ok_or(Fault::RowGroup)?;
            let range = row_group..row_group + region.row_group_len();
            row_group = range.end;
            if let Some(observer) = &mut observer {
                observer(DecodedRowGroup {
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

    /// Returns the range of the arena's values that holds the records' template numbers.
    fn decode_row_group(
        &mut self,
        region: &ColumnRegion,
        start: usize,
        is_eager: bool,
        out: &mut [u8],
    ) -> Option<Range<usize>> {
        let (mut records, mut cursors) = self.read_header(region, start, is_eager)?;
        let narrowed = |place: Range<usize>| place.start as u32..place.end as u32;
        let mut waiting: Vec<_> = cursors
            .iter()
            .map(|cursor| narrowed(cursor.place.clone()))
            .collect();
        let mut assembler = RowAssembler::default();
        assembler.records = records.place.clone();
        loop {
            self.arena.text.reserve(assembler::SLACK);
            let (text, values) = (self.arena.text.with_spare(), &self.arena.values);
            let refill = self.cpu.run(
                #[inline(always)]
                || assembler.assemble(text, &self.templates, values, &mut waiting, out),
            );
            match refill? {
                Refill::Column(column) => {
                    waiting[column] = narrowed(cursors[column].refill(self.cpu, &mut self.arena)?)
                }
                Refill::Records if records.unread == 0 => break,
                Refill::Records => assembler.records = records.refill(self.cpu, &mut self.arena)?,
            }
        }
        let is_used_up = cursors
            .iter()
            .all(|cursor| cursor.unread == 0 && cursor.source.is_used_up());
        (is_used_up
            && waiting.iter().all(Range::is_empty)
            && assembler.written == region.range.len())
        .then_some(records.place)
    }

    /// Returns cursors for the records' template numbers and for the columns.
    fn read_header(
        &mut self,
        region: &ColumnRegion,
        mut start: usize,
        is_eager: bool,
    ) -> Option<(ColumnCursor, Vec<ColumnCursor>)> {
        let parts = region.parts.map(|len| {
            start += len;
            start - len..start
        });
        let bytes = self.arena.text[parts[part::HEADER].clone()].to_vec();
        let mut input = ByteReader::new(&bytes);
        let count = input.count(MAX_COLUMNS.min(bytes.len()))?;
        self.columns.clear();
        self.columns.resize(count, ColumnHeader::default());
        self.arena.values.clear();
        self.arena.kept.clear();
        (self.arena.cache_budget, self.arena.print_budget) =
            (region.range.len(), region.range.len());
        let mut header = HeaderReader {
            cpu: self.cpu,
            min_long_stream: input.count(MAX_TEXT)?,
            input,
            arena: &mut self.arena,
            parts,
            items: MAX_ITEMS,
            is_eager,
            columns: &mut self.columns,
        };
        let stream = header.counted_stream(part::SHORT_TEXTS)?;
        self.templates
            .read(&header.arena.text, stream, count, MAX_ITEMS)?;
        header.items = MAX_ITEMS.checked_sub(self.templates.items())?;
        let records = header
            .read_records()
            .map(|(column, source)| ColumnCursor::new(&column, source))?;
        let mut cursors: Vec<Option<ColumnCursor>> =
            std::iter::repeat_with(|| None).take(count).collect();
        for _ in 0..count {
            let (number, values) = (
                header.input.count(count - 1)?,
                header.input.count(MAX_ITEMS)?,
            );
            let (column, source) =
                header.read_column(Some(values).filter(|&values| values > 0)?, 1)?;
            cursors[number] = Some(ColumnCursor::new(&column, source));
            header.columns[number] = column;
        }
        let cursors = cursors.into_iter().collect::<Option<_>>()?;
        header.is_used_up().then_some((records, cursors))
    }
}
