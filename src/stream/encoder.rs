//! The writer that compresses.

use super::{Options, StickyError};
use crate::format::lzc::{self, BlockEncoder, Deduplicated, Deduplicator, MemberWriter};
use crate::format::{self, Chunking, EncodeOptions, References};
use crate::platform::{Buffer, Cpu};
use std::fmt;
use std::io::{self, Write};

/// A writer that compresses to `.lzc`, on the caller's thread.
///
/// **Call [`finish`](Self::finish).** Dropping the encoder writes nothing more, so a stream that
/// was abandoned does not pass for a complete one. After an error, every call fails.
///
/// [`flush`](Write::flush) completes the stream so far, and what follows is a second stream joined to
/// it. Without a flush in between, the bytes are those of [`compress`](crate::compress).
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = lzc::Encoder::with_options(Vec::new(), &lzc::Options::new().level(1));
/// for number in 0..10_000 {
///     writeln!(encoder, "this is line {number}")?;
/// }
/// assert!(encoder.finish()?.len() < 50_000);
/// # std::io::Result::Ok(())
/// ```
#[must_use = "the stream is complete only after `finish`"]
pub struct Encoder<W> {
    writer: W,
    encoder: BlockEncoder,
    /// Making the deduplicator can fail, so it is made from these when the first block is written.
    setup: Option<(EncodeOptions, References)>,
    deduplicator: Option<Deduplicator>,
    chunking: Chunking,
    member: MemberWriter,
    /// A full block waits here for one more byte, which tells that it is not the last.
    content: Buffer,
    payload: Buffer,
    has_output: bool,
    failure: StickyError,
}

impl<W: Write> Encoder<W> {
    /// With the default options.
    pub fn new(writer: W) -> Self {
        Self::with_options(writer, &Options::new())
    }

    /// With all of `options` but the threads.
    pub fn with_options(writer: W, options: &Options) -> Self {
        let (options, references) = (options.encoding(), options.references());
        Self {
            writer,
            encoder: BlockEncoder::new(Cpu::best(), &options, references.dictionary.as_ref()),
            chunking: lzc::chunking(&options, &references),
            setup: Some((options, references)),
            deduplicator: None,
            member: MemberWriter::default(),
            content: Buffer::default(),
            payload: Buffer::default(),
            has_output: false,
            failure: StickyError::default(),
        }
    }

    /// Completes the stream, flushes the writer, and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_stream()?;
        Ok(self.writer)
    }

    /// What is written next starts another.
    pub(super) fn end_stream(&mut self) -> io::Result<()> {
        self.failure.check()?;
        if !self.has_output {
            self.write_block(true)?;
        }
        self.flush()?;
        self.has_output = false;
        Ok(())
    }

    pub(super) fn writer_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    fn split(&mut self, last: bool) -> format::Result<Deduplicated> {
        if let Some((options, references)) = self.setup.take() {
            self.deduplicator = Deduplicator::new(&options, &references)?;
        }
        let len = self.content.len();
        let split = self
            .deduplicator
            .as_mut()
            .map(|it| it.deduplicate(Some(&mut self.content), len, last));
        let split = split.transpose()?.unwrap_or_default();
        split.make_room().map(|()| split)
    }

    fn write_block(&mut self, last: bool) -> io::Result<()> {
        self.has_output = true;
        let len = if last {
            self.content.len()
        } else {
            self.chunking.first(&self.content)
        };
        let rest = self.content[len..].to_vec();
        self.content.set_len(len);
        let split = self
            .split(last)
            .map_err(|error| self.failure.record(error))?;
        let header = self
            .encoder
            .encode(&mut self.content, split, &mut self.payload);
        self.content.clear();
        self.content.extend_from_slice(&rest);
        let written = self
            .member
            .write(header, &self.payload, last, &mut self.writer);
        written.map_err(|error| self.failure.record(error))
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure.check()?;
        if self.content.len() == self.chunking.most && !bytes.is_empty() {
            self.write_block(false)?;
        }
        let count = bytes.len().min(self.chunking.most - self.content.len());
        self.content.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.failure.check()?;
        if !self.content.is_empty() {
            self.write_block(true)?;
        }
        self.writer.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Encoder").finish_non_exhaustive()
    }
}
