//! Reads the header of a row group, which describes its columns.
//!
//! `None` from any function here means that the row group is damaged.

use super::number_format::NumberFormat;
use super::numbers::NumberReader;
use super::predictor::{CodeKind, MAX_SLOTS, Predictor, PredictorState};
use super::series::{self, BATCH};
use super::values::{Arena, IntegerReader, ValueSource};
use super::{MAX_COLUMNS, MAX_DEPTH, MAX_ITEMS, flags, part};
use crate::bits::{ByteReader, unzigzag};
use crate::codec::matching::MAX_TEXT;
use crate::platform::{Cpu, hot_loop, simd};
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub enum Encoding {
    #[default]
    Text,
    Dictionary,
    Numbers(NumberFormat),
}

#[derive(Clone, Debug, Default)]
pub struct ColumnHeader {
    pub encoding: Encoding,
    pub predictor: Option<Predictor>,
    /// The entries of a dictionary, or the values that do not fit the number format.
    pub inner: Option<Box<ColumnHeader>>,
    /// The values of a [`NumberFormat::Table`].
    pub table: Option<Box<ColumnHeader>>,
    /// Where its streams lie in the text, without those of the inner columns.
    pub streams: Vec<Range<usize>>,
    pub count: usize,
    /// Where its values lie in the arena: all of them, or room for a batch.
    pub(super) place: Range<usize>,
    /// Where its integers start in [`Arena::kept`], if they predict another column.
    kept: Option<usize>,
}

/// Where the values of an inner column lie in the arena.
pub fn place_of(inner: &Option<Box<ColumnHeader>>) -> Range<usize> {
    inner.as_ref().map_or(0..0, |inner| inner.place.clone())
}

pub struct HeaderReader<'a> {
    pub cpu: Cpu,
    pub input: ByteReader<'a>,
    pub arena: &'a mut Arena,
    /// The unread range of each part.
    pub parts: [Range<usize>; part::COUNT],
    pub min_long_stream: usize,
    /// How many more values, records, templates and holes there may be.
    pub items: usize,
    /// How many more bytes may be printed for tables, whose values need not appear in the region.
    /// While a table is read, this stands in for the arena's budget.
    pub table_budget: Option<usize>,
    /// Whether all values are decoded at once, for an observer, instead of in batches.
    pub is_eager: bool,
    pub columns: &'a mut Vec<ColumnHeader>,
}

impl HeaderReader<'_> {
    fn stream(&mut self, len: usize, short_part: usize) -> Option<Range<usize>> {
        let is_long = len >= self.min_long_stream;
        let part = &mut self.parts[if is_long {
            part::LONG_STREAMS
        } else {
            short_part
        }];
        (len <= part.len()).then(|| {
            part.start += len;
            part.start - len..part.start
        })
    }

    pub fn counted_stream(&mut self, short_part: usize) -> Option<Range<usize>> {
        let len = self.input.count(MAX_TEXT)?;
        self.stream(len, short_part)
    }

    pub fn is_used_up(&self) -> bool {
        self.parts[..part::HEADER].iter().all(Range::is_empty) && self.input.rest().is_empty()
    }

    /// Counts the values against the limit. Memory for them is allocated only after their stream
    /// has been found, which has at least a byte for each.
    fn begin(&mut self, count: usize) -> Option<ColumnHeader> {
        self.items = self.items.checked_sub(count)?;
        Some(ColumnHeader {
            count,
            ..ColumnHeader::default()
        })
    }

    /// Allocates the column's room in the arena, and decodes its first batch, or all values if
    /// `at_once`.
    fn start(
        &mut self,
        column: &mut ColumnHeader,
        source: &mut ValueSource,
        at_once: bool,
    ) -> Option<()> {
        column.place = self.arena.claim(if at_once { column.count } else { BATCH });
        source.read(self.cpu, self.arena, column.place.clone())?;
        (!at_once || source.is_used_up()).then_some(())
    }

    pub fn read_records(&mut self) -> Option<(ColumnHeader, ValueSource)> {
        let (count, flags) = (self.input.count(MAX_ITEMS)?, self.input.byte()?);
        let mut column = self
            .begin(count)
            .filter(|_| flags & flags::KIND == flags::DICTIONARY)?;
        let mut source = ValueSource::Records(self.read_integers(flags, &mut column)?);
        self.start(&mut column, &mut source, self.is_eager || count <= BATCH)?;
        Some((column, source))
    }

    pub fn read_column(
        &mut self,
        count: usize,
        depth: usize,
    ) -> Option<(ColumnHeader, ValueSource)> {
        let flags = self.input.byte().filter(|_| depth <= MAX_DEPTH)?;
        let mut column = self.begin(count)?;
        let at_once = self.is_eager || depth > 1 || count <= BATCH;
        let mut source = match flags {
            flags::TEXT => self.read_text(&mut column)?,
            _ => self.read_integer_column(flags, &mut column, depth, at_once)?,
        };
        self.start(&mut column, &mut source, at_once)?;
        Some((column, source))
    }

    fn read_text(&mut self, column: &mut ColumnHeader) -> Option<ValueSource> {
        let number = self.input.count(2 * MAX_TEXT + 1)?;
        let (size, has_one_width) = (number / 2, number % 2 == 1);
        let len = if has_one_width {
            size.checked_mul(column.count)?
        } else {
            size
        };
        let stream = self
            .stream(len, part::SHORT_TEXTS)
            .filter(|_| len >= column.count)?;
        column.streams.push(stream.clone());
        Some(if has_one_width {
            ValueSource::OneWidth {
                next: stream.start,
                width: size,
            }
        } else {
            ValueSource::Lines(stream)
        })
    }

    fn read_integer_column(
        &mut self,
        flags: u8,
        column: &mut ColumnHeader,
        depth: usize,
        at_once: bool,
    ) -> Option<ValueSource> {
        let integers = self.read_integers(flags, column)?;
        if flags & (flags::KIND | flags::BY_AGE) == flags::COUNTED_TEXT {
            let bytes = self.counted_stream(part::SHORT_TEXTS)?;
            column.streams.push(bytes.clone());
            return Some(ValueSource::Counted(integers, bytes));
        }
        let mut step = 1;
        column.encoding = match flags & (flags::KIND | flags::BY_AGE) {
            flags::NUMBERS => {
                step = i64::try_from(self.input.varint()?)
                    .ok()
                    .filter(|&step| step > 0)?;
                Encoding::Numbers(NumberFormat::read(&mut self.input)?)
            }
            kind if kind & flags::KIND == flags::DICTIONARY => Encoding::Dictionary,
            _ => return None,
        };
        if let Encoding::Numbers(NumberFormat::Table(len)) = column.encoding {
            let len = Some(len).filter(|&len| step == 1 && len <= column.count)?;
            column.table = Some(Box::new(self.read_table(len, depth + 1)?));
        }
        let firsts = &self.arena.text[column.streams[0].clone()];
        let escapes = hot_loop!(self.cpu, || simd::count(firsts, |first| first == 0));
        if escapes > 0 {
            column.inner = Some(Box::new(self.read_column(escapes, depth + 1)?.0));
        }
        Some(match &column.encoding {
            Encoding::Numbers(format) => {
                let numbers = NumberReader::new(format, step, column, at_once, self.arena);
                ValueSource::Numbers(integers, Box::new(numbers))
            }
            _ => ValueSource::Dictionary {
                indices: integers,
                entries: place_of(&column.inner),
            },
        })
    }

    fn read_table(&mut self, count: usize, depth: usize) -> Option<ColumnHeader> {
        let Some(budget) = self.table_budget.take() else {
            return Some(self.read_column(count, depth)?.0);
        };
        let outer = std::mem::replace(&mut self.arena.print_budget, budget);
        let (table, _) = self.read_column(count, depth)?;
        self.table_budget = Some(std::mem::replace(&mut self.arena.print_budget, outer));
        Some(table)
    }

    fn read_integers(&mut self, flags: u8, column: &mut ColumnHeader) -> Option<IntegerReader> {
        let predictor = match flags >> flags::PREDICTOR_SHIFT {
            0 => Predictor::FrameOfReference(unzigzag(self.input.varint()?)),
            1 => Predictor::Previous,
            2 => Predictor::Trend,
            3 => Predictor::Successor,
            4 => Predictor::Keyed(self.input.count(MAX_COLUMNS)?),
            5 => Predictor::Beside(self.input.count(MAX_COLUMNS)?),
            _ => return None,
        };
        let other = match predictor.other_column() {
            Some(number) => {
                let other = self.columns.get(number)?;
                other.kept.filter(|_| other.count == column.count)?
            }
            None => 0,
        };
        let mut state = PredictorState::default();
        if predictor.has_table() {
            let slots = 1 << self.input.count(MAX_SLOTS.ilog2() as usize)?;
            state.reset(Some(slots).filter(|&slots| slots <= 4 * column.count)?);
        }
        let code_kind = match (flags & flags::KIND, flags & flags::BY_AGE) {
            (flags::NUMBERS | flags::COUNTED_TEXT, _) => CodeKind::Difference,
            (_, 0) => CodeKind::Index,
            _ => CodeKind::Age,
        };
        let streams = [
            self.stream(column.count, part::SHORT_SERIES)
                .filter(|it| !it.is_empty())?,
            self.counted_stream(part::SHORT_SERIES)?,
            self.counted_stream(part::SHORT_SERIES)?,
        ];
        (column.predictor, column.streams) = (Some(predictor), streams.to_vec());
        let codes = series::Reader::new(streams);
        let mut integers = IntegerReader {
            codes: codes.clone(),
            predictor,
            code_kind,
            state,
            other,
            kept: None,
        };
        if flags & flags::KEPT != 0 {
            let Arena { text, kept, .. } = self.arena;
            column.kept = Some(kept.len());
            kept.reserve(column.count);
            hot_loop!(self.cpu, |cpu| {
                let mut batch = [0; BATCH];
                for start in (0..column.count).step_by(BATCH) {
                    let batch = &mut batch[..BATCH.min(column.count - start)];
                    integers.read(cpu, text, kept, batch)?;
                    kept.extend_from_slice(batch);
                }
                Some(())
            })?;
            (integers.codes, integers.kept) = (codes, column.kept);
        }
        Some(integers)
    }
}
