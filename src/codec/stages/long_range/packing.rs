//! A list of copies as it stands in a payload: the length of its text, then chunks.

use super::{List, Streams};
use crate::bits::{ByteReader, varint};
use crate::codec::stages::Level;
use crate::codec::stages::trial::Trial;
use crate::codec::{Fault, SLACK, lz77};
use crate::platform::{Buffer, Cpu};

pub struct Packer(Trial);

impl Packer {
    pub fn new(cpu: Cpu, level: u8) -> Self {
        Self(Trial::new(cpu, Level::new(level.max(1))))
    }

    pub fn pack(&mut self, streams: &mut Streams, out: &mut Buffer) {
        out.extend(varint(streams.text.len() as u64));
        out.extend_from_slice(self.0.pack(&streams.text, &mut streams.segments));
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

    /// For a block of `content_len` bytes, `own_len` of which are not copied.
    pub fn unpack(
        &mut self,
        packed: &[u8],
        content_len: usize,
        own_len: usize,
    ) -> Result<List, Fault> {
        let mut input = ByteReader::new(packed);
        let len = input.count(content_len).ok_or(Fault::Field)?;
        let text = &mut self.text.spare(len + SLACK)[..len + SLACK];
        self.chunks
            .decode(Some(lz77::Preset::usual()), input, text, &mut |_| ())?;
        let is_whole = |list: &List| {
            own_len + list.copies.iter().map(|copy| copy.len).sum::<usize>() == content_len
        };
        List::read(&text[..len], content_len)
            .filter(is_whole)
            .ok_or(Fault::LongMatch)
    }
}
