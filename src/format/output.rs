//! A writer that counts, keeps to a range, and keeps to a limit.

use super::{DecodeOptions, Error, Format, Result, SparseWrite, Summary, Warning};
use crate::pipeline::Flow;
use std::io::Write;
use std::ops::Range;

pub struct Output<'a> {
    writer: &'a mut dyn SparseWrite,
    range: Range<u64>,
    limit: u64,
    /// The position in the whole content of the next byte offered.
    position: u64,
    written: u64,
    /// Small writes are gathered here to save system calls. They already count as written.
    held: Vec<u8>,
    /// For the summary.
    pub gzip_crc: Option<u32>,
    /// For the summary: whether a member has left out an optional checksum.
    pub lacks_checksum: bool,
}

impl<'a> Output<'a> {
    pub fn new(writer: &'a mut dyn SparseWrite) -> Self {
        Self::within(writer, 0..u64::MAX, None)
    }

    pub fn for_content(writer: &'a mut dyn SparseWrite, options: &DecodeOptions) -> Self {
        let range = options.range.clone().unwrap_or(0..u64::MAX);
        Self::within(writer, range, options.max_output)
    }

    pub fn within(writer: &'a mut dyn SparseWrite, range: Range<u64>, limit: Option<u64>) -> Self {
        Self {
            writer,
            range,
            limit: limit.unwrap_or(u64::MAX),
            position: 0,
            written: 0,
            held: Vec::new(),
            gzip_crc: None,
            lacks_checksum: false,
        }
    }

    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Goes on to `position`, over content that is not in the range.
    pub fn skip_to(&mut self, position: u64) {
        assert!(position == self.position || position <= self.range.start);
        self.position = position;
    }

    /// Writes what lies in the range, and breaks once that is complete.
    pub fn write(&mut self, bytes: &[u8]) -> Result<Flow> {
        self.offer(bytes.len() as u64, |writer, part| {
            writer.write_all(&bytes[part.start as usize..part.end as usize])
        })
    }

    /// As [`Self::write`], but may hold the bytes back until the next write, which must come without a wait.
    pub fn hold(&mut self, bytes: &[u8]) -> Result<Flow> {
        const MOST_HELD: usize = 32 << 10;
        if self.held.len() + bytes.len() > MOST_HELD {
            return self.write(bytes);
        }
        let mut held = std::mem::take(&mut self.held);
        let flow = self.offer(bytes.len() as u64, |_, part| {
            held.extend_from_slice(&bytes[part.start as usize..part.end as usize]);
            Ok(())
        });
        self.held = held;
        flow
    }

    pub fn release(&mut self) -> Result<()> {
        let written = match self.held.is_empty() {
            true => Ok(()),
            false => self.writer.write_all(&self.held),
        };
        self.held.clear();
        written.map_err(Error::Write)
    }

    pub fn write_zeros(&mut self, len: u64) -> Result<Flow> {
        self.offer(len, |writer, part| match part.end - part.start {
            0 => Ok(()),
            len => writer.write_zeros(len),
        })
    }

    /// Calls `write` with the part of the next `len` bytes that lies in the range and within the limit.
    fn offer(
        &mut self,
        len: u64,
        write: impl FnOnce(&mut dyn SparseWrite, Range<u64>) -> std::io::Result<()>,
    ) -> Result<Flow> {
        self.release()?;
        let inside = |bound: u64| bound.saturating_sub(self.position).min(len);
        let start = inside(self.range.start);
        let wanted = inside(self.range.end).saturating_sub(start);
        let allowed = (self.limit - self.written).min(wanted);
        write(self.writer, start..start + allowed).map_err(Error::Write)?;
        self.written += allowed;
        self.position += len;
        if allowed < wanted {
            return Err(Error::OutputLimit { limit: self.limit });
        }
        Ok(self.flow())
    }

    pub fn flow(&self) -> Flow {
        if self.position < self.range.end {
            Flow::Continue(())
        } else {
            Flow::Break(())
        }
    }

    pub fn finish(
        self,
        format: Option<Format>,
        read: u64,
        warning: Option<Warning>,
    ) -> Result<Summary> {
        self.writer.flush().map_err(Error::Write)?;
        if self.position < self.range.start {
            return Err(Error::RangePastEnd {
                start: self.range.start,
                size: self.position,
            });
        }
        Ok(Summary {
            format,
            read,
            written: self.written,
            warning,
            has_checksum: !self.lacks_checksum
                && format.is_some_and(|format| format.description().has_checksum),
            gzip_crc: self.gzip_crc,
        })
    }
}

/// For compressed bytes, which have no range and no limit.
impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        Output::write(self, bytes)
            .map(|_| bytes.len())
            .map_err(Into::into)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.writer.flush()
    }
}
