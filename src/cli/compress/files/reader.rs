//! Reads an input for the formats, with lookahead and progress. It has no buffer, since they have their own.

use super::{Source, pipes, sparse};
use crate::cli::compress::console::Console;
use crate::cli::os::{self, Readiness};
use crate::cli::streams::Blocking;
use crate::format::{Detected, PollRead};
use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::time::Duration;

pub struct Reader<'a> {
    pub source: &'a Source,
    pub console: &'a Console,
    /// Taken from the file by [`Self::look_ahead`], and not read yet.
    ahead: VecDeque<u8>,
    moved: u64,
    first: Vec<u8>,
    latest: [u8; 8],
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, console: &'a Console) -> Self {
        Self {
            source,
            console,
            ahead: VecDeque::new(),
            moved: 0,
            first: Vec::new(),
            latest: [0; _],
        }
    }

    /// The number of bytes that were read or skipped so far.
    pub fn moved(&self) -> u64 {
        self.moved
    }

    /// The first bytes that were read, enough for a magic. They are kept because a pipe cannot be rewound.
    pub fn first(&self) -> &[u8] {
        &self.first
    }

    /// The bytes that were read last.
    pub fn latest(&self) -> [u8; 8] {
        self.latest
    }

    /// Lets `look` read up to 1 MiB ahead without consuming it, which is enough for any valid header.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut dyn Read) -> T) -> T {
        look(
            &mut Lookahead {
                reader: self,
                seen: 0,
            }
            .take(1 << 20),
        )
    }

    /// The next `len` bytes, or as many as can be had.
    pub fn peek(&mut self, len: usize) -> Vec<u8> {
        let mut next = Vec::new();
        let _ = self.look_ahead(|ahead| ahead.take(len as u64).read_to_end(&mut next));
        next
    }

    /// Stops reading at the first byte that differs. An error gives `false`, and the next read reports it.
    pub fn starts_with(&mut self, magic: &[u8]) -> bool {
        let mut next = [0];
        self.look_ahead(|ahead| {
            (magic.iter()).all(|&byte| ahead.read_exact(&mut next).is_ok() && next == [byte])
        })
    }

    pub fn is_at_end(&mut self) -> bool {
        self.look_ahead(|ahead| matches!(ahead.read(&mut [0]), Ok(0)))
    }

    fn advance(&mut self, count: u64) {
        self.moved += count;
        self.console.advance(count);
    }
}

struct Lookahead<'r, 'a> {
    reader: &'r mut Reader<'a>,
    seen: usize,
}

impl Read for Lookahead<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let Reader { source, ahead, .. } = self.reader;
        if self.seen == ahead.len() {
            // A read from a tape fails unless it has room for a whole record.
            let mut record = vec![0; 64 << 10];
            let count = Blocking(&source.file).read(&mut record)?;
            ahead.extend(&record[..count]);
        }
        let count = (&ahead.make_contiguous()[self.seen..]).read(room)?;
        self.seen += count;
        Ok(count)
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = match self.ahead.is_empty() {
            true => Blocking(&self.source.file).read(room)?,
            false => self.ahead.read(room)?,
        };
        let bytes = &room[..count];
        self.first
            .extend(bytes.iter().take(Detected::BYTES - self.first.len()));
        for &byte in &bytes[count.saturating_sub(self.latest.len())..] {
            self.latest.rotate_left(1);
            self.latest[self.latest.len() - 1] = byte;
        }
        pipes::enlarge_if_busy(&self.source.file, self.moved, count);
        self.advance(count as u64);
        Ok(count)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, mut to: SeekFrom) -> io::Result<u64> {
        if !self.source.origin.info.is_seekable() {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        if let SeekFrom::Current(distance) = &mut to {
            *distance -= self.ahead.len() as i64;
        }
        (&self.source.file).seek(to).inspect(|_| self.ahead.clear())
    }
}

impl PollRead for Reader<'_> {
    fn is_ready(&mut self, timeout: Duration) -> io::Result<bool> {
        Ok(!self.ahead.is_empty()
            || self.source.origin.info.is_file()
            || os::wait_until(&self.source.file, Readiness::Readable, Some(timeout)))
    }

    fn skip_hole(&mut self, len: u64) -> io::Result<bool> {
        let Source { file, origin } = self.source;
        let skipped = match origin.info.regular() {
            Some(opened) if self.ahead.is_empty() => sparse::skip_hole(file, opened, len)?,
            _ => false,
        };
        if skipped {
            self.first.resize(Detected::BYTES, 0);
            self.advance(len);
        }
        Ok(skipped)
    }
}
