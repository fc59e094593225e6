//! Encodes a block.

use super::Level;
use super::filter::{self, Stretch};
use crate::codec::lz77;
use crate::platform::{Buffer, Cpu};

pub struct Encoder {
    cpu: Cpu,
    level: Level,
    chunks: lz77::Encoder,
    filtered: Buffer,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            cpu,
            level,
            chunks: lz77::Encoder::new(cpu, level.coded),
            filtered: Buffer::default(),
        }
    }

    /// Appends the payload for `content`.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) {
        let (start, search) = (out.len(), self.level.search_for(content.len()));
        let packed_len = |sample: &[u8], seam: usize| {
            self.chunks
                .encode(sample, Level::new(3).search_for(sample.len()), &[seam], out);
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
            return self.chunks.encode(content, search, &[], out);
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
        self.chunks.encode(filtered, search, &seams, out);
    }
}
