//! Encodes a block.

use super::chunk_writer::ChunkWriter;
use super::chunks::Chunker;
use super::levels::Level;
use super::model::LzcModel;
use crate::platform::{Buffer, Cpu};

pub struct Encoder {
    level: Level,
    chunker: Chunker<LzcModel>,
    writer: ChunkWriter,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            level,
            chunker: Chunker::new(cpu),
            writer: ChunkWriter::new(cpu, level.coded),
        }
    }

    /// Appends the payload for `content`.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) {
        self.writer.reset();
        self.chunker.for_each(content, self.level.search, |chunk| {
            self.writer.write(chunk, out)
        });
    }
}
