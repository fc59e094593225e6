//! The fragments of one member of a damaged file, and the tests of whether another fragment belongs with them.

use crate::format::lzc::trailer::{Trailer, TrailerBuilder};
use crate::format::lzc::{Frame, IndexEntry};
use std::collections::BTreeMap;
use std::ops::Range;

pub struct Member {
    /// By their positions in the member.
    blocks: BTreeMap<u64, FoundBlock>,
    pub trailer: Option<Trailer>,
    /// From the start of its first fragment in the input to the end of its last.
    pub extent: Range<u64>,
    /// Whether a damaged short member stands just before it.
    pub is_after_loss: bool,
}

#[derive(Clone, Copy)]
struct FoundBlock {
    offset: u64,
    summary: Summary,
    is_intact: bool,
}

/// The part of a header that tells one block from another. A member can have millions.
#[derive(Clone, Copy, PartialEq)]
struct Summary {
    stored_len: u32,
    content_len: u32,
    content_check: u32,
    payload_check: u32,
    is_last: bool,
    is_short: bool,
}

impl Summary {
    fn of(frame: &Frame) -> Self {
        let header = &frame.header;
        Self {
            stored_len: frame.stored_len() as u32,
            content_len: header.content_len as u32,
            content_check: header.content_check,
            payload_check: header.payload_check,
            is_last: header.last,
            is_short: header.is_short,
        }
    }
}

impl Member {
    pub fn new(offset: u64, is_after_loss: bool) -> Self {
        Self {
            blocks: BTreeMap::new(),
            trailer: None,
            extent: offset..offset,
            is_after_loss,
        }
    }

    /// Of a block that was found twice, an intact copy is kept.
    pub fn add_block(&mut self, frame: &Frame, is_intact: bool) {
        let found = FoundBlock {
            offset: frame.offset,
            summary: Summary::of(frame),
            is_intact,
        };
        let kept = self.blocks.entry(frame.header.position).or_insert(found);
        if is_intact {
            *kept = found;
        }
    }

    /// The block with the highest position, and that position.
    fn last_block(&self) -> Option<(u64, Summary)> {
        (self.blocks.last_key_value()).map(|(&position, block)| (position, block.summary))
    }

    pub fn is_short(&self) -> bool {
        self.last_block().is_some_and(|(_, block)| block.is_short)
    }

    pub fn has_known_end(&self) -> bool {
        self.trailer.is_some() || self.last_block().is_some_and(|(_, block)| block.is_last)
    }

    /// As far as it is known.
    pub fn content_len(&self) -> u64 {
        let found = self.last_block().map_or(0, |(position, block)| {
            position + u64::from(block.content_len)
        });
        self.trailer
            .as_ref()
            .map_or(found, |trailer| trailer.content_len)
    }

    /// For a member whose content starts at `start`.
    pub fn intact_entries(&self, start: u64) -> impl Iterator<Item = IndexEntry> {
        let intact = self.blocks.iter().filter(|(_, block)| block.is_intact);
        intact.filter_map(move |(&position, block)| {
            Some(IndexEntry {
                offset: block.offset,
                stored_len: block.summary.stored_len,
                position: start.checked_add(position)?,
                content_len: block.summary.content_len,
                member_position: (!block.summary.is_short).then_some(start),
            })
        })
    }

    /// Whether a block with this member's tag is one of its own, and not of a later member that starts
    /// with the same content.
    pub fn takes(&self, frame: &Frame) -> bool {
        let header = &frame.header;
        match self.blocks.range(..header.end()).next_back() {
            // A repeated block lies next to its original, or before the member is complete.
            Some((&position, same))
                if (position, same.summary) == (header.position, Summary::of(frame)) =>
            {
                frame.offset == self.extent.end || !self.has_known_end()
            }
            Some((position, FoundBlock { summary, .. }))
                if position + u64::from(summary.content_len) > header.position
                    || summary.is_last =>
            {
                false
            }
            _ => !header.last || (self.last_block()).is_none_or(|(last, _)| last < header.position),
        }
    }

    /// Whether the trailer at `offset`, which ends with `tail`, is this member's.
    pub fn ends_with(&self, trailer: &Trailer, tail: &[u8], offset: u64) -> bool {
        let mut position = 0;
        let listed = trailer.blocks.iter().filter(|&&(stored_len, content_len)| {
            let block = self.blocks.get(&position);
            position += u64::from(content_len);
            block.is_some_and(|FoundBlock { summary, .. }| {
                (summary.stored_len, summary.content_len) == (stored_len, content_len)
                    && summary.is_last == (position == trailer.content_len)
            })
        });
        // Joined parts of one size that did not shrink have trailers with the same sizes. The trailer is then that of a
        // later member if the content differs, or if such a member just fits between.
        // The tail also covers skippable sections, which are not kept here.
        let sections = trailer.blocks.iter().filter(|entry| entry.1 == 0).count();
        let is_of_twin = || {
            self.blocks.len() + sections == trailer.blocks.len()
                && (sections == 0 && self.expected_trailer().tail() != tail
                    || offset == self.extent.end + trailer.len as u64 + trailer.body_len)
        };
        listed.count() == self.blocks.len() && !is_of_twin()
    }

    fn expected_trailer(&self) -> TrailerBuilder {
        let mut trailer = TrailerBuilder::default();
        for FoundBlock { summary, .. } in self.blocks.values() {
            trailer.add(
                summary.stored_len as usize,
                summary.content_len as usize,
                summary.content_check,
            );
        }
        trailer
    }

    /// The most bytes that the blocks before the first one found can have taken.
    pub fn lost_start_len(&self) -> u64 {
        let first = self.blocks.first_key_value().map(|(&position, _)| position);
        let Some(trailer) = &self.trailer else {
            return first.map_or(0, |position| position + position / 1024);
        };
        let mut position = 0;
        let lost = trailer.blocks.iter().take_while(|&&(_, content_len)| {
            position += u64::from(content_len);
            first.is_none_or(|first| position <= first)
        });
        lost.map(|&(stored_len, _)| u64::from(stored_len)).sum()
    }

    /// About how long the trailer was, if it is lost.
    pub fn lost_trailer_len(&self) -> u64 {
        match self.trailer.is_some() || self.is_short() {
            true => 0,
            false => self.expected_trailer().trailer_len(),
        }
    }
}
