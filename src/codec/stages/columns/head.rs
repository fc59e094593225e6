//! Reads the head of a row group, which describes its columns.
//!
//! `None` from any function here means that the row group is damaged.

use super::form::Form;
use super::predictor::{MOST_SLOTS, Memory, Predictor, Spelling};
use super::series::{self, BATCH};
use super::values::{Arena, Integers, Numbers, Source};
use super::{MAX_COLUMNS, MAX_DEPTH, MAX_ITEMS, flags, part};
use crate::bits::{ByteReader, unfold};
use crate::codec::matching::MAX_TEXT;
use crate::platform::{Cpu, simd};
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub enum Kind {
    #[default]
    Text,
    List,
    Numbers(Form),
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub kind: Kind,
    pub predictor: Option<Predictor>,
    /// The entries of a list, or the values that are no numbers.
    pub inner: Option<Box<Column>>,
    /// Where its streams lie in the text, without those of the inner column.
    pub streams: Vec<Range<usize>>,
    pub count: usize,
    /// Where its values lie in the arena: all of them, or room for a batch.
    pub(super) place: Range<usize>,
    /// Where its integers are kept.
    kept: Option<usize>,
}

pub struct Head<'a> {
    pub cpu: Cpu,
    pub input: ByteReader<'a>,
    pub arena: &'a mut Arena,
    /// What is left of each part.
    pub parts: [Range<usize>; part::COUNT],
    pub shortest_long: usize,
    /// How many more values, records, templates and holes there may be.
    pub items: usize,
    /// Whether all values are read at once, to be looked at afterwards.
    pub is_eager: bool,
    pub columns: &'a mut Vec<Column>,
}

impl Head<'_> {
    fn stream(&mut self, len: usize, short_part: usize) -> Option<Range<usize>> {
        let part = &mut self.parts[if len < self.shortest_long {
            short_part
        } else {
            part::LONG_STREAMS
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
        self.parts[..part::HEAD].iter().all(Range::is_empty) && self.input.rest().is_empty()
    }

    /// Every value takes a byte of a stream, so nothing is allocated that the row group does not vouch for.
    fn begin(&mut self, count: usize) -> Option<Column> {
        self.items = self.items.checked_sub(count)?;
        Some(Column {
            count,
            ..Column::default()
        })
    }

    /// Gives the column its place, and reads its first values, or all of them.
    fn start(&mut self, column: &mut Column, source: &mut Source, at_once: bool) -> Option<()> {
        column.place = self.arena.claim(if at_once { column.count } else { BATCH });
        source.read(self.cpu, self.arena, column.place.clone())?;
        (!at_once || source.is_used_up()).then_some(())
    }

    pub fn read_records(&mut self) -> Option<(Column, Source)> {
        let (count, flags) = (self.input.count(MAX_ITEMS)?, self.input.byte()?);
        let mut column = self
            .begin(count)
            .filter(|_| flags & flags::KIND == flags::LIST)?;
        let mut source = Source::Records(self.read_integers(flags, &mut column)?);
        self.start(&mut column, &mut source, self.is_eager || count <= BATCH)?;
        Some((column, source))
    }

    pub fn read_column(&mut self, count: usize, depth: usize) -> Option<(Column, Source)> {
        let flags = self.input.byte().filter(|_| depth <= MAX_DEPTH)?;
        let (mut column, at_once) = (
            self.begin(count)?,
            self.is_eager || depth > 1 || count <= BATCH,
        );
        let mut source = match flags {
            flags::TEXT => self.read_text(&mut column)?,
            _ => self.read_typed(flags, &mut column, depth, at_once)?,
        };
        self.start(&mut column, &mut source, at_once)?;
        Some((column, source))
    }

    fn read_text(&mut self, column: &mut Column) -> Option<Source> {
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
            Source::OneWidth {
                next: stream.start,
                width: size,
            }
        } else {
            Source::Lines(stream)
        })
    }

    fn read_typed(
        &mut self,
        flags: u8,
        column: &mut Column,
        depth: usize,
        at_once: bool,
    ) -> Option<Source> {
        let integers = self.read_integers(flags, column)?;
        let mut step = 1;
        column.kind = match flags & (flags::KIND | flags::BY_AGE) {
            flags::NUMBERS => {
                step = i64::try_from(self.input.varint()?)
                    .ok()
                    .filter(|&step| step > 0)?;
                Kind::Numbers(Form::read(&mut self.input)?)
            }
            kind if kind & flags::KIND == flags::LIST => Kind::List,
            _ => return None,
        };
        let firsts = &self.arena.text[column.streams[0].clone()];
        let escapes = self.cpu.run(
            #[inline(always)]
            || simd::count(firsts, |first| first == 0),
        );
        if escapes > 0 {
            column.inner = Some(Box::new(self.read_column(escapes, depth + 1)?.0));
        }
        let inner = column
            .inner
            .as_ref()
            .map_or(0..0, |inner| inner.place.clone());
        Some(match &column.kind {
            Kind::Numbers(form) => {
                let numbers = Numbers::new(
                    self.cpu,
                    form,
                    step,
                    column.count,
                    inner,
                    at_once,
                    self.arena,
                );
                Source::Numbers(integers, Box::new(numbers))
            }
            _ => Source::List {
                indices: integers,
                entries: inner,
            },
        })
    }

    fn read_integers(&mut self, flags: u8, column: &mut Column) -> Option<Integers> {
        let predictor = match flags >> flags::PREDICTOR_SHIFT {
            0 => Predictor::Floor(unfold(self.input.varint()?)),
            1 => Predictor::Previous,
            2 => Predictor::Trend,
            3 => Predictor::Successor,
            4 => Predictor::Keyed(self.input.count(MAX_COLUMNS)?),
            5 => Predictor::Beside(self.input.count(MAX_COLUMNS)?),
            _ => return None,
        };
        let other = match predictor.other_column() {
            Some(number) => {
                self.columns
                    .get(number)
                    .filter(|other| other.count == column.count)?
                    .kept?
            }
            None => 0,
        };
        let mut memory = Memory::default();
        if predictor.has_table() {
            let slots = 1 << self.input.count(MOST_SLOTS.ilog2() as usize)?;
            memory.reset(Some(slots).filter(|&slots| slots <= 4 * column.count)?);
        }
        let spelling = match (flags & flags::KIND, flags & flags::BY_AGE) {
            (flags::NUMBERS, _) => Spelling::Difference,
            (_, 0) => Spelling::Index,
            _ => Spelling::Age,
        };
        let streams = [
            self.stream(column.count, part::SHORT_SERIES)
                .filter(|it| !it.is_empty())?,
            self.counted_stream(part::SHORT_SERIES)?,
            self.counted_stream(part::SHORT_SERIES)?,
        ];
        (column.predictor, column.streams) = (Some(predictor), streams.to_vec());
        let codes = series::Reader::new(streams);
        let mut integers = Integers {
            codes: codes.clone(),
            predictor,
            spelling,
            memory,
            other,
            kept: None,
        };
        if flags & flags::KEPT != 0 {
            let Arena { text, kept, .. } = self.arena;
            column.kept = Some(kept.len());
            self.cpu.run(
                #[inline(always)]
                || {
                    let mut batch = [0; BATCH];
                    for start in (0..column.count).step_by(BATCH) {
                        let batch = &mut batch[..BATCH.min(column.count - start)];
                        integers.read(text, kept, batch)?;
                        kept.extend_from_slice(batch);
                    }
                    Some(())
                },
            )?;
            (integers.codes, integers.kept) = (codes, column.kept);
        }
        Some(integers)
    }
}
