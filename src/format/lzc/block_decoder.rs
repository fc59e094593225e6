//! From a block's payload to its content.

use super::block::checksum;
use super::history::{History, Lookup};
use super::{Block, Codec, Dictionary, Frame, Header, Old, short};
use crate::codec::stages::long_range::{self, List, Unpacker};
use crate::codec::{Fault, SLACK, lz78, lzw, stages};
use crate::format::{Damage, Error, References, Result};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;
use std::sync::Arc;

/// Makes each codec's decoder when a block first needs it.
pub struct BlockDecoder {
    cpu: Cpu,
    dictionary: Option<Dictionary>,
    old: Option<Arc<Old>>,
    lz77: Option<Box<stages::Decoder>>,
    lz78: Option<lz78::Decoder>,
    lzw: Option<lzw::Decoder>,
    lists: Option<Box<Unpacker>>,
}

impl Frame {
    /// Must come before the block is decoded, and before any later one is.
    pub fn announce(&self, history: &History) {
        if let Some(reach_bits) = self.header.reach_bits.filter(|_| self.header.is_source()) {
            history.announce(self.position..self.end(), reach_bits);
        }
    }

    /// Once the block and all before it have been decoded.
    pub fn retire(&self, history: &History) {
        history.retire(self.member_start(), self.end());
    }

    /// Where the source of a copy lies in the content of all members, unless it is in the old version.
    pub fn position_of(&self, long_match: &long_range::LongMatch) -> Option<u64> {
        let position = long_match
            .source
            .checked_sub(self.header.old.map_or(0, |old| old.len))?;
        Some(self.member_start().saturating_add(position))
    }

    fn member_start(&self) -> u64 {
        self.position.saturating_sub(self.header.position)
    }
}

impl BlockDecoder {
    pub fn new(cpu: Cpu, references: &References) -> Self {
        Self {
            cpu,
            dictionary: references.dictionary.clone(),
            old: references.old.clone(),
            lz77: None,
            lz78: None,
            lzw: None,
            lists: None,
        }
    }

    /// Fills the block's content and checks it, and leaves anything in its payload.
    pub fn decode(&mut self, block: &mut Block, history: &History) -> Result<()> {
        match self.decode_what_is_left(block, history)?.is_empty() {
            true => Ok(()),
            false => Err(damage(Fault::LongMatch, &block.frame)),
        }
    }

    /// As [`Self::decode`], but returns the parts of the content whose sources are lost. They are zeros, and then
    /// only the payload has been checked.
    pub fn decode_what_is_left(
        &mut self,
        block: &mut Block,
        history: &History,
    ) -> Result<Vec<Range<usize>>> {
        let (frame, header) = (block.frame, block.frame.header);
        let content_check = if header.is_short {
            short::content_check(&header, &block.payload)
        } else {
            header.content_check
        };
        let mut lost = Vec::new();
        if let Some(residual) = self.decode_residual(block, history)? {
            let list = self.list(block)?;
            block.content.clear();
            block.content.reserve(header.content_len);
            block.content.advance(header.content_len);
            lost = self.assemble(&frame, &list, &residual, history, &mut block.content)?;
        }
        match !lost.is_empty() || checksum(&block.content) == content_check || cfg!(fuzzing) {
            true => Ok(lost),
            false => Err(Damage::Checksum.at(frame.offset)),
        }
    }

    /// Decodes the block's own bytes, and gives them to `history` if it is a source. They are returned if it has
    /// copies, and are its content otherwise.
    pub fn decode_residual(
        &mut self,
        block: &mut Block,
        history: &History,
    ) -> Result<Option<Arc<Buffer>>> {
        let (frame, mut residual) = (block.frame, Buffer::default());
        let decoded = self.check(block).and_then(|()| {
            let is_content = frame.header.long_matches.is_none();
            self.run_codec(
                &frame,
                &mut block.payload,
                if is_content {
                    &mut block.content
                } else {
                    &mut residual
                },
            )?;
            if is_content && frame.header.is_source() {
                residual = history.buffer(block.content.len());
                residual.extend_from_slice(&block.content);
            }
            Ok(())
        });
        if !frame.header.is_source() && frame.header.long_matches.is_none() {
            return decoded.map(|()| None);
        }
        let residual = Arc::new(residual);
        if frame.header.is_source() {
            history.publish(frame.position, decoded.is_ok().then(|| residual.clone()));
            history.file_excess()?;
        }
        decoded.map(|()| frame.header.long_matches.map(|_| residual))
    }

    /// Checks the payload and that what it needs is there, and takes its mask off.
    fn check(&self, block: &mut Block) -> Result<()> {
        let Frame { header, offset, .. } = block.frame;
        if !header.is_short && checksum(&block.payload) != header.payload_check {
            return Err(Damage::Checksum.at(offset));
        }
        self.check_references(&header)?;
        block.unmask();
        Ok(())
    }

    pub fn check_references(&self, header: &Header) -> Result<()> {
        if let Some(wanted) = header.dictionary {
            let given = self
                .dictionary
                .as_ref()
                .map(|it| it.id)
                .ok_or(Error::NoDictionary { wanted })?;
            if given != wanted && !cfg!(fuzzing) {
                return Err(Error::WrongDictionary { wanted, given });
            }
        }
        header.old.map_or(Ok(()), |wanted| {
            self.old
                .as_ref()
                .ok_or(Error::NoOld { wanted: wanted.len })?
                .check(wanted)
        })
    }

    fn run_codec(
        &mut self,
        frame: &Frame,
        payload: &mut Buffer,
        residual: &mut Buffer,
    ) -> Result<()> {
        let (header, cpu, len) = (frame.header, self.cpu, frame.header.residual_len());
        residual.clear();
        if header.codec == Codec::Stored && header.long_matches.is_none() {
            std::mem::swap(residual, payload);
            return Ok(());
        }
        let payload = &payload[header
            .long_matches
            .map_or(0, |long_matches| long_matches.list_len)..];
        let out = &mut residual.spare(len + SLACK)[..len + SLACK];
        let preset = || self.dictionary.as_ref().map(|it| it.preset.clone());
        let decoded = match header.codec {
            Codec::Stored => {
                out[..len].copy_from_slice(payload);
                Ok(())
            }
            Codec::Lz77 => self
                .lz77
                .get_or_insert_with(|| Box::new(stages::Decoder::new(cpu, preset())))
                .decode(header.stages, payload, out),
            Codec::Lz78 => self
                .lz78
                .get_or_insert_with(|| lz78::Decoder::new(cpu))
                .decode(payload, out),
            Codec::Lzw => self
                .lzw
                .get_or_insert_with(|| lzw::Decoder::new(cpu))
                .decode(payload, out),
        };
        residual.advance(len);
        decoded.map_err(|fault| damage(fault, frame))
    }

    /// The copies of a block whose mask is off.
    pub fn list(&mut self, block: &Block) -> Result<List> {
        let Some(long_matches) = block.frame.header.long_matches else {
            return Ok(List::default());
        };
        let unpacker = self
            .lists
            .get_or_insert_with(|| Box::new(Unpacker::new(self.cpu)));
        let list = unpacker.unpack(
            &block.payload[..long_matches.list_len],
            block.frame.header.content_len,
            long_matches.residual_len,
        );
        list.map_err(|fault| damage(fault, &block.frame))
    }

    /// Returns the copies whose sources are lost.
    fn assemble(
        &self,
        frame: &Frame,
        list: &List,
        mut residual: &[u8],
        history: &History,
        content: &mut [u8],
    ) -> Result<Vec<Range<usize>>> {
        for gap in long_range::gaps(&list.copies, content.len()) {
            content[gap.clone()].copy_from_slice(
                residual
                    .split_off(..gap.len())
                    .expect("the list has been checked"),
            );
        }
        let (old_len, mut lost) = (frame.header.old.map_or(0, |old| old.len), Vec::new());
        for long_match in &list.copies {
            let out = &mut content[long_match.range()];
            let lookup = match (frame.position_of(long_match), &self.old) {
                (None, Some(old)) if long_match.len as u64 <= old_len - long_match.source => {
                    old.read(long_match.source, out).map(|()| Lookup::Read)?
                }
                (Some(position), _) if position < frame.position => {
                    history.read(position, frame.position, out)?
                }
                _ => Lookup::Invalid,
            };
            match lookup {
                Lookup::Read => {}
                Lookup::Lost => lost.push(long_match.range()),
                Lookup::Invalid => return Err(damage(Fault::LongMatch, frame)),
            }
        }
        list.edit(content, old_len);
        lost.iter().for_each(|range| content[range.clone()].fill(0));
        Ok(lost)
    }
}

fn damage(fault: Fault, frame: &Frame) -> Error {
    Damage::from(fault).at(frame.offset)
}
