//! The reader that decompresses.

use super::{Options, StickyError, read_buffered};
use crate::format::input::Input;
use crate::format::lzc::{self, BlockReader};
use crate::format::{self};
use std::fmt;
use std::io::{self, BufRead, Read};

/// A reader that decompresses `.lzc`, joined streams too, on the caller's thread.
///
/// It gives out no byte before its block's checksum has passed. After an error, every call fails.
/// To bound what untrusted input expands to, use [`Read::take`].
///
/// ```
/// use std::io::BufRead;
///
/// let mut compressed = Vec::new();
/// lzc::compress(&b"one\ntwo\n"[..], &mut compressed, &lzc::Options::new())?;
///
/// let lines: Result<Vec<_>, _> = lzc::Decoder::new(&compressed[..]).lines().collect();
/// assert_eq!(lines?, ["one", "two"]);
/// # std::io::Result::Ok(())
/// ```
pub struct Decoder<R> {
    input: Input<R>,
    blocks: BlockReader,
    /// The bytes of the block's content that have been given out.
    consumed: usize,
    failure: StickyError,
}

impl<R: Read> Decoder<R> {
    /// Reads nothing yet. The compressed data must run to the end of `reader`, but for zeros.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &Options::new())
    }

    /// Of the options, the dictionary and the old version matter.
    pub fn with_options(reader: R, options: &Options) -> Self {
        Self {
            input: Input::new(reader),
            blocks: BlockReader::new(from_the_start(), &options.references()),
            consumed: 0,
            failure: StickyError::default(),
        }
    }

    /// Gives the reader back. It may have been read ahead.
    pub fn into_inner(self) -> R {
        self.input.into_inner()
    }

    fn next_block(&mut self) -> format::Result<()> {
        if self.input.offset() == 0 {
            format::require_lzc(&mut self.input)?;
        }
        if !self.blocks.advance(&mut self.input)? {
            return format::require_end(&mut self.input);
        }
        self.consumed = 0;
        Ok(())
    }
}

impl Decoder<io::Empty> {
    /// Starts afresh on input that is all at hand.
    pub(super) fn restart_with(&mut self, compressed: &[u8]) {
        let mut buffer = std::mem::replace(&mut self.input, Input::new(io::empty())).into_buffer();
        buffer.clear();
        buffer.extend_from_slice(compressed);
        (self.input, self.blocks.decoder) = (Input::holding(buffer, 0), from_the_start());
        (self.consumed, self.failure) = (usize::MAX, StickyError::default());
    }
}

fn from_the_start() -> lzc::Decoder {
    lzc::Decoder::sequential(0, 0, 0..u64::MAX)
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.failure.check()?;
        if self.consumed >= self.blocks.block.content.len() {
            self.next_block()
                .map_err(|error| self.failure.record(error))?;
        }
        Ok(self
            .blocks
            .block
            .content
            .get(self.consumed..)
            .unwrap_or_default())
    }

    fn consume(&mut self, count: usize) {
        self.consumed = self.consumed.saturating_add(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, room)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Decoder").finish_non_exhaustive()
    }
}
