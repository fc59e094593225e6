//! The .xz container. The crate `lzma-rust2` undoes LZMA2 and the filters; of its own readers of the container, one owns
//! its input, and the other takes no chain of filters.

mod block;
mod check;
mod headers;
mod index;

pub use headers::looks_like_stream;

use super::frames::{self, Filler, FrameDecoder, Run, Step};
use crate::format::description::Decode;
use crate::format::input::Stream;
use crate::format::magic;
use crate::format::{DecodeOptions, Result};
use crate::platform::Buffer;
use block::Block;
use check::Check;
use headers::{BlockHeader, STREAM_HEADER_LEN};
use index::{IndexChecker, Records};

struct Decoder {
    state: State,
    /// That of the present stream.
    check: Check,
    records: Records,
}

/// What the input stands at.
enum State {
    StreamHeader,
    BlockHeaderOrIndex,
    Block(Box<Block>),
    Index(IndexChecker),
}

pub fn open(_: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    let decoder = Decoder {
        state: State::StreamHeader,
        check: Check::None,
        records: Records::default(),
    };
    frames::open(&[magic::XZ], Filler::StreamPadding, decoder, options)
}

impl Decoder {
    fn begin_stream(&mut self, input: &mut Stream, run: &mut Run) -> Result<Step> {
        let Some(header) = input.buffered().first_chunk() else {
            return Ok(Step::NeedsInput(STREAM_HEADER_LEN));
        };
        self.check = headers::parse_stream_header(header, input.offset())?;
        run.has_checksum &= self.check != Check::None;
        input.consume(STREAM_HEADER_LEN);
        self.state = State::BlockHeaderOrIndex;
        Ok(Step::Continue)
    }

    fn begin_block_or_index(&mut self, input: &mut Stream, run: &Run) -> Result<Step> {
        let len = match input.buffered().first() {
            None => return Ok(Step::NeedsInput(1)),
            Some(0) => {
                let records = std::mem::take(&mut self.records);
                self.state = State::Index(IndexChecker::new(records, self.check));
                return Ok(Step::Continue);
            }
            Some(&words) => 4 * (usize::from(words) + 1),
        };
        let Some(bytes) = input.buffered().get(..len) else {
            return Ok(Step::NeedsInput(len));
        };
        let header = BlockHeader::parse(bytes, input.offset())?;
        run.admit(header.dictionary_len.into())?;
        input.consume(len);
        self.state = State::Block(Box::new(Block::new(header, self.check)));
        Ok(Step::Continue)
    }
}

impl FrameDecoder for Decoder {
    fn step(&mut self, input: &mut Stream, content: &mut Buffer, run: &mut Run) -> Result<Step> {
        match &mut self.state {
            State::StreamHeader => self.begin_stream(input, run),
            State::BlockHeaderOrIndex => self.begin_block_or_index(input, run),
            State::Block(block) if !block.is_decoded() => block.decode(input, content),
            State::Block(block) if input.buffered().len() < block.trailer_len() => {
                Ok(Step::NeedsInput(block.trailer_len()))
            }
            State::Block(block) => {
                self.records.add(block.finish(input)?);
                self.state = State::BlockHeaderOrIndex;
                Ok(Step::Continue)
            }
            State::Index(checker) => {
                let step = checker.step(input)?;
                if let Step::FrameEnd = step {
                    self.state = State::StreamHeader;
                }
                Ok(step)
            }
        }
    }
}
