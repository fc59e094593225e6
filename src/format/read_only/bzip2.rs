//! bzip2, through the crate of that name and its Rust port of libbzip2.

use super::frames::{self, Filler, FrameDecoder, Run, STEP, Step};
use crate::format::description::Decode;
use crate::format::input::Stream;
use crate::format::magic::{self, Magic};
use crate::format::{Damage, DecodeOptions, Error, Result};
use crate::platform::Buffer;
use ::bzip2::{Decompress, Status};
use std::io;

pub const MAGICS: &[Magic] = &[magic::BZIP2, magic::BZIP2_EMPTY];
/// Where the digit stands that gives the block size, in units of 100,000 bytes.
const LEVEL_OFFSET: usize = 3;
/// Undoing the Burrows-Wheeler transform takes four bytes for each one of a block.
const MEMORY_PER_LEVEL: u64 = 400_000;

#[derive(Default)]
struct Decoder {
    stream: Option<Decompress>,
}

pub fn open(_: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    frames::open(MAGICS, Filler::Nothing, Decoder::default(), options)
}

/// Whether the magic of a block follows the stream's header. `None` if `sample` is too short to tell.
pub fn looks_like_stream(sample: &[u8]) -> Option<bool> {
    let block_magic = &magic::BZIP2.bytes[LEVEL_OFFSET + 1..];
    Some(sample.get(LEVEL_OFFSET + 1..magic::BZIP2.bytes.len())? == block_magic)
}

impl FrameDecoder for Decoder {
    fn step(&mut self, input: &mut Stream, content: &mut Buffer, run: &mut Run) -> Result<Step> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            none => {
                let level = u64::from(input.buffered()[LEVEL_OFFSET] - b'0');
                run.admit(level * MEMORY_PER_LEVEL)?;
                none.insert(Decompress::new(false))
            }
        };
        let before = (stream.total_in(), stream.total_out());
        let status = stream.decompress(input.buffered(), &mut content.spare(STEP)[..STEP]);
        let written = (stream.total_out() - before.1) as usize;
        input.consume((stream.total_in() - before.0) as usize);
        content.advance(written);
        match status {
            Ok(Status::StreamEnd) => {
                self.stream = None;
                Ok(Step::FrameEnd)
            }
            Ok(Status::MemNeeded) => Err(Error::Read(io::ErrorKind::OutOfMemory.into())),
            Ok(_) if written == STEP => Ok(Step::Continue),
            Ok(_) => Ok(Step::NeedsInput(1)),
            Err(_) => Err(Damage::Other("invalid bzip2 data, or a wrong CRC")
                .at(input.offset().saturating_sub(1))),
        }
    }
}
