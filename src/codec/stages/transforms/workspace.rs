//! The encoders and buffers that the transforms share, and trials: a sample is compressed with and
//! without a rewrite.

use super::Rewrite;
use crate::codec::stages::columns::{self, Output};
use crate::codec::stages::filter::{FilterRegion, Scratch};
use crate::codec::stages::levels::{Level, TransformEffort};
use crate::codec::stages::trial::TrialCompressor;
use crate::platform::{Buffer, Cpu};
use std::ops::Range;

pub struct Workspace {
    pub cpu: Cpu,
    pub effort: TransformEffort,
    pub compressor: TrialCompressor,
    pub columns: columns::Encoder,
    pub scratch: Scratch,
    rewritten: Buffer,
}

impl Workspace {
    pub fn new(cpu: Cpu, level: Level, effort: TransformEffort) -> Self {
        Self {
            cpu,
            effort,
            compressor: TrialCompressor::new(cpu, level),
            columns: columns::Encoder::new(cpu),
            scratch: Scratch::default(),
            rewritten: Buffer::default(),
        }
    }

    /// Evenly spread pieces that make a sample of `range`. Together they have `1 / divisor` of its
    /// bytes, but no more than the level allows and no fewer than `min_len`.
    pub fn sample_pieces(
        &self,
        range: &Range<usize>,
        divisor: usize,
        min_len: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        const PIECES: usize = 4;
        let total = (range.len() / divisor).min(self.effort.max_sample);
        let total = total.max(min_len).min(range.len());
        let count = if total < range.len() { PIECES } else { 1 };
        let (step, len) = (range.len() / count, total / count);
        let first = range.start + (step - len) / 2;
        (0..count).map(move |index| first + index * step..first + index * step + len)
    }

    /// The compressed size of `sample` with the rewrite, over that without it.
    pub(super) fn trial(&mut self, mut sample: &[u8], rewrite: &Rewrite) -> f32 {
        let (range, mut segments) = (0..sample.len(), Vec::new());
        self.rewritten.clear();
        match rewrite {
            Rewrite::Columns(dialect) => {
                let params = self.effort.columns.expect("the level has columns");
                let out = Output {
                    text: &mut self.rewritten,
                    segments: &mut segments,
                };
                let region = self.columns.encode(sample, *dialect, range, params, out);
                if region.range.len() <= sample.len() / 2 {
                    return f32::MAX;
                }
                sample = &sample[region.range];
            }
            Rewrite::Filter(filter) => {
                let filter = filter.clone();
                let region = FilterRegion { filter, range };
                self.rewritten.extend_from_slice(sample);
                region.convert::<false>(self.cpu, &mut self.rewritten, &mut self.scratch);
                segments = region.segments();
            }
        }
        let with = self.compressor.sample_size(&self.rewritten, &segments);
        with as f32 / self.compressor.sample_size(sample, &[]) as f32
    }
}
