//! The `.lzc` container; docs/format.md is its specification.

mod block;
mod frames;
mod header;
mod index;
mod list;
mod recover;
mod trailer;
mod writer;
mod zeros;

pub use super::detect::LZC_MAGIC as MAGIC;
pub use block::{Block, BlockDecoder, BlockEncoder};
pub use frames::{Frame, Frames};
pub use header::{Codec, Header};
pub use index::{Index, IndexEntry};
pub(super) use list::list_members;
pub use list::{ListedBlock, Totals};
pub use recover::{Lost, Recovery, recover, recover_to};
pub use trailer::Tally;
pub use writer::MemberWriter;

use super::input::Stream;
use super::output::Output;
use super::parts::{self, After, Part};
use super::{Cuts, EncodeOptions, Result};
use crate::pipeline::{self, Flow, Halt, Spill, Supply};
use crate::platform::Cpu;
use std::io::{Read, Seek};
use zeros::ZeroBlock;

pub const VERSION: u8 = 1;
/// The magic, the version, and flags, of which none is defined.
pub const MEMBER_HEADER: [u8; 6] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION, 0];
/// Starts every block and trailer, and stands in no payload.
pub const MARKER: [u8; 4] = [0xB7, 0x4C, 0xD9, 0x1A];
/// The most content in one block.
pub const MAX_BLOCK: usize = 16 << 20;

pub(crate) fn cuts(options: &EncodeOptions) -> Cuts {
    let block_size = BlockEncoder::block_size(options.algorithm, options.level.min(9));
    Cuts::new(block_size, options.rsyncable).at_most(MAX_BLOCK)
}

/// Only a block can say that it is the last, so a pause, after which none may come, ends the member.
pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<()> {
    let new_encoder = || {
        let mut encoder = BlockEncoder::new(Cpu::best(), options);
        move |part: &mut Part<Header>| {
            part.note = encoder.encode(&mut part.content, &mut part.packed);
            Ok(())
        }
    };
    let mut writer = MemberWriter::default();
    parts::compress(
        input,
        output,
        cuts(options),
        options,
        new_encoder,
        |part, output| {
            if part.len == 0 && part.position > 0 {
                return Ok(());
            }
            writer.write(part.note, &part.packed, part.after != After::More, output)
        },
    )
}

/// Whether the header of a member and a marker start `sample`, whatever its magic. `None` if it is too
/// short to tell.
pub(super) fn looks_like_member(sample: &[u8]) -> Option<bool> {
    Some(*sample.get(MEMBER_HEADER.len()..)?.first_chunk()? == MARKER)
}

/// Decodes members, up to the first byte that starts none.
pub(super) fn decompress(input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
    let (start, wanted, halt) = (output.position(), output.range(), input.halt());
    let mut frames = Frames::at(start);
    let source = |block: &mut Block| {
        while let Some(frame) = frames.next_block(input)? {
            if frame.position + frame.header.content_len as u64 <= wanted.start {
                input.visit(frame.header.payload_len as u64, |_| ())?;
                continue;
            }
            block.read(frame, input)?;
            return Ok(if frames.content_len() >= wanted.end {
                Supply::Last
            } else if frame.position == start && frame.header.last {
                Supply::Little
            } else {
                Supply::of_size(frame.header.content_len)
            });
        }
        Ok(Supply::Nothing)
    };
    decode_blocks(halt, threads, source, output)?;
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
    decode_blocks(Halt::default(), threads, source, output)?;
    Ok(wanted.iter().map(|entry| entry.stored_len as u64).sum())
}

#[derive(Default)]
struct Job {
    block: Block,
    /// If so, the block's content may not have been filled in.
    is_zeros: bool,
}

impl Job {
    fn write(&self, output: &mut Output) -> Result<Flow> {
        let Block { frame, content, .. } = &self.block;
        output.skip_to(frame.position);
        if self.is_zeros {
            output.write_zeros(frame.header.content_len as u64)
        } else {
            output.write(content)
        }
    }
}

fn decode_blocks(
    halt: Halt,
    threads: usize,
    mut source: impl FnMut(&mut Block) -> Result<Supply> + Send,
    output: &mut Output,
) -> Result<()> {
    let new_worker = || {
        let (mut decoder, mut zeros) = (BlockDecoder::new(Cpu::best()), ZeroBlock::default());
        move |job: &mut Job, _: Spill<Job>| {
            job.is_zeros = zeros.recognize(&mut job.block, |block| decoder.decode(block))?;
            Ok(())
        }
    };
    pipeline::run_with(
        halt,
        threads,
        |job| source(&mut job.block),
        new_worker,
        |job| job.write(output),
    )
}
