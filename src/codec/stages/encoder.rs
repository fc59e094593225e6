//! Encodes a block: the transforms that pay, and then LZ77.

use super::list::{Transform, write_list};
use super::transforms::tuning::{MIN_REGION, VERIFY_WITH_PRESET_BELOW};
use super::transforms::{Rewriter, narrow_utf16};
use super::{Level, Stages};
use crate::codec::lz77::{self, Preset};
use crate::codec::matching::Segment;
use crate::platform::{Buffer, Cpu};
use std::sync::Arc;

pub struct Encoder {
    cpu: Cpu,
    compressor: Compressor,
    narrowed: Buffer,
    /// Made on first use, since most short blocks never need it.
    rewriter: Option<Box<Rewriter>>,
}

struct Compressor {
    level: Level,
    has_preset: bool,
    chunks: lz77::Encoder,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level, preset: Option<Arc<Preset>>) -> Self {
        Self {
            cpu,
            compressor: Compressor {
                level,
                has_preset: preset.is_some(),
                chunks: lz77::Encoder::new(cpu, preset),
            },
            narrowed: Buffer::default(),
            rewriter: None,
        }
    }

    /// Whether the next blocks may use a second thread. That does not change their payloads.
    pub fn set_spare_thread(&mut self, has_spare_thread: bool) {
        self.compressor.level.search.has_spare_thread = has_spare_thread;
    }

    /// Appends the payload for `content`, and returns the stages that it has.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) -> Stages {
        let (cpu, compressor, start) = (self.cpu, &mut self.compressor, out.len());
        let level = compressor.level;
        let Some(effort) = level.transforms.filter(|_| content.len() >= MIN_REGION) else {
            return compressor.write(&[], content, &[], out);
        };
        // A preset was made from text as it is, and would not match the narrowed text.
        let relies_on_preset = compressor.has_preset && content.len() < VERIFY_WITH_PRESET_BELOW;
        let narrowing = (!relies_on_preset).then(|| narrow_utf16(cpu, content, &mut self.narrowed));
        let mut transforms = Vec::from_iter(narrowing.flatten());
        let narrowings = transforms.len();
        let content = if narrowings > 0 {
            &self.narrowed
        } else {
            content
        };

        let new = || Box::new(Rewriter::new(cpu, level, effort));
        let rewriter = self.rewriter.get_or_insert_with(new);
        let Some(rewritten) = rewriter.rewrite(content, &mut transforms) else {
            return compressor.write(&transforms, content, &[], out);
        };
        let stages = compressor.write(&transforms, rewritten.text, rewritten.segments, out);
        let row_groups_size = compressor.chunks.size_from(rewritten.row_groups_start);
        if !relies_on_preset
            && rewritten
                .clear_gain_below
                .is_none_or(|it| row_groups_size < it)
        {
            return stages;
        }
        let end = out.len();
        let plain_stages = compressor.write(&transforms[..narrowings], content, &[], out);
        let plain_len = out.len() - end;
        if plain_len > end - start {
            out.set_len(end);
            return stages;
        }
        out.copy_within(end.., start);
        out.set_len(start + plain_len);
        plain_stages
    }
}

impl Compressor {
    /// Appends a payload. `text` is the output of the `transforms`.
    fn write(
        &mut self,
        transforms: &[Transform],
        text: &[u8],
        segments: &[Segment],
        out: &mut Buffer,
    ) -> Stages {
        let search = match self.has_preset {
            true => self.level.usual_search(text.len()),
            false => self.level.segment_search(text.len(), segments),
        };
        let stages = write_list(transforms, out);
        (self.chunks).encode(text, search, self.level.effort, segments, out);
        Stages {
            dictionary: self.has_preset,
            ..stages
        }
    }
}
