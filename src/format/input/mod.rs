//! A reader that can look ahead, and knows its offset.

mod ahead;

use super::{Error, Result, Warning};
use crate::platform::Buffer;
use memchr::memmem::Finder;
use std::io::{self, Read, Seek, SeekFrom};

/// The input of a pipeline. One type for all readers keeps one copy of each format in the binary.
pub type Stream<'a> = Input<&'a mut (dyn Read + Send)>;

/// Input that ends within this many bytes never gets a large buffer.
const SMALL: usize = 96 << 10;

pub struct Input<R> {
    reader: R,
    buffer: Buffer,
    /// The bytes of the buffer that are consumed.
    start: usize,
    offset: u64,
    ended: bool,
}

fn read_some(reader: &mut impl Read, room: &mut [u8]) -> Result<usize> {
    loop {
        match reader.read(room) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}

impl<R: Read> Input<R> {
    pub fn new(reader: R) -> Self {
        Self::at(reader, 0)
    }

    /// For a reader that stands at `offset`.
    pub fn at(reader: R, offset: u64) -> Self {
        Self {
            reader,
            buffer: Buffer::default(),
            start: 0,
            offset,
            ended: false,
        }
    }

    /// The offset of the next byte.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn into_inner(self) -> R {
        self.reader
    }

    /// The next `least` bytes or more; fewer only at the end of the input.
    pub fn peek(&mut self, least: usize) -> Result<&[u8]> {
        self.peek_reading(least, SMALL)
    }

    /// As [`Self::peek`], but reads hardly more than it must: for a header whose payload goes elsewhere.
    pub fn peek_sparingly(&mut self, least: usize) -> Result<&[u8]> {
        self.peek_reading(least, 4096)
    }

    fn peek_reading(&mut self, least: usize, ahead: usize) -> Result<&[u8]> {
        while self.buffered() < least && !self.ended {
            // Moving the rest to the front only when it is the smaller half keeps this linear.
            if self.start >= self.buffered() {
                let len = self.buffered();
                self.buffer.copy_within(self.start.., 0);
                self.buffer.set_len(len);
                self.start = 0;
            }
            // The read that finds the end of a small file must not cost a larger buffer.
            let needed = least - self.buffered();
            let room = self.buffer.spare(if self.buffer.is_empty() {
                needed.max(ahead)
            } else {
                needed
            });
            let wanted = room.len().min(needed.max(ahead));
            let read = read_some(&mut self.reader, &mut room[..wanted])?;
            self.buffer.advance(read);
            self.ended = read == 0;
        }
        Ok(&self.buffer[self.start..])
    }

    fn buffered(&self) -> usize {
        self.buffer.len() - self.start
    }

    /// Passes over bytes that were peeked.
    pub fn consume(&mut self, count: usize) {
        assert!(count <= self.buffered());
        self.start += count;
        self.offset += count as u64;
    }

    /// Puts back the bytes that were consumed last.
    pub fn unread(&mut self, bytes: &[u8]) {
        let mut buffer = Buffer::default();
        buffer.extend_from_slice(bytes);
        buffer.extend_from_slice(&self.buffer[self.start..]);
        (self.buffer, self.start) = (buffer, 0);
        self.offset -= bytes.len() as u64;
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.peek_sparingly(1)?.is_empty())
    }

    /// The error for input that ends with what has been peeked.
    pub fn truncated(&self) -> Error {
        Error::Truncated {
            offset: self.offset + self.buffered() as u64,
        }
    }

    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = self.peek_sparingly(N)?.first_chunk().copied();
        let bytes = bytes.ok_or_else(|| self.truncated())?;
        self.consume(N);
        Ok(bytes)
    }

    /// Passes over `count` bytes, showing them to `visit` in pieces.
    pub fn visit(&mut self, mut count: u64, mut visit: impl FnMut(&[u8])) -> Result<()> {
        while count > 0 {
            let bytes = self.peek(1)?;
            let len = (bytes.len() as u64).min(count) as usize;
            if len == 0 {
                return Err(self.truncated());
            }
            visit(&bytes[..len]);
            self.consume(len);
            count -= len as u64;
        }
        Ok(())
    }

    /// Replaces `out` with the next `count` bytes; fewer only at the end of the input.
    pub fn read_into(&mut self, out: &mut Buffer, count: usize) -> Result<()> {
        if out.with_spare().len() < count {
            self.peek(count.min(SMALL))?;
        }
        let buffered = self.buffered().min(count);
        out.clear();
        out.reserve(if self.ended { buffered } else { count });
        out.extend_from_slice(&self.buffer[self.start..][..buffered]);
        self.consume(buffered);
        while out.len() < count && !self.ended {
            let wanted = count - out.len();
            let read = read_some(&mut self.reader, &mut out.spare(wanted)[..wanted])?;
            out.advance(read);
            self.offset += read as u64;
            self.ended = read == 0;
        }
        Ok(())
    }

    /// Passes over zeros, with which tapes and containers pad, and warns if anything else is left.
    pub fn finish_with_zeros(&mut self) -> Result<Option<Warning>> {
        let offset = self.offset;
        loop {
            let bytes = self.peek(1)?;
            if bytes.iter().any(|&byte| byte != 0) {
                return Ok(Some(Warning::TrailingBytes { offset }));
            }
            match bytes.len() {
                0 => return Ok(None),
                len => self.consume(len),
            }
        }
    }

    /// Where `needle` first lies between the next `from` and `until` bytes. Reads no further than it must.
    pub fn find(
        &mut self,
        needle: &Finder,
        mut from: usize,
        until: usize,
    ) -> Result<Option<usize>> {
        let len = needle.needle().len();
        while from + len <= until {
            let bytes = self.peek(from + len)?;
            let Some(bytes) = bytes
                .get(from..until.min(bytes.len()))
                .filter(|bytes| bytes.len() >= len)
            else {
                break;
            };
            if let Some(found) = needle.find(bytes) {
                return Ok(Some(from + found));
            }
            from += bytes.len() + 1 - len;
        }
        Ok(None)
    }
}

impl<R: Read + Seek> Input<R> {
    /// Passes over `count` bytes without reading them, if the reader can seek.
    pub fn skip(&mut self, count: u64) -> Result<()> {
        // The last byte is read, to notice a cut.
        let jump = count.saturating_sub(self.buffered() as u64 + 1);
        if jump > 0 && !self.ended && self.reader.seek(SeekFrom::Current(jump as i64)).is_ok() {
            self.consume(self.buffered());
            self.offset += jump;
            if self.is_at_end()? {
                let offset = self.reader.seek(SeekFrom::End(0)).map_err(Error::Read)?;
                return Err(Error::Truncated { offset });
            }
            self.consume(1);
            return Ok(());
        }
        self.visit(count, |_| ())
    }
}
