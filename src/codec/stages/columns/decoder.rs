//! Decodes the row groups of a block back into its regions of text.

use super::assembler::{self, Refill, RowAssembler};
use super::header::{ColumnHeader, HeaderReader};
use super::runs::NO_VALUE;
use super::series::BATCH;
use super::templates::{Hole, Templates};
use super::values::{Arena, ValueSource};
use super::{ColumnRegion, MAX_COLUMNS, MAX_ITEMS, Span, part};
use crate::bits::ByteReader;
use crate::codec::matching::MAX_TEXT;
use crate::codec::{Fault, SLACK};
use crate::platform::{Buffer, Cpu};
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

    /// Returns whether all batches were sound, and were taken.
    fn for_each_batch(
        &mut self,
        cpu: Cpu,
        arena: &mut Arena,
        mut take: impl FnMut(&mut Arena, Range<usize>) -> Option<()>,
    ) -> bool {
        let mut batch = Some(self.place.clone());
        while batch.and_then(|batch| take(arena, batch)).is_some() {
            if self.unread == 0 {
                return self.source.is_used_up();
            }
            batch = self.refill(cpu, arena);
        }
        false
    }

    /// Decodes the next batch, and returns its range of the arena's values.
    fn refill(&mut self, cpu: Cpu, arena: &mut Arena) -> Option<Range<usize>> {
        let place = self.place.start..self.place.start + self.unread.min(BATCH);
        self.unread -= Some(place.len()).filter(|&len| len > 0)?;
        self.source.read(cpu, arena, place.clone()).map(|()| place)
    }
}

/// Makes room in `text` for `len` bytes and [`SLACK`].
pub fn new_text(text: &mut Buffer, len: usize) -> &mut [u8] {
    text.clear();
    // Printed numbers are appended to the text. This much room spares most row groups a
    // reallocation.
    text.reserve(len + SLACK + (len / 4).max(64 << 10));
    text.advance(len + SLACK);
    text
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

    /// Fills the `regions` of `out`, which is as long as the content plus [`SLACK`]. Their row groups
    /// lie from `start` on in `text`, which comes from [`new_text`].
    pub fn decode(
        &mut self,
        regions: &[ColumnRegion],
        text: &mut Buffer,
        start: usize,
        out: &mut [u8],
        observer: Option<impl FnMut(DecodedRowGroup)>,
    ) -> Result<(), Fault> {
        std::mem::swap(text, &mut self.arena.text);
        let decoded = self.decode_regions(regions, start, out, observer);
        std::mem::swap(text, &mut self.arena.text);
        decoded
    }

    fn decode_regions(
        &mut self,
        regions: &[ColumnRegion],
        mut row_group: usize,
        out: &mut [u8],
        mut observer: Option<impl FnMut(DecodedRowGroup)>,
    ) -> Result<(), Fault> {
        let len = self.arena.text.len();
        for region in regions {
            let out = &mut out[region.range.start..region.range.end + assembler::SLACK];
            // The assembler copies in whole vectors, and so writes past the region's end.
            let after: [u8; assembler::SLACK] = *out.last_chunk().expect("there is room");
            let records = self
                .decode_row_group(region, row_group, observer.is_some(), out)
                .ok_or(Fault::RowGroup)?;
            *out.last_chunk_mut().expect("there is room") = after;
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
        if let [column] = &mut cursors[..]
            && self.templates.has_no_fixed_bytes()
        {
            return self
                .concatenate(&mut records, column, out)
                .then_some(records.place);
        }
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
            match assembler.assemble(self.cpu, text, &self.templates, values, &mut waiting, out)? {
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

    /// Assembles a row group that is nothing but the values of its one column, as an array is.
    /// Returns whether it was sound.
    fn concatenate(
        &mut self,
        records: &mut ColumnCursor,
        column: &mut ColumnCursor,
        out: &mut [u8],
    ) -> bool {
        let (cpu, arena, templates) = (self.cpu, &mut self.arena, &self.templates);
        let (count, mut holes, mut written) = (column.place.len() + column.unread, 0usize, 0);
        let is_sound = records.for_each_batch(cpu, arena, |arena, batch| {
            arena.values[batch].iter().try_for_each(|&number| {
                holes = holes.checked_add(templates.get(number)?.holes.len())?;
                Some(())
            })
        });
        let is_sound = is_sound
            && holes == count
            && column.for_each_batch(cpu, arena, |arena, batch| {
                arena.text.reserve(assembler::SLACK);
                written = assembler::concatenate(
                    arena.text.with_spare(),
                    &arena.values[batch],
                    out,
                    written,
                )?;
                Some(())
            });
        is_sound && written + assembler::SLACK == out.len()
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
        self.arena.values.push(NO_VALUE);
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
            table_budget: Some(region.range.len()),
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
