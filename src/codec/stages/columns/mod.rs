//! Columnar storage for records with fields: row groups as in Parquet, with templates as in log
//! compressors.
//!
//! A region of text is a sequence of records. Each record names a template: fixed bytes with holes,
//! where each hole takes the next value of a column. The templates and columns of a region make its
//! row group. LZ77 gets the bytes outside all regions, followed by the row groups.
//!
//! Only [`scan`] knows about tables, JSON, logs or database pages, so it can change without a change of
//! format.

mod assembler;
mod binary_format;
mod decoder;
mod digit_format;
mod encoder;
mod header;
mod inference;
mod interner;
mod number_format;
mod numbers;
mod output;
mod predictor;
mod runs;
mod scan;
mod templates;
mod values;
mod wild_copy;
mod writer;

pub use binary_format::BinaryKind;
pub use decoder::{DecodedRowGroup, Decoder, new_text};
pub use digit_format::Radix;
pub use encoder::{ColumnParams, Encoder};
pub use header::{ColumnHeader, Encoding};
pub use number_format::NumberFormat;
pub use output::{Output, TextStream};
pub use predictor::Predictor;
pub use scan::{Dialect, SNIFF_LEN, sniff, sniff_parts};

use super::list::{MAX_REGIONS, max_output_len};
use super::series;
use crate::bits::{ByteReader, varint};
use crate::platform::simd::padded;
use std::ops::Range;

const MAX_COLUMNS: usize = 4096;
/// The most values, records, templates and holes of one row group together.
const MAX_ITEMS: usize = 1 << 22;
/// The deepest nesting of columns.
const MAX_DEPTH: usize = 4;

/// The bits of a column's first byte.
mod flags {
    pub const KIND: u8 = 3;
    pub const TEXT: u8 = 0;
    pub const DICTIONARY: u8 = 1;
    pub const NUMBERS: u8 = 2;
    /// Text whose values may hold any bytes, because integers give their lengths.
    pub const COUNTED_TEXT: u8 = 3;
    /// The decoder keeps this column's integers, because later columns are predicted from them.
    pub const KEPT: u8 = 4;
    /// Dictionary entries are counted back from the newest.
    pub const BY_AGE: u8 = 8;
    pub const PREDICTOR_SHIFT: u32 = 4;
}

/// The parts of a row group, in order. Short streams are grouped by kind, so that they share an
/// entropy code.
mod part {
    pub const LONG_STREAMS: usize = 0;
    pub const SHORT_TEXTS: usize = 1;
    pub const SHORT_SERIES: usize = 2;
    pub const HEADER: usize = 3;
    pub const COUNT: usize = 4;
}

/// A compact range of bytes in a text.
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

/// A range of the content that is stored as a row group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnRegion {
    pub range: Range<usize>,
    /// The lengths of the row group's parts.
    parts: [usize; part::COUNT],
}

impl ColumnRegion {
    pub fn row_group_len(&self) -> usize {
        self.parts.iter().sum()
    }
}

/// The bytes of the content that no region covers, in order.
pub fn gaps(regions: &[ColumnRegion], content_len: usize) -> impl Iterator<Item = Range<usize>> {
    super::gaps(regions.iter().map(|it| it.range.clone()), content_len)
}

pub fn write_list(regions: &[ColumnRegion], out: &mut Vec<u8>) {
    out.extend(varint(regions.len() as u64));
    for (ColumnRegion { range, parts }, gap) in regions.iter().zip(gaps(regions, 0)) {
        let numbers = [gap.len(), range.len()].into_iter().chain(*parts);
        out.extend(numbers.flat_map(|number| varint(number as u64)));
    }
}

pub fn read_list(input: &mut ByteReader, content_len: usize) -> Option<Vec<ColumnRegion>> {
    let (count, mut end) = (input.count(MAX_REGIONS)?, 0);
    let read = |_| {
        let start = end + input.count(content_len - end)?;
        end = start + input.count(content_len - start)?;
        let (mut parts, mut room) = ([0; part::COUNT], max_output_len(end - start));
        for part in &mut parts {
            *part = input.count(room)?;
            room -= *part;
        }
        Some(ColumnRegion {
            range: start..end,
            parts,
        })
    };
    (0..count).map(read).collect()
}
