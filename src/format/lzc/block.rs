//! A block on its way through a decoder, and the checksum and the mask of its payload.

use super::history::Lease;
use super::{Header, MAGIC, MARKER};
use crate::codec::Fault;
use crate::codec::stages::long_range::LongMatch;
use crate::format::{Damage, Error};
use crate::platform::Buffer;
use memchr::memmem;
use std::ops::Range;
use twox_hash::XxHash3_64;

pub fn checksum(bytes: &[u8]) -> u32 {
    // A fuzzer cannot forge a checksum, and would never get past one.
    if cfg!(fuzzing) {
        0
    } else {
        XxHash3_64::oneshot(bytes) as u32
    }
}

/// Masks or unmasks a payload.
///
/// The mask keeps the marker and the magic out of every payload, so that recovery never takes a `.lzc` file inside the
/// content for blocks of the outer file. The pattern depends on the content's hash, so no content can be crafted to
/// defeat every mask.
pub fn toggle_mask(payload: &mut [u8], mask: u64, content_check: u32) {
    if mask == 0 {
        return;
    }
    let pattern = mask
        .wrapping_add(u64::from(content_check) << 32)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (words, tail) = payload.as_chunks_mut();
    for word in words {
        *word = (u64::from_le_bytes(*word) ^ pattern).to_le_bytes();
    }
    for (byte, bits) in tail.iter_mut().zip(pattern.to_le_bytes()) {
        *byte ^= bits;
    }
}

/// Masks a payload if it needs that, and returns the mask's number.
pub fn mask(payload: &mut [u8], content_check: u32) -> u64 {
    let mut mask = 0;
    while [MARKER, MAGIC]
        .iter()
        .any(|mark| memmem::find(payload, mark).is_some())
    {
        toggle_mask(payload, mask, content_check);
        mask += 1;
        toggle_mask(payload, mask, content_check);
    }
    mask
}

/// A block's header, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub header: Header,
    /// Where the header starts in the input.
    pub offset: u64,
    pub header_len: usize,
    /// Where the content lies in that of all members.
    pub position: u64,
}

impl Frame {
    pub fn new((header, header_len): (Header, usize), offset: u64, position: u64) -> Self {
        Self {
            header,
            offset,
            header_len,
            position,
        }
    }

    /// Where the content ends in that of all members.
    pub fn end(&self) -> u64 {
        self.position.saturating_add(self.header.content_len as u64)
    }

    /// The bytes of the header and the payload.
    pub fn stored_len(&self) -> usize {
        self.header_len + self.header.payload_len
    }

    /// Where the block ends in the input.
    pub fn end_offset(&self) -> u64 {
        self.offset + self.stored_len() as u64
    }

    /// The error for a payload that the codec refuses.
    pub fn error(&self, fault: Fault) -> Error {
        match fault {
            Fault::NewerTransform(number) => {
                let start = self.header_len + self.header.list_len();
                Error::newer("transform", number, self.offset + start as u64)
            }
            _ => Damage::from(fault).at(self.offset),
        }
    }

    /// Where the source of a long-range match lies in the content of all members, unless it is in the old version.
    pub fn position_of(&self, long_match: &LongMatch) -> Option<u64> {
        let position = long_match.source.checked_sub(self.header.old_len())?;
        Some((self.position.saturating_sub(self.header.position)).saturating_add(position))
    }
}

/// Why a block is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Its content is wanted.
    #[default]
    Content,
    /// Wanted blocks may copy from its residual.
    Source,
    /// It is a short member before the wanted content. The position of that content depends on its size, which only
    /// decoding can check.
    SizeCheck,
    /// It is a skippable section among the wanted blocks, so its checksums are tested.
    Section,
    /// Only its header is needed.
    Skipped,
}

#[derive(Default)]
pub struct Block {
    pub frame: Frame,
    pub role: Role,
    pub payload: Buffer,
    pub content: Buffer,
    /// The long-range matches whose sources are lost. If there are any, decoding has failed, but the rest of the content
    /// has come from a payload that passed its check.
    pub lost: Vec<Range<usize>>,
    /// Until it is decoded, if it takes part in long-range matches.
    pub(super) lease: Option<Lease>,
}

impl Block {
    /// Takes the mask off the payload, or puts it back.
    pub fn toggle_mask(&mut self) {
        let header = &self.frame.header;
        toggle_mask(&mut self.payload, header.mask, header.content_check);
    }
}
