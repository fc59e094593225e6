//! Random access to blocks with long-range matches: each comes after the sources that it needs.

use super::history::History;
use super::{Block, BlockDecoder, Index, IndexEntry};
use crate::format::{References, Result};
use crate::platform::Cpu;
use std::io::{Read, Seek};

/// What is wanted of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Content,
    /// Only its own bytes, for the history.
    Source,
}

pub struct Fetcher {
    decoder: BlockDecoder,
    /// A block that has been read, and the sources that are still to come before it.
    waiting: Option<Block>,
    sources: Vec<IndexEntry>,
}

impl Fetcher {
    pub fn new(references: &References) -> Self {
        Self {
            decoder: BlockDecoder::new(Cpu::best(), references),
            waiting: None,
            sources: Vec::new(),
        }
    }

    /// Reads and announces the next block on the way to the content of `wanted`. Call it again, for the same one,
    /// until that has come.
    pub fn next(
        &mut self,
        reader: &mut (impl Read + Seek),
        index: &Index,
        wanted: &IndexEntry,
        history: &History,
        block: &mut Block,
    ) -> Result<Role> {
        if self.waiting.is_none() {
            wanted.read(reader, block)?;
            self.sources = self.missing_sources(block, index, history);
            self.waiting = Some(std::mem::take(block));
        }
        let role = match self.sources.pop() {
            Some(source) => source
                .read(reader, block)
                .inspect_err(|_| self.give_up())
                .map(|()| Role::Source)?,
            None => {
                *block = self.waiting.take().expect("it has been read");
                Role::Content
            }
        };
        block.frame.announce(history);
        Ok(role)
    }

    /// Forgets the block that was wanted.
    pub fn give_up(&mut self) {
        self.waiting = None;
    }

    /// A damaged block needs none; its decoder will say what is wrong.
    fn missing_sources(
        &mut self,
        block: &mut Block,
        index: &Index,
        history: &History,
    ) -> Vec<IndexEntry> {
        if block.frame.header.long_matches.is_none() {
            return Vec::new();
        }
        block.unmask();
        let long_matches = self.decoder.list(block).unwrap_or_default().copies;
        // The mask is its own inverse.
        block.unmask();
        let positions = long_matches
            .iter()
            .filter_map(|long_match| block.frame.position_of(long_match));
        let earlier = positions.filter(|&position| position < block.frame.position);
        let mut sources: Vec<_> = earlier
            .flat_map(|position| index.blocks_in(position..position + 1))
            .copied()
            .collect();
        sources.sort_by_key(|source| std::cmp::Reverse(source.position));
        sources.dedup_by_key(|source| source.position);
        sources.retain(|source| !history.knows(source.position));
        sources
    }
}
