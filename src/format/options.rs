//! What to write, and how much to read.

use super::description::Writer;
use super::lzc::MAX_REACH_BITS;
use super::memory::MemoryLimit;
use super::{Error, Format, Formats, References, Result};
use std::ops::Range;
use std::time::Duration;

/// How the blocks of a `.lzc` stream are compressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Matches and literals with Huffman codes: the smallest and the fastest.
    #[default]
    Lz77,
    /// Pairs of a phrase's index and a byte.
    Lz78,
    /// Codes of phrases.
    Lzw,
}

/// The available cores, at most 8.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EncodeOptions {
    pub format: Format,
    /// For `.lzc` only.
    pub algorithm: Algorithm,
    /// 0 to 9.
    pub level: u8,
    /// The output does not depend on it.
    pub threads: usize,
    /// For `.Z` only: 9 to 16.
    pub max_bits: u32,
    /// For GIF only: 2 to 11.
    pub min_code_size: u32,
    /// For `lzw-tiff` only: PDF's `EarlyChange`.
    pub early_change: bool,
    /// For LZ77 in `.lzc` only: whether to look for columns, arrays and machine code.
    pub filters: bool,
    /// For `.lzc` only: repeats are found at least this far back, in other blocks too.
    pub long: Option<u64>,
    /// The content decides where parts end, so that an insertion changes little of the output.
    pub rsyncable: bool,
    /// Input that has waited this long is written out, if the [`super::PollRead`] can tell. In `.lzc` that
    /// ends a member, so the output is a whole file. The other formats go on in one stream, of which
    /// all so far can be decoded.
    pub flush_timeout: Option<Duration>,
    /// Each worker decodes the part that it has just encoded, and fails unless that equals the input.
    pub verify: bool,
    /// The output does not depend on it.
    pub memory: MemoryLimit,
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self {
            format: Format::Lzc,
            algorithm: Algorithm::Lz77,
            level: 3,
            threads: 1,
            max_bits: 16,
            min_code_size: 8,
            early_change: true,
            filters: true,
            long: None,
            rsyncable: false,
            flush_timeout: None,
            verify: false,
            memory: MemoryLimit::NONE,
        }
    }
}

impl EncodeOptions {
    /// The reach of [`Self::long`] as a power of two, as far as the format has one.
    pub fn reach_bits(&self) -> Option<u8> {
        self.long
            .map(|long| ((long.max(2) - 1).ilog2() as u8 + 1).min(MAX_REACH_BITS))
    }

    pub fn writer(&self) -> Result<&'static Writer> {
        let writer = self.format.description().writer.as_ref();
        writer.ok_or(Error::Options(
            "lzc reads this format, but does not write it",
        ))
    }

    pub fn validate(&self) -> Result<()> {
        require(self.level <= 9, "the level must be from 0 to 9")?;
        require(
            (9..=16).contains(&self.max_bits),
            "the code width must be from 9 to 16 bits",
        )?;
        require_code_size(self.min_code_size)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeOptions {
    /// Needed for a raw stream. Any other format is told by its magic bytes, whatever this says.
    pub format: Option<Format>,
    pub formats: Formats,
    pub threads: usize,
    /// The part of the content to write. It may end, but not start, past the end.
    pub range: Option<Range<u64>>,
    /// Writing more than this is an error, and so is decoding far more on the way to a range.
    pub max_output: Option<u64>,
    pub memory: MemoryLimit,
    /// Copy input that is in none of our formats, also after a member.
    pub pass_through: bool,
    /// For GIF only: 2 to 11.
    pub min_code_size: u32,
    /// For `lzw-tiff` only: PDF's `EarlyChange`.
    pub early_change: bool,
    /// Bytes after the compressed data, other than zeros, are an error and not a warning.
    pub strict: bool,
    pub references: References,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            format: None,
            formats: Formats::All,
            threads: 1,
            range: None,
            max_output: None,
            memory: MemoryLimit::NONE,
            pass_through: false,
            min_code_size: 8,
            early_change: true,
            strict: false,
            references: References::default(),
        }
    }
}

impl DecodeOptions {
    /// The format, if the input is a raw stream. No other format is read before or after one.
    pub fn raw_format(&self) -> Option<Format> {
        self.format.filter(|format| format.is_raw())
    }

    pub fn validate(&self) -> Result<()> {
        require_code_size(self.min_code_size)
    }
}

fn require_code_size(bits: u32) -> Result<()> {
    require(
        (2..=11).contains(&bits),
        "the minimum code size must be from 2 to 11 bits",
    )
}

fn require(condition: bool, rule: &'static str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::Options(rule))
    }
}
