//! The `.lzc` container; docs/format.md is its specification.

mod block;
mod block_decoder;
mod block_encoder;
mod block_reader;
mod budget;
mod compress;
mod decoder;
mod deduplicator;
mod dictionary;
mod excerpt;
mod framing;
mod header;
mod history;
mod index;
mod list;
mod match_selection;
mod old;
mod payload_encoder;
mod pools;
mod reader;
mod recover;
mod schedule;
pub mod short;
mod sizes;
mod stage_list;
mod trailer;
mod verifier;
mod writer;
mod zeros;

pub use block::{Block, Frame, Role};
pub use block_decoder::BlockDecoder;
pub use block_encoder::BlockEncoder;
pub use block_reader::{BlockReader, Reached};
pub use budget::needs_to_decode;
pub(super) use compress::{encoding, needs_to_encode};
pub use decoder::{Decoder, Event, Step};
pub use deduplicator::{Deduplicated, Deduplicator};
pub use dictionary::{Dictionary, DictionaryId};
pub use framing::Boundary;
#[cfg(feature = "internals")]
pub use header::LongMatches;
pub use header::{Codec, Header, MAX_REACH_BITS};
pub use history::MOST_IN_MEMORY;
pub use index::{Index, IndexEntry};
pub(crate) use list::list_members;
pub use list::{ListedBlock, Totals};
pub use old::{Old, Snapshot};
pub use pools::Pools;
pub(super) use reader::{open, write_range};
pub use recover::{Lost, recover};
pub use sizes::{bound, stated_content_len};
pub use stage_list::StageList;
pub use writer::MemberWriter;

use super::Error;

pub const MAGIC: [u8; 4] = *b"\x89LZC";
pub const VERSION: u8 = 1;
/// The flag of a member whose blocks [are extended](Header::is_extended). A reader of version 1 would
/// take such blocks for damaged, so this flag makes it ask for a newer lzc.
const EXTENDED: u8 = 1;
/// The flag of a member that has skippable sections, for the same reason.
const SECTIONS: u8 = 2;
/// The magic, the version, and no flag.
pub const MEMBER_HEADER: [u8; 6] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION, 0];
/// Starts every block and trailer, and stands in no payload.
pub const MARKER: [u8; 4] = [0xB7, 0x4C, 0xD9, 0x1A];
/// The most content in one block.
pub const MAX_BLOCK: usize = 16 << 20;

/// Whether `sample` starts with a member's header, whatever its magic, and then a marker; or with a short member that
/// has at most one wrong byte in its magic. `None` if it is too short to tell.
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
