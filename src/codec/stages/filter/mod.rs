//! Filters, in the sense of xz: reversible rewrites that keep a region's length. BCJ serves machine
//! code, and delta coding with byte planes serves arrays of numbers.

pub(super) mod arm64;
mod arrays;
pub(super) mod floats;
pub(super) mod layouts;
pub(super) mod x86;

pub use arrays::{Delta, Field, Layout};

use super::list::MAX_REGIONS;
use crate::bits::{ByteReader, varint};
use crate::codec::matching::{MatchPolicy, Segment};
use crate::platform::{Cpu, hot_loop};
use std::ops::Range;

/// The longest region of the filters numbered 0 to 2, and of the later ones.
const MAX_LEN: [usize; 2] = [256 << 10, 4 << 20];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Filter {
    /// BCJ: the relative targets of calls become absolute, so that they repeat.
    X86,
    /// BCJ for calls and for RIP-relative data addresses.
    X86_64,
    /// BCJ for calls and page addresses. Pages start `phase` bytes before the multiples of 4 KiB.
    Arm64 {
        phase: usize,
    },
    Array(Layout),
}

impl Filter {
    /// Delta coding of 16-bit samples, which has filter numbers of its own and needs no layout in
    /// the list.
    fn samples(is_big_endian: bool) -> Self {
        let fields = vec![Field {
            width: 2,
            delta: Delta::Previous,
        }];
        Self::Array(Layout {
            fields,
            is_big_endian,
            row: 1,
        })
    }

    fn number(&self) -> u8 {
        match self {
            Self::X86 => 0,
            Self::Array(layout) if *self == Self::samples(layout.is_big_endian) => {
                1 + u8::from(layout.is_big_endian)
            }
            Self::Arm64 { .. } => 3,
            Self::Array(_) => 4,
            Self::X86_64 => 5,
        }
    }

    pub const NAMES: [&str; 6] = ["x86", "delta16le", "delta16be", "arm64", "array", "x86-64"];

    pub fn name(&self) -> &'static str {
        Self::NAMES[usize::from(self.number())]
    }

    /// Covers `range` with regions that the format allows. A few bytes at its end may stay
    /// uncovered.
    pub fn regions(self, range: Range<usize>) -> impl Iterator<Item = FilterRegion> {
        let (unit, best_len) = match &self {
            Self::X86 | Self::X86_64 => (2, usize::MAX),
            Self::Arm64 { .. } => (4, usize::MAX),
            // Each plane must pay for its entropy tables, and the first row, which has none above
            // it, must be a small part. Beyond that, a shorter region fits the cache better.
            Self::Array(layout) => {
                let (len, records) = (layout.record_len(), (128 * layout.row).max(1 << 15));
                (2 * len, (len * records).max(256 << 10))
            }
        };
        let max_len = best_len.min(MAX_LEN[usize::from(self.number() > 2)]);
        split_evenly(range, unit, max_len).map(move |range| FilterRegion {
            filter: self.clone(),
            range,
        })
    }
}

/// Splits `range`, which holds at least one `unit`, into pieces of about equal length. Each is a
/// multiple of `unit`, and at most `max_len`.
pub fn split_evenly(
    range: Range<usize>,
    unit: usize,
    max_len: usize,
) -> impl Iterator<Item = Range<usize>> {
    let units = range.len() / unit;
    let len = units.div_ceil(units.div_ceil(max_len / unit)) * unit;
    let end = range.start + units * unit;
    let starts = (range.start..end).step_by(len);
    starts.map(move |start| start..end.min(start + len))
}

/// A filter and the range of the text that it applies to, whose length is even.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FilterRegion {
    pub filter: Filter,
    pub range: Range<usize>,
}

impl FilterRegion {
    /// Follows its bytes when they move `distance` towards the start of the text.
    pub fn move_back(&mut self, distance: usize) {
        self.range = self.range.start - distance..self.range.end - distance;
        if let Filter::Arm64 { phase } = &mut self.filter {
            *phase = (*phase + distance) % 4096;
        }
    }

    /// Each byte plane of an array has its own statistics, and so is a segment for LZ77.
    pub fn segments(&self) -> Vec<Segment> {
        let Filter::Array(layout) = &self.filter else {
            return Vec::new();
        };
        let (planes, Range { start, end }) = (layout.record_len(), self.range.clone());
        let starts = (0..planes).map(|plane| start + plane * (self.range.len() / planes));
        let planes = starts.map(|start| (start, MatchPolicy::LongOnly));
        let segments = planes.chain([(end, MatchPolicy::AnyLength)]);
        let segment = |(start, match_policy)| Segment {
            start,
            match_policy,
        };
        segments.map(segment).collect()
    }

    /// Rewrites its range of `text`, or with `UNDO` restores it.
    pub fn convert<const UNDO: bool>(&self, cpu: Cpu, text: &mut [u8], scratch: &mut Vec<u64>) {
        let (bytes, start) = (&mut text[self.range.clone()], self.range.start);
        hot_loop!(cpu, |cpu| match &self.filter {
            Filter::X86 => x86::shift_targets::<UNDO, false>(cpu, bytes, start),
            Filter::X86_64 => x86::shift_targets::<UNDO, true>(cpu, bytes, start),
            Filter::Arm64 { phase } => arm64::shift_targets::<UNDO>(bytes, start, *phase),
            Filter::Array(layout) => layout.convert::<UNDO>(cpu, bytes, scratch),
        })
    }
}

pub fn write_list(regions: &[FilterRegion], out: &mut Vec<u8>) {
    out.extend(varint(regions.len() as u64));
    let mut end = 0;
    for FilterRegion { filter, range } in regions {
        out.push(filter.number());
        out.extend(varint((range.start - end) as u64).chain(varint(range.len() as u64 / 2)));
        match (filter, filter.number()) {
            (Filter::Arm64 { phase }, _) => out.extend(varint(*phase as u64)),
            (Filter::Array(layout), 4) => out.extend(layout.write()),
            _ => {}
        }
        end = range.end;
    }
}

/// Reads the list for a text of `len` bytes.
pub fn read_list(input: &mut ByteReader, len: usize) -> Option<Vec<FilterRegion>> {
    let (count, mut end) = (input.count(MAX_REGIONS)?, 0);
    let read = |_| {
        let number = input.byte()?;
        let start = end + input.count(len - end)?;
        end = start + 2 * input.count(MAX_LEN[usize::from(number > 2)].min(len - start) / 2)?;
        let filter = match number {
            0 => Filter::X86,
            1 | 2 => Filter::samples(number == 2),
            3 => Filter::Arm64 {
                phase: input.count(4095)?,
            },
            4 => Filter::Array(Layout::read(input)?),
            5 => Filter::X86_64,
            _ => return None,
        };
        Some(FilterRegion {
            filter,
            range: start..end,
        })
    };
    (0..count).map(read).collect()
}
