//! Inflates one member after another with zlib-rs, and never waits for input while it holds content.

use super::checker::Decoded;
use super::wrapper::Wrapper;
use crate::format::input::Input;
use crate::format::{Damage, Result};
use crate::platform::Buffer;
use std::io::Read;
use zlib_rs::{Inflate, InflateFlush, Status};

/// Bounds the memory of a run of empty members.
pub const MOST_TRAILERS: usize = 4096;

/// The length of an empty stored block, and its complement.
pub const EMPTY_LENGTHS: [u8; 4] = [0, 0, 0xFF, 0xFF];
pub const EMPTY_LAST_BLOCK: [u8; 5] = [1, 0, 0, 0xFF, 0xFF];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Before a header that has to be there.
    First,
    Between,
    Blocks,
    Trailer,
}

/// Where in a series of members inflating starts.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Between,
    /// At a block that follows this history.
    Block(&'a [u8]),
}

pub struct Members {
    pub wrapper: Wrapper,
    inflate: Inflate,
    stage: Stage,
    /// A further member counts only if it starts before this offset.
    pub until: u64,
}

impl Members {
    pub fn new(wrapper: Wrapper) -> Self {
        Self {
            wrapper,
            inflate: Inflate::new(false, 15),
            stage: Stage::First,
            until: u64::MAX,
        }
    }

    pub fn restart(&mut self, start: Start) {
        self.stage = match start {
            Start::Between => Stage::Between,
            Start::Block(history) => {
                self.inflate.reset(false);
                self.inflate
                    .set_dictionary(history)
                    .expect("a raw stream takes any dictionary");
                Stage::Blocks
            }
        };
    }

    /// Replaces `decoded` with up to `most` bytes, and tells whether the members are over. It never
    /// waits for input while it holds anything. What it holds after an error came before the fault.
    pub fn fill(
        &mut self,
        input: &mut Input<impl Read>,
        decoded: &mut Decoded,
        most: usize,
    ) -> Result<bool> {
        decoded.clear();
        decoded.content.reserve(most);
        while decoded.content.len() < most && decoded.trailers.len() < MOST_TRAILERS {
            let may_wait = decoded.is_empty();
            let stage = self.stage;
            match stage {
                Stage::Between if input.offset() >= self.until => return Ok(true),
                Stage::Between if !may_wait && !self.has_header(input)? => break,
                Stage::Between if !self.wrapper.is_next(input)? => return Ok(true),
                Stage::First | Stage::Between => {
                    decoded.is_bgzf = Some(self.wrapper.read_header(input)?.is_bgzf);
                    self.inflate.reset(false);
                    self.stage = Stage::Blocks;
                }
                Stage::Blocks if self.inflate_some(input, &mut decoded.content, most)? => {}
                Stage::Blocks if !may_wait && !input.has(1)? => break,
                Stage::Blocks if input.peek(1)?.is_empty() => return Err(input.truncated()),
                Stage::Blocks => {}
                Stage::Trailer if !may_wait && !input.has(self.wrapper.trailer_len())? => break,
                Stage::Trailer => {
                    let stated = self.wrapper.read_trailer(input)?;
                    decoded.trailers.push((decoded.content.len(), stated));
                    self.stage = Stage::Between;
                }
            }
        }
        Ok(false)
    }

    /// Whether the next header, or the lack of one, can be read without waiting.
    fn has_header(&self, input: &mut Input<impl Read>) -> Result<bool> {
        if !self.wrapper.is_header_settled(input.buffered()) {
            input.has(input.buffered().len() + 1)?;
        }
        Ok(input.has_ended() || self.wrapper.is_header_settled(input.buffered()))
    }

    /// Whether the input has stopped just before the lengths of an empty stored block that is not the last. This uses up
    /// the inflater, so only [`Self::restart`] may come next.
    ///
    /// The inflater is first given [`EMPTY_LENGTHS`], and must then stop at the end of a block with no output. To prove
    /// that this end lies on a byte, it is given an empty last block: leftover bits would be ones, and with those the
    /// stream could not end after exactly five bytes.
    pub fn awaits_empty_lengths(&mut self) -> bool {
        let mut passes = |bytes: &[u8], flush, status| {
            let (inflate, spare) = (&mut self.inflate, [bytes, &[0]].concat());
            let expected = (inflate.total_in() + bytes.len() as u64, inflate.total_out());
            inflate.decompress(&spare, &mut [0], flush) == Ok(status)
                && (inflate.total_in(), inflate.total_out()) == expected
        };
        self.stage == Stage::Blocks
            && passes(&EMPTY_LENGTHS, InflateFlush::Block, Status::Ok)
            && passes(&EMPTY_LAST_BLOCK, InflateFlush::NoFlush, Status::StreamEnd)
    }

    /// Inflates what is buffered, and tells whether that led anywhere. Even with nothing buffered, the
    /// rest of a match may be due.
    fn inflate_some(
        &mut self,
        input: &mut Input<impl Read>,
        content: &mut Buffer,
        most: usize,
    ) -> Result<bool> {
        let (len, before) = (
            content.len(),
            (self.inflate.total_in(), self.inflate.total_out()),
        );
        let room = &mut content.with_spare()[len..most];
        let status = self
            .inflate
            .decompress(input.buffered(), room, InflateFlush::NoFlush);
        let (read, written) = (
            self.inflate.total_in() - before.0,
            self.inflate.total_out() - before.1,
        );
        input.consume(read as usize);
        content.advance(written as usize);
        match status {
            Ok(Status::StreamEnd) => {
                self.stage = Stage::Trailer;
                Ok(true)
            }
            Ok(_) => Ok(read > 0 || written > 0),
            Err(_) => {
                let cause = self
                    .inflate
                    .error_message()
                    .unwrap_or("invalid DEFLATE data");
                Err(Damage::Other(cause.trim_end_matches('\0'))
                    .at(input.offset().saturating_sub(1)))
            }
        }
    }
}
