//! Encodes a block: the transforms that pay, and then LZ77.

use super::transforms::Rewriter;
use super::transforms::tuning::{MIN_REGION, VERIFY_WITH_PRESET_BELOW};
use super::{Level, Stages};
use crate::codec::lz77::{self, Preset};
use crate::codec::matching::Segment;
use crate::platform::{Buffer, Cpu};
use std::sync::Arc;

pub struct Encoder {
    cpu: Cpu,
    level: Level,
    has_preset: bool,
    chunks: lz77::Encoder,
    /// Made on first use, since most short blocks never need it.
    rewriter: Option<Box<Rewriter>>,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level, preset: Option<Arc<Preset>>) -> Self {
        Self {
            cpu,
            level,
            has_preset: preset.is_some(),
            chunks: lz77::Encoder::new(cpu, preset),
            rewriter: None,
        }
    }

    /// Whether the next blocks may use a second thread. That does not change their payloads.
    pub fn set_spare_thread(&mut self, has_spare_thread: bool) {
        self.level.search.has_spare_thread = has_spare_thread;
    }

    /// Appends the payload for `content`, and returns the stages that it has.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) -> Stages {
        let (cpu, level, dictionary) = (self.cpu, self.level, self.has_preset);
        let mut compress = |text: &[u8], segments: &[Segment], out: &mut Buffer| {
            let search = match dictionary {
                true => level.usual_search(text.len()),
                false => level.block_search(text.len()),
            };
            (self.chunks).encode(text, search, level.effort, segments, out)
        };
        let with_preset = |stages| Stages {
            dictionary,
            ..stages
        };
        let start = out.len();
        let effort = level.transforms.filter(|_| content.len() >= MIN_REGION);
        let rewritten = effort.and_then(|effort| {
            let new = || Box::new(Rewriter::new(cpu, level, effort));
            self.rewriter.get_or_insert_with(new).rewrite(content, out)
        });
        let Some(rewritten) = rewritten else {
            compress(content, &[], out);
            return with_preset(Stages::default());
        };
        compress(rewritten.text, rewritten.segments, out);
        if rewritten.needs_verifying || dictionary && content.len() < VERIFY_WITH_PRESET_BELOW {
            let end = out.len();
            compress(content, &[], out);
            let plain_len = out.len() - end;
            if plain_len <= end - start {
                out.copy_within(end.., start);
                out.set_len(start + plain_len);
                return with_preset(Stages::default());
            }
            out.set_len(end);
        }
        with_preset(rewritten.stages)
    }
}
