//! The `.lzc` container; docs/format.md is its specification.

mod block;
mod block_decoder;
mod block_encoder;
mod budget;
mod decoder;
mod deduplicator;
mod dictionary;
mod excerpt;
mod framing;
mod header;
mod history;
mod index;
mod list;
mod old;
mod pools;
mod reader;
mod recover;
mod schedule;
pub mod short;
mod trailer;
mod writer;
mod zeros;

pub use super::detect::LZC_MAGIC as MAGIC;
pub use block::{Block, Frame, Role};
pub use block_decoder::BlockDecoder;
pub use block_encoder::BlockEncoder;
pub use budget::needs_to_decode;
pub use decoder::{Decoder, Event, Step};
pub use deduplicator::{Deduplicated, Deduplicator};
pub use dictionary::{Dictionary, DictionaryId};
pub use framing::Boundary;
pub use header::{Codec, Header, LongMatches, MAX_REACH_BITS};
pub use history::MOST_IN_MEMORY;
pub use index::{Index, IndexEntry};
pub(super) use list::list_members;
pub use list::{ListedBlock, Totals};
pub use old::{Identity, Old, Snapshot};
pub use pools::Pools;
pub use reader::BlockReader;
pub(super) use reader::write_content;
pub use recover::{Lost, Recovery, recover};
pub use writer::MemberWriter;

use super::input::Stream;
use super::output::Output;
use super::parts::{self, After, Part};
use super::{Chunking, DecodeOptions, EncodeOptions, Error, References, Result};
use crate::platform::Cpu;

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
            part.note.0 = deduplicator.deduplicate(part.content_read(), len, is_last)?;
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
    options: &DecodeOptions,
) -> Result<()> {
    let decoder = Decoder::sequential(input.offset(), output.position(), output.range());
    write_content(decoder, input, output, threads, options).map(drop)
}
