//! Compresses the list of a block's long-range matches. The payload holds the list's length, then
//! its LZ77 chunks.

use super::{List, Streams};
use crate::bits::{ByteReader, varint};
use crate::codec::stages::Level;
use crate::codec::stages::trial::TrialCompressor;
use crate::codec::{Fault, SLACK, lz77};
use crate::platform::{Buffer, Cpu};

pub struct Packer(TrialCompressor);

impl Packer {
    pub fn new(cpu: Cpu, level: u8) -> Self {
        Self(TrialCompressor::new(cpu, Level::new(level.max(1))))
    }

    pub fn pack(&mut self, streams: &mut Streams, out: &mut Buffer) {
        out.extend(varint(streams.text.len() as u64));
        (self.0).choose_match_policies(&streams.text, &mut streams.segments);
        out.extend_from_slice(self.0.compress(&streams.text, &streams.segments));
    }
}

pub struct Unpacker {
    chunks: lz77::Decoder,
    text: Buffer,
}

impl Unpacker {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            chunks: lz77::Decoder::new(cpu),
            text: Buffer::default(),
        }
    }

    /// For a block of `content_len` bytes, whose residual has `residual_len`.
    pub fn unpack(
        &mut self,
        packed: &[u8],
        content_len: usize,
        residual_len: usize,
    ) -> Result<List, Fault> {
        let mut input = ByteReader::new(packed);
        let len = input.count(content_len).ok_or(Fault::Field)?;
        let text = &mut self.text.spare(len + SLACK)[..len + SLACK];
        self.chunks
            .decode(Some(lz77::Preset::predefined()), input, text, &mut |_| ())?;
        let is_whole = |list: &List| {
            residual_len + list.copies.iter().map(|copy| copy.len).sum::<usize>() == content_len
        };
        List::read(&text[..len], content_len)
            .filter(is_whole)
            .ok_or(Fault::LongMatch)
    }
}
