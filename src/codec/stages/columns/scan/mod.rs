//! Scanners, which tokenize text into records and fields.
//!
//! Every tokenization is lossless, so a poor one costs only size. The one rule is that no value
//! holds a newline.

mod aligned;
mod json;
mod lines;
mod records;
mod sniff;
mod table;

pub use records::Records;
pub use sniff::{SNIFF_LEN, sniff};

use crate::platform::Cpu;
use memchr::memmem;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Fields with this separator between them.
    Table(u8),
    /// Fields at fixed places in their lines.
    Aligned,
    /// Values in brackets, with this quote around strings: JSON, and the rows of an SQL dump.
    Nested(u8),
    /// Log lines, in which the words with digits are the values.
    Log,
    /// FASTQ and FASTA.
    Reads,
}

impl Dialect {
    /// Trims the partial records at both ends of a sample, if record boundaries can be recognized.
    pub fn whole_records(self, piece: &[u8]) -> &[u8] {
        let starts: &[&[u8]] = match self {
            Self::Reads => &[b"\n@", b"\n"],
            Self::Nested(_) => &[b"\n", b",{", b" {", b",[", b",("],
            _ => &[b"\n"],
        };
        let bounds = |start: &&[u8]| {
            memmem::find(piece, start)
                .zip(memmem::rfind(piece, start))
                .filter(|(first, last)| last - first > piece.len() / 2)
        };
        starts
            .iter()
            .find_map(bounds)
            .map_or(piece, |(first, last)| &piece[first + 1..=last])
    }
}

/// Fills `records` from the start of `range`, until they are full or no whole record is left.
/// Returns where they end.
pub fn scan(
    cpu: Cpu,
    dialect: Dialect,
    text: &[u8],
    range: Range<usize>,
    records: &mut Records,
) -> usize {
    let end = match dialect {
        Dialect::Nested(_) => range.end,
        _ => memchr::memrchr(b'\n', &text[range.clone()])
            .map_or(range.start, |last| range.start + last + 1),
    };
    let (text, start) = (&text[..end], range.start);
    match dialect {
        Dialect::Table(separator) => cpu.run(
            #[inline(always)]
            || table::scan(text, start, separator, records),
        ),
        Dialect::Aligned => cpu.run(
            #[inline(always)]
            || aligned::scan(text, start, records),
        ),
        Dialect::Nested(quote) => cpu.run(
            #[inline(always)]
            || json::scan(text, start, quote, records),
        ),
        Dialect::Log => cpu.run(
            #[inline(always)]
            || lines::scan_log(text, start, records),
        ),
        Dialect::Reads => cpu.run(
            #[inline(always)]
            || lines::scan_reads(text, start, records),
        ),
    }
}

/// Returns the end of the line at `start`, without and with its line break.
#[inline(always)]
fn line_end(text: &[u8], start: usize) -> (usize, usize) {
    let newline = find(text, start, |byte| byte == b'\n');
    (without_return(text, start, newline), newline + 1)
}

#[inline(always)]
fn without_return(text: &[u8], start: usize, newline: usize) -> usize {
    newline - usize::from(newline > start && text[newline - 1] == b'\r')
}

/// The first position from `start` on whose byte is `wanted`, or the end of the text. `wanted` must
/// accept a newline.
#[inline(always)]
fn find(text: &[u8], mut start: usize, wanted: impl Fn(u8) -> bool + Copy) -> usize {
    loop {
        let found =
            crate::platform::simd::positions::<32>(&super::padded(text, start, b'\n'), wanted);
        if found != 0 {
            return start + found.trailing_zeros() as usize;
        }
        start += 32;
    }
}
