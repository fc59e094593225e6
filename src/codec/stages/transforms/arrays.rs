//! Proposes delta coding with byte planes for arrays of numeric records.

use super::probing::probe_windows;
use super::tuning::{
    ARRAY_REPEAT_PENALTY, ARRAY_SAMPLE_DIVISOR, MAX_ARRAY_CANDIDATE, MIN_ARRAY_SAMPLE,
    MIN_FILTER_WINDOW,
};
use super::{Candidate, Estimate, Rewrite, Transform, Workspace};
use crate::codec::stages::filter::{Filter, layouts, split_evenly};
use std::ops::Range;

pub struct Arrays;

impl Transform for Arrays {
    /// The length of a record.
    type Hint = usize;

    fn detect(workspace: &Workspace, bytes: &[u8]) -> Vec<(Range<usize>, usize)> {
        let effort = &workspace.effort;
        let arrays = probe_windows(bytes, effort.filter_window, MIN_FILTER_WINDOW, |window| {
            workspace.cpu.run_widest(
                #[inline(always)]
                |_| layouts::record_len(window),
            )
        });
        let pieces = arrays.into_iter().flat_map(|(range, record_len)| {
            split_evenly(range, 2, MAX_ARRAY_CANDIDATE).map(move |range| (range, record_len))
        });
        pieces
            .filter(|(range, record_len)| {
                !effort.screens_arrays
                    || layouts::delta_lowers_entropy(&bytes[range.clone()], *record_len)
            })
            .collect()
    }

    fn propose(
        workspace: &mut Workspace,
        content: &[u8],
        mut range: Range<usize>,
        record_len: usize,
    ) -> Candidate {
        let (layout, skip) = workspace.cpu.run(
            #[inline(always)]
            || layouts::layout(&content[range.clone()], record_len),
        );
        range.start += skip;
        // A piece of the sample is a whole number of pairs of rows, since a filter's region has an
        // even length.
        let unit = 2 * record_len * layout.row;
        let min_len = MIN_ARRAY_SAMPLE.max(200 * record_len).max(6 * unit);
        let (array, mut sample) = (&content[range.clone()], Vec::new());
        for piece in workspace.sample_pieces(&(0..array.len()), ARRAY_SAMPLE_DIVISOR, min_len) {
            let [start, len] = [piece.start, piece.len()].map(|bytes| bytes / unit * unit);
            sample.extend_from_slice(&array[start..start + len]);
        }
        let rewrite = Rewrite::Filter(Filter::Array(layout));
        let estimate = Estimate {
            ratio: workspace.trial(&sample, &rewrite),
            best_case: None,
            repeat_penalty: ARRAY_REPEAT_PENALTY,
        };
        Candidate {
            range,
            rewrite,
            estimate,
        }
    }
}
