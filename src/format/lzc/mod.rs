//! The `.lzc` container; docs/format.md is its specification.

mod block;
mod frames;
mod header;
mod index;
mod list;
mod recover;
mod trailer;
mod writer;

pub use block::{Block, BlockDecoder, BlockEncoder};
pub use frames::{Frame, Frames};
pub use header::{Codec, Header};
pub use index::{Index, IndexEntry};
pub use list::{ListedBlock, Totals, list};
pub use recover::{Lost, Recovery, recover};
pub use trailer::Tally;
pub use writer::MemberWriter;

use super::input::Stream;
use super::output::Output;
use super::parts::{self, Part};
use super::{EncodeOptions, Result};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Cpu;
use std::io::{Read, Seek};

pub const MAGIC: [u8; 4] = *b"\x89LZC";
pub const VERSION: u8 = 1;
/// The magic, the version, and flags, of which none is defined.
pub const MEMBER_HEADER: [u8; 6] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION, 0];
/// Starts every block and trailer, and stands in no payload.
pub const MARKER: [u8; 4] = [0xB7, 0x4C, 0xD9, 0x1A];
/// The most content in one block.
pub const MAX_BLOCK: usize = 16 << 20;

pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<()> {
    let new_encoder = || {
        let mut encoder = BlockEncoder::new(Cpu::best(), options.algorithm, options.level);
        move |part: &mut Part<Header>| {
            part.note = encoder.encode(&mut part.content, &mut part.packed);
            Ok(())
        }
    };
    let block_size = BlockEncoder::block_size(options.algorithm, options.level);
    let mut writer = MemberWriter::default();
    parts::compress(input, block_size, options.threads, new_encoder, |part| {
        writer.write(part.note, &part.packed, part.last, output)
    })
}

pub(super) fn decompress(input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
    let (mut frames, wanted) = (Frames::default(), output.range());
    let source = |block: &mut Block| {
        while let Some(frame) = frames.next_block(input)? {
            if frame.position + frame.header.content_len as u64 <= wanted.start {
                input.visit(frame.header.payload_len as u64, |_| ())?;
                continue;
            }
            block.read(frame, input)?;
            let is_only_block = frame.position == 0 && frame.header.last;
            return Ok(match frames.content_len() >= wanted.end {
                false if is_only_block => Supply::ProbablyLast,
                completes_range => Supply::filled(completes_range),
            });
        }
        Ok(Supply::Nothing)
    };
    decode_blocks(threads, source, |block| write_block(block, output))?;
    if output.position() < wanted.start {
        output.skip_to(frames.content_len());
    }
    Ok(())
}

/// Returns the number of bytes read.
pub(super) fn decompress_range(
    reader: &mut (impl Read + Seek + Send),
    index: &Index,
    output: &mut Output,
    threads: usize,
) -> Result<u64> {
    let wanted = index.blocks_in(output.range());
    output.skip_to(index.content_len().min(output.range().start));
    if let Some(first) = wanted.first() {
        output.skip_to(first.position);
    }
    let mut entries = wanted.iter();
    let source = |block: &mut Block| {
        let Some(entry) = entries.next() else {
            return Ok(Supply::Nothing);
        };
        entry.read(reader, block)?;
        Ok(Supply::filled(entries.len() == 0))
    };
    decode_blocks(threads, source, |block| write_block(block, output))?;
    Ok(wanted.iter().map(|entry| entry.stored_len as u64).sum())
}

fn write_block(block: &mut Block, output: &mut Output) -> Result<Flow> {
    output.skip_to(block.frame.position);
    output.write(&block.content)
}

fn decode_blocks(
    threads: usize,
    source: impl FnMut(&mut Block) -> Result<Supply> + Send,
    sink: impl FnMut(&mut Block) -> Result<Flow> + Send,
) -> Result<()> {
    let new_worker = || {
        let mut decoder = BlockDecoder::new(Cpu::best());
        move |block: &mut Block, _: Spill<Block>| decoder.decode(block)
    };
    pipeline::run(threads, source, new_worker, sink)
}
