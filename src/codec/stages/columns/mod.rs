//! Text with fields, stored column by column.
//!
//! A region is a series of records. Each names a template: fixed bytes with holes, where each hole takes the
//! next value of a column. The templates and columns of a region make its row group. The next stage gets the
//! block's other bytes, and then the row groups.
//!
//! Only [`scan`] knows of tables, JSON, logs and reads; it can change without a change of format.

mod decoder;
mod encoder;
mod form;
mod head;
mod interner;
mod predictor;
mod scan;
mod templates;
mod typing;
mod values;
mod weave;

pub use decoder::{Decoder, RowGroup};
pub use encoder::{ColumnParams, Encoder, Output};
pub use form::{Form, Radix};
pub use head::{Column, Kind};
pub use predictor::Predictor;
pub use scan::{Dialect, Run, find_runs};
pub use templates::Hole;

use super::series;
use crate::bits::{ByteReader, varint};
use crate::codec::Fault;
use crate::platform::Buffer;
use crate::platform::simd::padded;
use std::ops::Range;

pub const MAX_REGIONS: usize = 4096;
const MAX_COLUMNS: usize = 4096;
/// The most values, records, templates and holes of one row group together.
const MAX_ITEMS: usize = 1 << 22;
/// The most columns inside one another.
const MAX_DEPTH: usize = 4;

/// The bits of a column's first byte.
mod flags {
    pub const KIND: u8 = 3;
    pub const TEXT: u8 = 0;
    pub const LIST: u8 = 1;
    pub const NUMBERS: u8 = 2;
    /// Later columns are predicted from its integers.
    pub const KEPT: u8 = 4;
    /// A list's entries are counted back from the newest.
    pub const BY_AGE: u8 = 8;
    pub const PREDICTOR_SHIFT: u32 = 4;
}

/// The parts of a row group, in order. Short streams stand with their like, since they share an entropy code.
mod part {
    pub const LONG_STREAMS: usize = 0;
    pub const SHORT_TEXTS: usize = 1;
    pub const SHORT_SERIES: usize = 2;
    pub const HEAD: usize = 3;
    pub const COUNT: usize = 4;
}

/// Some bytes of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(8))]
pub struct Span {
    start: u32,
    len: u32,
}

impl Span {
    #[inline(always)]
    fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            len: (end - start) as u32,
        }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// In the content.
    pub range: Range<usize>,
    parts: [usize; part::COUNT],
}

impl Region {
    pub fn row_group_len(&self) -> usize {
        self.parts.iter().sum()
    }
}

/// The bytes of the content that no region covers, in order.
pub fn gaps(regions: &[Region], content_len: usize) -> impl Iterator<Item = Range<usize>> {
    super::gaps(regions.iter().map(|it| it.range.clone()), content_len)
}

/// The length of the text that goes on to the next stage.
pub fn text_len(regions: &[Region], content_len: usize) -> usize {
    let saved = regions.iter().map(|it| it.range.len() - it.row_group_len());
    content_len - saved.sum::<usize>()
}

pub fn write_list(regions: &[Region], out: &mut Buffer) {
    out.extend(varint(regions.len() as u64));
    for (Region { range, parts }, gap) in regions.iter().zip(gaps(regions, 0)) {
        let numbers = [gap.len(), range.len()].into_iter().chain(*parts);
        out.extend(numbers.flat_map(|number| varint(number as u64)));
    }
}

pub fn read_list(input: &mut ByteReader, content_len: usize) -> Result<Vec<Region>, Fault> {
    let (count, mut end) = (input.count(MAX_REGIONS).ok_or(Fault::Field)?, 0);
    let read = |_| {
        let start = end + input.count(content_len - end)?;
        end = start + input.count(content_len - start)?;
        let (mut parts, mut room) = ([0; part::COUNT], end - start);
        for part in &mut parts {
            *part = input.count(room)?;
            room -= *part;
        }
        Some(Region {
            range: start..end,
            parts,
        })
    };
    (0..count)
        .map(read)
        .collect::<Option<_>>()
        .ok_or(Fault::Field)
}
