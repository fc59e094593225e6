//! Encodes a block.

use super::chunk_writer::ChunkWriter;
use super::chunks::Chunker;
use super::filter::{self, Stretch};
use super::levels::Level;
use super::model::LzcModel;
use crate::platform::{Buffer, Cpu};

pub struct Encoder {
    cpu: Cpu,
    level: Level,
    chunks: ChunkEncoder,
    filtered: Buffer,
}

struct ChunkEncoder {
    chunker: Chunker<LzcModel>,
    writer: ChunkWriter,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            cpu,
            level,
            chunks: ChunkEncoder {
                chunker: Chunker::new(cpu),
                writer: ChunkWriter::new(cpu, level.coded),
            },
            filtered: Buffer::default(),
        }
    }

    /// Appends the payload for `content`.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) {
        let start = out.len();
        let packed_len = |sample: &[u8], seam: usize| {
            self.chunks.encode(sample, Level::new(3), &[seam], out);
            let len = out.len() - start;
            out.set_len(start);
            len
        };
        let stretches = if self.level.coded {
            filter::choose(self.cpu, content, packed_len)
        } else {
            Vec::new()
        };
        filter::write_list(&stretches, out);
        if stretches.is_empty() {
            return self.chunks.encode(content, self.level, &[], out);
        }
        self.filtered.clear();
        let (filtered, mut done) = (&mut self.filtered.spare(content.len())[..content.len()], 0);
        for stretch in &stretches {
            filtered[done..stretch.range.start]
                .copy_from_slice(&content[done..stretch.range.start]);
            stretch.apply(self.cpu, content, filtered);
            done = stretch.range.end;
        }
        filtered[done..].copy_from_slice(&content[done..]);
        let seams: Vec<usize> = stretches.iter().flat_map(Stretch::seams).collect();
        self.chunks.encode(filtered, self.level, &seams, out);
    }
}

impl ChunkEncoder {
    fn encode(&mut self, text: &[u8], level: Level, seams: &[usize], out: &mut Buffer) {
        self.writer.reset();
        self.chunker
            .for_each(text, level.search_for(text.len()), seams, |chunk, _| {
                self.writer.write(chunk, out)
            });
    }
}
