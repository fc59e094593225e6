//! Encodes a text as chunks.

use super::chunk_writer::ChunkWriter;
use super::model::LzcModel;
use crate::codec::matching::Search;
use crate::codec::matching::chunks::Chunker;
use crate::platform::{Buffer, Cpu};

pub struct Encoder {
    chunker: Chunker<LzcModel>,
    writer: ChunkWriter,
}

impl Encoder {
    /// Unless `coded`, streams are raw and offsets plain.
    pub fn new(cpu: Cpu, coded: bool) -> Self {
        Self {
            chunker: Chunker::new(cpu),
            writer: ChunkWriter::new(cpu, coded),
        }
    }

    /// Appends the chunks of `text`, with a new one at each of the rising `seams`.
    pub fn encode(&mut self, text: &[u8], search: Search, seams: &[usize], out: &mut Buffer) {
        self.writer.reset();
        self.chunker.for_each(text, search, seams, |chunk, _| {
            self.writer.write(chunk, out)
        });
    }
}
