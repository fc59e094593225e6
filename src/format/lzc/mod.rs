//! The `.lzc` container; docs/format.md is its specification.

mod block;
mod block_decoder;
mod block_encoder;
mod deduplicator;
mod dictionary;
mod fetcher;
mod frames;
mod header;
mod history;
mod index;
mod list;
mod old;
mod pools;
mod recover;
pub mod short;
mod trailer;
mod writer;
mod zeros;

pub use super::detect::LZC_MAGIC as MAGIC;
pub use block::Block;
pub use block_decoder::BlockDecoder;
pub use block_encoder::BlockEncoder;
pub use deduplicator::{Deduplicated, Deduplicator};
pub use dictionary::{Dictionary, DictionaryId};
pub use fetcher::{Fetcher, Role};
pub use frames::{Frame, Frames};
pub use header::{Codec, Header, LongMatches, MAX_REACH_BITS};
pub use history::{History, MOST_IN_MEMORY};
pub use index::{Index, IndexEntry};
pub(super) use list::list_members;
pub use list::{ListedBlock, Totals};
pub use old::{Identity, Old, Snapshot};
pub use pools::Pools;
pub use recover::{Lost, Recovery, recover};
pub use trailer::TrailerBuilder;
pub use writer::MemberWriter;

use super::input::Stream;
use super::output::Output;
use super::parts::{self, After, Part};
use super::{Chunking, DecodeOptions, EncodeOptions, Error, References, Result};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Cpu;
use std::io::{Read, Seek};
use zeros::ZeroBlock;

pub const VERSION: u8 = 1;
/// The flag of a member whose blocks [are extended](Header::is_extended). A reader that does not know those
/// could not find their checksums, so it is stopped here.
const EXTENDED: u8 = 1;
/// The magic, the version, and no flag.
pub const MEMBER_HEADER: [u8; 6] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION, 0];
/// Starts every block and trailer, and stands in no payload.
pub const MARKER: [u8; 4] = [0xB7, 0x4C, 0xD9, 0x1A];
/// The most content in one block.
pub const MAX_BLOCK: usize = 16 << 20;

pub(crate) fn chunking(options: &EncodeOptions, references: &References) -> Chunking {
    let block_size = BlockEncoder::block_size(options.algorithm, options.level.min(9));
    let most = BlockEncoder::most_content(references.dictionary.as_ref());
    Chunking::new(block_size.min(most), options.rsyncable).at_most(most)
}

/// Only a block can say that it is the last, so a pause, after which none may come, ends the member.
pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
    references: &References,
) -> Result<()> {
    type Note = (Deduplicated, Header);
    let (mut deduplicator, chunking) = (
        Deduplicator::new(options, references)?,
        chunking(options, references),
    );
    let split = |part: &mut Part<Note>| {
        if let Some(deduplicator) = &mut deduplicator {
            let (len, is_last) = (part.len, part.after != After::More);
            part.note.0 = deduplicator.split(part.content_read(), len, is_last)?;
        }
        Ok(())
    };
    let new_encoder = || {
        let new = || BlockEncoder::new(Cpu::best(), options, references.dictionary.as_ref());
        let mut encoder = references.pools.encoders.take_or_else(*options, new);
        move |part: &mut Part<Note>| {
            let split = std::mem::take(&mut part.note.0);
            split.make_room()?;
            let encoder = encoder.for_block(part.len);
            // With fewer blocks than threads, one is left over.
            let earlier_blocks = part.position.div_ceil(chunking.most as u64);
            encoder.set_spare_thread(part.is_last() && earlier_blocks + 1 < options.threads as u64);
            part.note.1 = encoder.encode(&mut part.content, split, &mut part.packed);
            Ok(())
        }
    };
    let mut writer = MemberWriter::default();
    parts::compress(
        input,
        output,
        chunking,
        options,
        split,
        new_encoder,
        |part, output| {
            if part.len == 0 && part.position > 0 {
                return Ok(());
            }
            writer.write(part.note.1, &part.packed, part.after != After::More, output)
        },
    )
}

/// Whether the header of a member and a marker start `sample`, whatever its magic; or a short member, with at most one
/// wrong byte in its magic. `None` if it is too short to tell.
pub(super) fn looks_like_member(sample: &[u8]) -> Option<bool> {
    let has_marker = *sample.get(MEMBER_HEADER.len()..)?.first_chunk()? == MARKER;
    let wrong = MAGIC.iter().zip(sample).filter(|(a, b)| a != b).count();
    if has_marker || wrong > 1 {
        return Some(has_marker);
    }
    let mended = [
        &MAGIC,
        &sample[MAGIC.len()..sample.len().min(short::MAX_FRAMING)],
    ]
    .concat();
    match short::starts(&mended).then(|| short::parse(&mended, 0)) {
        Some(Err(Error::Truncated { .. })) => None,
        parsed => Some(matches!(parsed, Some(Ok(_)))),
    }
}

/// Decodes members, up to the first byte that starts none.
pub(super) fn decompress(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
    references: &References,
) -> Result<()> {
    let (start, wanted, cancellation) = (output.position(), output.range(), input.cancellation());
    let (mut frames, history) = (Frames::at(start), &History::default());
    let source = |job: &mut Job| {
        while let Some(frame) = frames.next_block(input)? {
            job.role = if frame.end() <= wanted.start {
                Role::Source
            } else {
                Role::Content
            };
            if job.role == Role::Source && !frame.header.is_source() {
                input.visit(frame.header.payload_len as u64, |_| ())?;
                continue;
            }
            job.block.read(frame, input)?;
            frame.announce(history);
            job.is_followed = frame.header.is_short && short::is_whole(input.buffered());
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
    let decoded = pipeline::run_with(
        cancellation,
        threads,
        source,
        || new_worker(references, history),
        |job| {
            job.block.frame.retire(history);
            job.write(output)
        },
    );
    output.release().and(decoded)?;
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
    options: &DecodeOptions,
) -> Result<u64> {
    let mut wanted = index.blocks_in(output.range());
    output.skip_to(index.content_len().min(output.range().start));
    if let Some(first) = wanted.first() {
        output.skip_to(first.position);
    }
    let (mut fetcher, history, mut read) =
        (Fetcher::new(&options.references), &History::default(), 0);
    let source = |job: &mut Job| {
        let Some(entry) = wanted.first() else {
            return Ok(Supply::Nothing);
        };
        job.role = fetcher.next(reader, index, entry, history, &mut job.block)?;
        read += job.block.frame.stored_len() as u64;
        wanted = &wanted[usize::from(job.role == Role::Content)..];
        Ok(Supply::filled(wanted.is_empty()))
    };
    pipeline::run(
        options.threads,
        source,
        || new_worker(&options.references, history),
        |job| {
            if job.role == Role::Content {
                job.block.frame.retire(history);
            }
            job.write(output)
        },
    )?;
    Ok(read)
}

#[derive(Default)]
struct Job {
    block: Block,
    role: Role,
    /// If so, the block's content may not have been filled in.
    is_zeros: bool,
    /// Whether the next block has arrived.
    is_followed: bool,
}

impl Job {
    fn write(&self, output: &mut Output) -> Result<Flow> {
        let Block { frame, content, .. } = &self.block;
        if self.role == Role::Source {
            return Ok(Flow::Continue(()));
        }
        output.skip_to(frame.position);
        if self.is_zeros {
            output.write_zeros(frame.header.content_len as u64)
        } else if self.is_followed {
            output.hold(content)
        } else {
            output.write(content)
        }
    }
}

fn new_worker(
    references: &References,
    history: &History,
) -> impl FnMut(&mut Job, Spill<Job>) -> Result<()> {
    let mut decoder = references
        .pools
        .decoders
        .take_or_else((), || BlockDecoder::new(Cpu::best(), references));
    let mut zeros = ZeroBlock::default();
    move |job, _| {
        let decoder = decoder.for_block(job.block.frame.header.content_len);
        match job.role {
            Role::Content => {
                job.is_zeros =
                    zeros.recognize(&mut job.block, |block| decoder.decode(block, history))?
            }
            // Its damage matters only if a block that is wanted copies from it.
            Role::Source => {
                _ = Error::unless_damage(decoder.decode_residual(&mut job.block, history))?
            }
        }
        Ok(())
    }
}
