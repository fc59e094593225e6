//! The encoders and buffers that the transforms share, and trials: a sample is compressed with and
//! without a rewrite.

use super::parts::split_values;
use super::repeats::Repeats;
use super::tuning::{FILTER_MARGIN, MIN_REGION, MIN_SPLIT_SAMPLE, REPEAT_SAMPLE};
use super::{Candidate, Estimate, Rewrite};
use crate::codec::stages::columns::{self, ColumnRegion, Dialect, Output};
use crate::codec::stages::filter::FilterRegion;
use crate::codec::stages::levels::{Level, TransformEffort};
use crate::codec::stages::list::MAX_REGIONS;
use crate::codec::stages::trial::TrialCompressor;
use crate::platform::Cpu;
use std::ops::Range;

const SAMPLE_PIECES: usize = 4;

pub struct Workspace {
    pub cpu: Cpu,
    pub effort: TransformEffort,
    pub compressor: TrialCompressor,
    pub columns: columns::Encoder,
    pub filter_scratch: Vec<u64>,
    /// The row groups of a second pass.
    pub parts: Output,
    rewritten: Output,
}

/// How a range compresses without transforms.
pub(super) struct PlainEstimate {
    pub size: f32,
    pub has_repeats: bool,
}

/// `count` evenly spread pieces of `range` that have `total` bytes together, or all of it.
pub fn pieces(
    range: &Range<usize>,
    count: usize,
    total: usize,
) -> impl Iterator<Item = Range<usize>> + use<> {
    let count = if total < range.len() { count } else { 1 };
    let (step, len) = (range.len() / count, total.min(range.len()) / count);
    let first = range.start + (step - len) / 2;
    (0..count).map(move |index| first + index * step..first + index * step + len)
}

impl Workspace {
    pub fn new(cpu: Cpu, level: Level, effort: TransformEffort) -> Self {
        Self {
            cpu,
            effort,
            compressor: TrialCompressor::new(cpu, level),
            columns: columns::Encoder::new(cpu),
            filter_scratch: Vec::new(),
            parts: Output::default(),
            rewritten: Output::default(),
        }
    }

    /// The pieces that make a sample of `range`. Together they have `1 / divisor` of its bytes, but
    /// no more than the level allows and no fewer than `min_len`.
    pub fn sample_pieces(
        &self,
        range: &Range<usize>,
        divisor: usize,
        min_len: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        let total = (range.len() / divisor).min(self.effort.max_sample);
        pieces(range, SAMPLE_PIECES, total.max(min_len))
    }

    /// A candidate for `range`, with the one of `rewrites` that compresses its `sample` best.
    /// With `splits_values`, columns get their second pass.
    pub(super) fn trial(
        &mut self,
        range: Range<usize>,
        sample: &[u8],
        rewrites: impl IntoIterator<Item = Rewrite>,
        splits_values: bool,
    ) -> Candidate {
        let plain_size = self.compressor.sample_size(sample, &[]) as f32;
        let sizes = (rewrites.into_iter()).map(|it| {
            (
                self.rewritten_size(sample, &it, range.len(), splits_values),
                it,
            )
        });
        let rank = |(size, rewrite): &(f32, Rewrite)| match rewrite {
            Rewrite::Filter(_) => size + FILTER_MARGIN,
            Rewrite::Columns(_) => *size,
        };
        let best = sizes.min_by(|a, b| rank(a).total_cmp(&rank(b)));
        let (size, rewrite) = best.expect("there is a rewrite");
        let estimate = Estimate {
            ratio: size / plain_size,
            best_case: None,
            repeat_penalty: 1.0,
        };
        Candidate {
            range,
            rewrite,
            estimate,
        }
    }

    /// The compressed size of `sample` as part of a region of `region_len` bytes.
    fn rewritten_size(
        &mut self,
        sample: &[u8],
        rewrite: &Rewrite,
        region_len: usize,
        splits_values: bool,
    ) -> f32 {
        let (range, mut out) = (0..sample.len(), std::mem::take(&mut self.rewritten));
        let (mut covered, mut fixed_cost) = (sample.len(), 0);
        out.clear();
        match rewrite {
            // The pieces of a sample may come from different arrays, which would not share a row
            // group. Short ones stay together, since each group has its fixed costs.
            Rewrite::Columns(dialect @ Dialect::Array { width, fields, .. })
                if sample.len() >= MIN_SPLIT_SAMPLE =>
            {
                let len = (sample.len() / SAMPLE_PIECES).next_multiple_of(width * fields);
                let mut regions = Vec::new();
                for start in range.step_by(len) {
                    let piece = start..sample.len().min(start + len);
                    self.encode_columns(sample, piece, *dialect, &mut out, &mut regions);
                }
                covered = regions.iter().map(|it| it.range.len()).sum();
                if covered == 0 {
                    self.rewritten = out;
                    return f32::MAX;
                }
            }
            Rewrite::Columns(dialect) => {
                let params = self.effort.columns.expect("the level has columns");
                let Some(region) = self
                    .columns
                    .encode(sample, *dialect, range, params, &mut out)
                    .1
                else {
                    return f32::MAX;
                };
                (covered, fixed_cost) = (
                    region.range.len(),
                    self.columns.fixed_cost(&region, out.segments.len()),
                );
                if splits_values {
                    split_values(self, &mut out);
                }
            }
            Rewrite::Filter(filter) => {
                let filter = filter.clone();
                let region = FilterRegion { filter, range };
                out.text.extend_from_slice(sample);
                region.convert::<false>(self.cpu, &mut out.text, &mut self.filter_scratch);
                out.segments = region.segments();
            }
        }
        let size = self.compressor.sample_size(&out.text, &out.segments);
        self.rewritten = out;
        let (handicap, shared) = match rewrite {
            // The row groups of an array are about as short as its sample, so they share nothing.
            Rewrite::Columns(Dialect::Array { .. }) => (self.effort.array_columns_handicap, 0.0),
            _ => (
                1.0,
                fixed_cost.min(size / 2) as f32 * (1.0 - sample.len() as f32 / region_len as f32),
            ),
        };
        handicap * (size as f32 - shared) * sample.len() as f32 / covered as f32
    }

    /// Appends the candidates' row groups to `out`. Returns their regions, and those of the filters.
    pub(super) fn apply(
        &mut self,
        content: &[u8],
        candidates: Vec<Candidate>,
        out: &mut Output,
    ) -> (Vec<ColumnRegion>, Vec<FilterRegion>) {
        let (mut columns, mut filters) = (Vec::new(), Vec::new());
        for Candidate { range, rewrite, .. } in candidates {
            match rewrite {
                Rewrite::Filter(filter) => filters.extend(filter.regions(range)),
                Rewrite::Columns(dialect) => {
                    self.encode_columns(content, range, dialect, out, &mut columns)
                }
            }
        }
        filters.truncate(MAX_REGIONS);
        (columns, filters)
    }

    /// Appends the row groups of `range` to `out`, and their regions to `regions`.
    fn encode_columns(
        &mut self,
        content: &[u8],
        mut range: Range<usize>,
        dialect: Dialect,
        out: &mut Output,
        regions: &mut Vec<ColumnRegion>,
    ) {
        let params = self.effort.columns.expect("the level has columns");
        while range.len() >= MIN_REGION / 2 && regions.len() < MAX_REGIONS {
            let (end, region) = self
                .columns
                .encode(content, dialect, range.clone(), params, out);
            regions.extend(region);
            range.start = if end > range.start { end } else { range.end };
        }
    }

    /// The compressed size of all of `range` as columns.
    pub(super) fn size_as_columns(
        &mut self,
        content: &[u8],
        range: Range<usize>,
        dialect: Dialect,
    ) -> usize {
        let (mut out, mut regions) = (std::mem::take(&mut self.rewritten), Vec::new());
        out.clear();
        self.encode_columns(content, range.clone(), dialect, &mut out, &mut regions);
        let left = range.len() - regions.iter().map(|it| it.range.len()).sum::<usize>();
        let size = self.compressor.sample_size(&out.text, &out.segments);
        self.rewritten = out;
        size + left
    }

    /// Estimates `range` as it is, from a sample whose repeats of earlier bytes count as matches, or
    /// from all of it.
    pub(super) fn estimate_plain(
        &mut self,
        content: &[u8],
        repeats: &Repeats,
        range: &Range<usize>,
    ) -> PlainEstimate {
        let sample_pieces = || pieces(range, 16, REPEAT_SAMPLE);
        let (mut rest, mut match_cost) = (Vec::new(), 0);
        for piece in sample_pieces() {
            match_cost += repeats.remove_from(piece, &mut rest);
        }
        let sampled: usize = sample_pieces().map(|it| it.len()).sum();
        let scaled = |size: usize| size as f32 * range.len() as f32 / sampled as f32;
        let size = if self.effort.measures_repetitive_text && 2 * rest.len() < sampled {
            // The default level finds far repeats, but may code runs much worse than this one.
            let sample = Vec::from_iter(sample_pieces().map(|it| &content[it])).concat();
            let quick_size = self.compressor.quick_size(&content[range.clone()]);
            scaled(self.compressor.sample_size(&sample, &[])).min(quick_size as f32)
        } else {
            scaled(self.compressor.sample_size(&rest, &[]) + match_cost)
        };
        PlainEstimate {
            size,
            has_repeats: 16 * rest.len() < 15 * sampled,
        }
    }
}
