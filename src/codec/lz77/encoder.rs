//! Encodes a text as chunks.

use super::chunk_writer::ChunkWriter;
use super::model::LzcModel;
use crate::codec::matching::chunks::Chunker;
use crate::codec::matching::{Search, Segment, Texture};
use crate::codec::streams::Effort;
use crate::platform::{Buffer, Cpu};

pub struct Encoder {
    chunker: Chunker<LzcModel>,
    writer: ChunkWriter,
}

impl Encoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            chunker: Chunker::new(cpu),
            writer: ChunkWriter::new(cpu),
        }
    }

    /// Appends the chunks of `text`. Without any `effort` in coding, offsets are plain too.
    pub fn encode(
        &mut self,
        text: &[u8],
        search: Search,
        effort: Effort,
        segments: &[Segment],
        out: &mut Buffer,
    ) {
        self.writer.reset();
        self.chunker
            .for_each(text, search, segments, |chunk, texture, _| {
                // What matches cannot take out of such bytes is left to the entropy code.
                let least = match texture {
                    Texture::Phrases => Effort::Raw,
                    Texture::Values => Effort::Skewed,
                };
                self.writer.write(chunk, effort.max(least), out)
            });
    }
}
