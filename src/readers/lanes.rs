//! Deinterleaving: collects the bytes of each series of a file in a *lane* of its own.
//!
//! A threshold needs its whole series, and a pipe or a compressed file can be read only once. So
//! what does not fit in memory is spilled to a temporary file, which has no name and cannot be left
//! behind.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const HELD_BYTES: usize = 64 << 20;

pub struct Lanes {
    lanes: Vec<Lane>,
    held: usize,
    budget: usize,
    pub file: Option<File>,
}

#[derive(Clone, Default)]
struct Lane {
    /// Where its earlier bytes lie in the temporary file.
    spilled: Vec<Range<u64>>,
    held: Vec<u8>,
}

/// Where in each record of a file a lane's bytes lie.
pub struct Span {
    pub lane: usize,
    pub bytes: Range<u64>,
}

/// Records of one length, of which some spans are wanted.
pub struct Records {
    length: u64,
    spans: Vec<Span>,
}

impl Lanes {
    pub fn new(count: usize) -> Self {
        Self::with_budget(count, HELD_BYTES)
    }

    /// Lanes that are spilled whenever they hold more than `budget` bytes.
    pub fn with_budget(count: usize, budget: usize) -> Self {
        Self {
            lanes: vec![Lane::default(); count],
            held: 0,
            budget,
            file: None,
        }
    }

    /// Makes `count` more lanes, and returns the first.
    pub fn add(&mut self, count: usize) -> usize {
        let first = self.lanes.len();
        self.lanes.resize(first + count, Lane::default());
        first
    }

    #[inline]
    pub fn push(&mut self, lane: usize, bytes: &[u8]) -> io::Result<()> {
        self.lanes[lane].held.extend_from_slice(bytes);
        self.held += bytes.len();
        if self.held > self.budget {
            self.spill().map_err(blame_temporary_file)?;
        }
        Ok(())
    }

    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let mut end = file.seek(SeekFrom::End(0))?;
        for lane in self.lanes.iter_mut().filter(|lane| !lane.held.is_empty()) {
            let (start, bytes) = (end, std::mem::take(&mut lane.held));
            file.write_all(&bytes)?;
            end += bytes.len() as u64;
            lane.spilled.push(start..end);
        }
        self.held = 0;
        Ok(())
    }

    /// All the bytes of a lane, which is then empty.
    pub fn take(&mut self, lane: usize) -> io::Result<Vec<u8>> {
        let Lane { spilled, held } = std::mem::take(&mut self.lanes[lane]);
        let Some(file) = &mut self.file else {
            return Ok(held);
        };
        let length = |place: &Range<u64>| (place.end - place.start) as usize;
        let mut bytes = Vec::with_capacity(spilled.iter().map(length).sum::<usize>() + held.len());
        for place in &spilled {
            let start = bytes.len();
            bytes.resize(start + length(place), 0);
            (file.seek(SeekFrom::Start(place.start)))
                .and_then(|_| file.read_exact(&mut bytes[start..]))
                .map_err(blame_temporary_file)?;
        }
        bytes.extend_from_slice(&held);
        Ok(bytes)
    }
}

fn blame_temporary_file(error: io::Error) -> io::Error {
    io::Error::other(format!(
        "cannot keep the series in a temporary file: {error}; set TMPDIR to a folder with room, or choose fewer with --column"
    ))
}

impl Records {
    /// The spans lie within `length` and do not overlap.
    pub fn new(length: u64, mut spans: Vec<Span>) -> Self {
        spans.sort_by_key(|span| span.bytes.start);
        Self { length, spans }
    }

    /// Appends the spans of the next record to their lanes. Returns how many of the record's bytes
    /// the input held.
    pub fn deinterleave(&self, input: &mut impl BufRead, lanes: &mut Lanes) -> io::Result<u64> {
        let mut position = 0;
        for Span { lane, bytes } in &self.spans {
            position += skip(input, bytes.start - position)?;
            position += pass(input, bytes.end - bytes.start, |piece| {
                lanes.push(*lane, piece)
            })?;
            if position < bytes.end {
                return Ok(position);
            }
        }
        Ok(position + skip(input, self.length - position)?)
    }
}

/// Passes over the next `count` bytes. Returns how many there were.
#[inline]
pub fn skip(input: &mut impl BufRead, count: u64) -> io::Result<u64> {
    pass(input, count, |_| Ok(()))
}

/// Shows the next `count` bytes to `visit` in pieces. Returns how many there were.
#[inline]
fn pass(
    input: &mut impl BufRead,
    count: u64,
    mut visit: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<u64> {
    let mut left = count;
    while left > 0 {
        let bytes = input.fill_buf()?;
        let length = left.min(bytes.len() as u64) as usize;
        if length == 0 {
            break;
        }
        visit(&bytes[..length])?;
        input.consume(length);
        left -= length as u64;
    }
    Ok(count - left)
}

/// The next `count` bytes, or as many as there are. Room is made only for those that come.
pub fn next_bytes(input: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
