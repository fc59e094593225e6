//! Compresses samples, to see what a rewrite is worth.

use super::columns::{self, Dialect, Output};
use super::{Level, filter};
use crate::codec::huffman::entropy;
use crate::codec::lz77;
use crate::codec::matching::{MatchPolicy, Segment};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;

pub struct Trial {
    cpu: Cpu,
    level: Level,
    /// Whether what it packs is kept, and so is no sample.
    is_final: bool,
    chunks: lz77::Encoder,
    text: Buffer,
    packed: Buffer,
}

impl Trial {
    pub fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            cpu,
            level,
            is_final: false,
            chunks: lz77::Encoder::new(cpu, None),
            text: Buffer::default(),
            packed: Buffer::default(),
        }
    }

    /// For the trial's own text, unless another is given.
    fn packed_len(&mut self, text: Option<&[u8]>, segments: &[Segment]) -> f32 {
        let text = text.unwrap_or(&self.text);
        self.packed.clear();
        self.chunks.encode(
            text,
            self.level.search_for(text.len(), self.is_final),
            self.level.effort,
            segments,
            &mut self.packed,
        );
        self.packed.len() as f32
    }

    /// Pieces from all over `range`: one part in `parts` of it, but from `least` bytes to the level's most.
    fn pieces(
        &self,
        range: &Range<usize>,
        parts: usize,
        least: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        const PIECES: usize = 4;
        let len = (range.len() / parts).min(self.level.most_tried).max(least);
        let count = if len < range.len() { PIECES } else { 1 };
        let (start, step, len) = (
            range.start,
            range.len() / count,
            len.min(range.len()) / count,
        );
        (0..count)
            .map(move |index| start + index * step + (step - len) / 2)
            .map(move |start| start..start + len)
    }

    /// What columns leave of the size.
    pub fn of_columns(
        &mut self,
        encoder: &mut columns::Encoder,
        content: &[u8],
        dialect: Dialect,
        range: &Range<usize>,
    ) -> f32 {
        let mut sample = Vec::new();
        for piece in self.pieces(range, 16, 24 << 10) {
            sample.extend_from_slice(dialect.whole_records(&content[piece]));
        }
        let (care, mut segments) = (
            self.level.columns.expect("the level has columns"),
            Vec::new(),
        );
        self.text.clear();
        let region = encoder.encode(
            &sample,
            dialect,
            0..sample.len(),
            care,
            Output {
                text: &mut self.text,
                segments: &mut segments,
            },
        );
        if region.range.len() <= sample.len() / 2 {
            return f32::MAX;
        }
        self.packed_len(None, &segments) / self.packed_len(Some(&sample[region.range]), &[])
    }

    /// What an entropy code for the differences of bytes a record apart would leave of the size.
    pub fn of_steps(&mut self, array: &[u8], record_len: usize) -> f32 {
        let mut steps = [0; 256];
        self.text.clear();
        for piece in self.pieces(&(record_len..array.len()), usize::MAX, 8 << 10) {
            for (byte, before) in array[piece.clone()]
                .iter()
                .zip(&array[piece.start - record_len..])
            {
                steps[usize::from(byte.wrapping_sub(*before))] += 1;
            }
            self.text.extend_from_slice(&array[piece]);
        }
        entropy(&steps) / 8.0 / self.packed_len(None, &[])
    }

    /// What a filter leaves of the size.
    pub fn of_filter(
        &mut self,
        text: &[u8],
        region: &filter::FilterRegion,
        scratch: &mut filter::Scratch,
    ) -> f32 {
        let filter::Filter::Array(layout) = &region.filter else {
            return 1.0;
        };
        let (unit, start) = (2 * layout.record_len(), region.range.start);
        let mut sample = Vec::new();
        for piece in self.pieces(
            &region.range,
            32,
            (8 << 10).max(100 * unit).max(6 * unit * layout.row),
        ) {
            let unit = unit * layout.row;
            sample.extend_from_slice(
                &text[start + (piece.start - start) / unit * unit..][..piece.len() / unit * unit],
            );
        }
        let filtered = filter::FilterRegion {
            range: 0..sample.len(),
            ..region.clone()
        };
        self.text.clear();
        self.text.extend_from_slice(&sample);
        filtered.convert::<false>(self.cpu, &mut self.text, scratch);
        self.packed_len(None, &filtered.segments()) / self.packed_len(Some(&sample), &[])
    }

    /// Compresses a text of streams, without a preset.
    pub fn pack(&mut self, text: &[u8], segments: &mut [Segment]) -> &[u8] {
        self.judge_match_policies(text, segments);
        self.is_final = true;
        self.packed_len(Some(text), segments);
        self.is_final = false;
        &self.packed
    }

    /// Tries both textures on the segments that are long enough to pay for it.
    pub fn judge_match_policies(&mut self, text: &[u8], segments: &mut [Segment]) {
        let mut end = text.len();
        for segment in segments.iter_mut().rev() {
            let range = segment.start..std::mem::replace(&mut end, segment.start);
            if range.len() < self.level.least_judged[segment.match_policy as usize] {
                continue;
            }
            let len = (range.len() / 24)
                .clamp(self.level.most_tried / 8, self.level.most_tried)
                .min(range.len());
            let sample = Some(&text[range.start + (range.len() - len) / 2..][..len]);
            let [phrases, values] =
                [MatchPolicy::AnyLength, MatchPolicy::LongOnly].map(|match_policy| {
                    self.packed_len(
                        sample,
                        &[Segment {
                            start: 0,
                            match_policy,
                        }],
                    )
                });
            // The more text, the more phrases repeat.
            let growth = if segment.match_policy == MatchPolicy::AnyLength {
                0.97
            } else {
                1.0
            };
            segment.match_policy = if growth * phrases < values {
                MatchPolicy::AnyLength
            } else {
                MatchPolicy::LongOnly
            };
        }
    }
}
