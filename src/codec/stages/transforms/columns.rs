//! Proposes row groups for records with fields: tables, JSON, XML, logs, reads and database pages.

use super::probing::probe_regions;
use super::tuning::{COLUMN_SAMPLE_DIVISOR, MIN_COLUMN_SAMPLE, MIN_VERIFIED_SHARE};
use super::{Candidate, Detector, Estimate, Rewrite, Workspace};
use crate::codec::stages::columns::{Dialect, sniff};
use std::ops::Range;

pub struct Columns;

impl Detector for Columns {
    type Hint = Dialect;

    fn detect(workspace: &Workspace, bytes: &[u8]) -> Vec<(Range<usize>, Dialect)> {
        if workspace.effort.columns.is_none() {
            return Vec::new();
        }
        probe_regions(bytes.len(), |position| {
            sniff(
                workspace.cpu,
                &bytes[position..],
                workspace.effort.splits_index_pages,
            )
        })
    }

    fn propose(
        workspace: &mut Workspace,
        content: &[u8],
        mut range: Range<usize>,
        dialect: Dialect,
    ) -> Candidate {
        range.start += dialect.first_record(&content[range.clone()]);
        // These nearly always gain, though a sample of few long rows does not show it. Where the
        // result is verified anyway, a trial of their columns would only take a twentieth longer.
        let is_likely = matches!(
            dialect,
            Dialect::Table(_) | Dialect::Nested(b'"') | Dialect::Reads
        );
        let rewrite = Rewrite::Columns(dialect);
        if is_likely && range.len() as f32 > MIN_VERIFIED_SHARE * content.len() as f32 {
            let estimate = Estimate {
                ratio: 1.0,
                best_case: Some(0.0),
                repeat_penalty: 1.0,
            };
            return Candidate {
                range,
                rewrite,
                estimate,
            };
        }
        let (region, mut sample) = (&content[range.clone()], Vec::new());
        for piece in
            workspace.sample_pieces(&(0..region.len()), COLUMN_SAMPLE_DIVISOR, MIN_COLUMN_SAMPLE)
        {
            sample.extend_from_slice(dialect.whole_records(region, piece));
        }
        let mut candidate = workspace.trial(range, &sample, [rewrite], true);
        candidate.estimate.best_case =
            Some(candidate.estimate.ratio / workspace.effort.column_trial_bias);
        candidate
    }
}
