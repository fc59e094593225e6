//! Decodes the end of the content: its last lines, or a range that counts from the end.

use super::input::{Input, Stream};
use super::output::Output;
use super::{DecodeOptions, Error, PollRead, Result, SparseWrite, Summary, joined, lzc};
use memchr::memchr_iter;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use tempfile::SpooledTempFile;

/// The first guess at how much content holds some lines.
const BYTES_PER_LINE: u64 = 256;
const FIRST_SPANS: Range<u64> = 64 << 10..4 << 20;
/// The most that is copied at a time, and the least that a [`Generation`] holds before another follows it.
const PIECE: usize = 256 << 10;
/// A larger [`Generation`] moves to a temporary file.
const MOST_IN_MEMORY: usize = 4 * PIECE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    /// As `tail -n` counts them: the last one needs no newline.
    Lines(u64),
    /// At most `len` bytes, from `distance` before the end, or from the start of shorter content.
    Bytes { distance: u64, len: u64 },
}

/// Writes the `tail` of what `reader` holds, and flushes `writer`. The range of `options` is ignored.
///
/// Of a `.lzc` file it reads only the last members' indexes and the last blocks. Anything else is decoded from its start.
pub fn decode_tail(
    reader: &mut (impl PollRead + Seek),
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
    tail: Tail,
) -> Result<Summary> {
    options.validate()?;
    if options.raw_format().is_none()
        && let Ok(start) = reader.stream_position()
    {
        if let Some(summary) = decode_indexed(reader, start, writer, options, tail)? {
            return Ok(summary);
        }
        reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    }
    let mut window = Window::new(tail, options);
    let mut output = Output::new(&mut window);
    let decoded = joined::decode(&mut Stream::watching(reader, 0), &mut output, options);
    let ending = decoded.map_err(blame_window)?;
    let summary = output.finish(ending.format, ending.offset, ending.warning)?;
    window.write_tail(writer, summary)
}

/// `None` if the index cannot be read as far back as is needed. Nothing has been written then.
fn decode_indexed(
    reader: &mut (impl PollRead + Seek),
    start: u64,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
    tail: Tail,
) -> Result<Option<Summary>> {
    let mut span = match tail {
        Tail::Lines(count) => {
            (count.saturating_mul(BYTES_PER_LINE)).clamp(FIRST_SPANS.start, FIRST_SPANS.end)
        }
        Tail::Bytes { distance, .. } => distance,
    };
    loop {
        let Ok(index) = lzc::Index::read_last(reader, start, span) else {
            return Ok(None);
        };
        let from = index.content_len().saturating_sub(span);
        let is_all = index.content_len() < span;
        let input = &mut Input::seekable(&mut *reader, start);
        let count = match tail {
            Tail::Lines(count) => count,
            Tail::Bytes { len, .. } => {
                let output =
                    Output::within(writer, from..from.saturating_add(len), options.max_output);
                return lzc::write_range(index, input, output, options).map(Some);
            }
        };
        let mut window = Window::new(tail, options);
        let output = Output::within(&mut window, from..u64::MAX, None);
        let summary = lzc::write_range(index, input, output, options).map_err(blame_window)?;
        if is_all || window.lines() > count || window.len() > window.limit {
            return window.write_tail(writer, summary).map(Some);
        }
        // Lines further back are probably as long as those that were found.
        let factor = (count / window.lines().max(1))
            .saturating_add(1)
            .clamp(2, 16);
        span = span.saturating_mul(factor);
    }
}

fn blame_window(error: Error) -> Error {
    match error {
        Error::Write(error) => Error::Temporary(error),
        other => other,
    }
}

/// Keeps enough of the end of what is written to it. Once the newer generation alone is enough, the older one is dropped.
struct Window {
    tail: Tail,
    /// More than this is never given out, and so need not be kept.
    limit: u64,
    older: Generation,
    newer: Generation,
    ends_inside_line: bool,
}

struct Generation {
    bytes: SpooledTempFile,
    len: u64,
    newlines: u64,
}

impl Default for Generation {
    fn default() -> Self {
        Self {
            bytes: SpooledTempFile::new(MOST_IN_MEMORY),
            len: 0,
            newlines: 0,
        }
    }
}

impl Window {
    fn new(tail: Tail, options: &DecodeOptions) -> Self {
        Self {
            tail,
            limit: options.max_output.unwrap_or(u64::MAX),
            older: Generation::default(),
            newer: Generation::default(),
            ends_inside_line: false,
        }
    }

    fn len(&self) -> u64 {
        self.older.len + self.newer.len
    }

    /// The first may have lost its start.
    fn lines(&self) -> u64 {
        self.older.newlines + self.newer.newlines + u64::from(self.ends_inside_line)
    }

    /// `decoded` is the summary of filling the window.
    fn write_tail(mut self, writer: &mut dyn SparseWrite, decoded: Summary) -> Result<Summary> {
        let (mut surplus_lines, range) = match self.tail {
            Tail::Lines(count) if self.lines() <= count && self.len() > self.limit => {
                return Err(Error::OutputLimit { limit: self.limit });
            }
            Tail::Lines(count) => (self.lines().saturating_sub(count), 0..u64::MAX),
            Tail::Bytes { distance, len } => {
                let start = self.len().saturating_sub(distance);
                (0, start..start.saturating_add(len))
            }
        };
        let mut output = Output::within(writer, range, Some(self.limit));
        let mut piece = vec![0; self.len().min(PIECE as u64) as usize];
        for Generation { bytes, .. } in [&mut self.older, &mut self.newer] {
            bytes.rewind().map_err(Error::Temporary)?;
            while output.flow().is_continue()
                && let len @ 1.. = bytes.read(&mut piece).map_err(Error::Temporary)?
            {
                _ = output.write(skip_lines(&piece[..len], &mut surplus_lines))?;
            }
        }
        let written = output.finish(None, 0, None)?.written;
        Ok(Summary { written, ..decoded })
    }
}

/// What is left of `bytes` after `count` lines, which are counted down.
fn skip_lines<'a>(mut bytes: &'a [u8], count: &mut u64) -> &'a [u8] {
    while *count > 0 {
        let Some(end) = memchr::memchr(b'\n', bytes) else {
            return &[];
        };
        (bytes, *count) = (&bytes[end + 1..], *count - 1);
    }
    bytes
}

impl SparseWrite for Window {}

impl Write for Window {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_enough = match self.tail {
            Tail::Lines(count) => self.newer.newlines > count || self.newer.len > self.limit,
            Tail::Bytes { distance, .. } => self.newer.len >= distance,
        };
        if is_enough && self.newer.len >= PIECE as u64 {
            self.older = std::mem::take(&mut self.newer);
        }
        let bytes = &bytes[..bytes.len().min(PIECE)];
        self.newer.bytes.write_all(bytes)?;
        self.newer.len += bytes.len() as u64;
        self.newer.newlines += memchr_iter(b'\n', bytes).count() as u64;
        if let Some(&last) = bytes.last() {
            self.ends_inside_line = last != b'\n';
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
