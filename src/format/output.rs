//! A writer that counts, keeps to a range, and keeps to a limit.

use super::{DecodeOptions, Error, Format, Result, Summary, Warning};
use crate::pipeline::Flow;
use std::io::Write;
use std::ops::Range;

pub struct Output<'a> {
    writer: &'a mut (dyn Write + Send),
    range: Range<u64>,
    limit: u64,
    /// The position in the whole content of the next byte offered.
    position: u64,
    written: u64,
}

impl<'a> Output<'a> {
    pub fn new(writer: &'a mut (dyn Write + Send)) -> Self {
        Self::for_content(writer, &DecodeOptions::default())
    }

    pub fn for_content(writer: &'a mut (dyn Write + Send), options: &DecodeOptions) -> Self {
        Self {
            writer,
            range: options.range.clone().unwrap_or(0..u64::MAX),
            limit: options.max_output.unwrap_or(u64::MAX),
            position: 0,
            written: 0,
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
        debug_assert!(position == self.position || position <= self.range.start);
        self.position = position;
    }

    /// Writes what lies in the range, and breaks once that is complete.
    pub fn write(&mut self, bytes: &[u8]) -> Result<Flow> {
        let inside =
            |bound: u64| bound.saturating_sub(self.position).min(bytes.len() as u64) as usize;
        let wanted = bytes
            .get(inside(self.range.start)..inside(self.range.end))
            .unwrap_or_default();
        let allowed = (self.limit - self.written).min(wanted.len() as u64);
        self.writer
            .write_all(&wanted[..allowed as usize])
            .map_err(Error::Write)?;
        self.written += allowed;
        self.position += bytes.len() as u64;
        if allowed < wanted.len() as u64 {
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
