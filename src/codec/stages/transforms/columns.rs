//! Proposes row groups for text with fields: tables, JSON, logs and reads.

use super::probing::{probe_sparsely, runs};
use super::tuning::{COLUMN_PROBE_INTERVAL, COLUMN_SAMPLE_DIVISOR, MIN_COLUMN_SAMPLE};
use super::{Candidate, Estimate, Rewrite, Transform, Workspace};
use crate::codec::stages::columns::{Dialect, SNIFF_LEN, sniff};
use std::ops::Range;

pub struct Columns;

impl Transform for Columns {
    type Hint = Dialect;

    fn detect(workspace: &Workspace, bytes: &[u8]) -> Vec<(Range<usize>, Dialect)> {
        if workspace.effort.columns.is_none() {
            return Vec::new();
        }
        let dialect_at = |position: usize| sniff(workspace.cpu, &bytes[position..]);
        let interval = COLUMN_PROBE_INTERVAL.min(bytes.len() / 4).max(SNIFF_LEN);
        let last = bytes.len().saturating_sub(SNIFF_LEN);
        let places: Vec<usize> = (0..last).step_by(interval).chain([last]).collect();
        let mut found = probe_sparsely(places.len(), |index| dialect_at(places[index]));
        smooth(&mut found);
        let (mut regions, mut previous_end) = (Vec::new(), 0);
        for (run, dialect) in runs(&found).filter(|(run, _)| run.len() > 1 || found.len() == 1) {
            let edge = |inside: usize, outside: usize| {
                bisect(inside, outside, |it| dialect_at(it) == Some(dialect))
            };
            let start = match run.start {
                0 => 0,
                first => line_start(bytes, edge(places[first], places[first - 1])),
            };
            let end = match places.get(run.end) {
                Some(&next) => edge(places[run.end - 1], next) + SNIFF_LEN,
                None => bytes.len(),
            };
            let start = start.max(previous_end);
            previous_end = end.max(start);
            regions.push((start..previous_end, dialect));
        }
        regions
    }

    fn propose(
        workspace: &mut Workspace,
        content: &[u8],
        range: Range<usize>,
        dialect: Dialect,
    ) -> Candidate {
        let effort = workspace.effort;
        let also_log = effort.tries_log_dialect && dialect != Dialect::Log;
        let dialects = [dialect]
            .into_iter()
            .chain(also_log.then_some(Dialect::Log));
        let trials = dialects.map(|dialect| {
            let mut sample = Vec::new();
            for piece in workspace.sample_pieces(&range, COLUMN_SAMPLE_DIVISOR, MIN_COLUMN_SAMPLE) {
                sample.extend_from_slice(dialect.whole_records(&content[piece]));
            }
            let rewrite = Rewrite::Columns(dialect);
            (workspace.trial(&sample, &rewrite), rewrite)
        });
        let best = trials.min_by(|a, b| a.0.total_cmp(&b.0));
        let (ratio, rewrite) = best.expect("one dialect is always tried");
        let estimate = Estimate {
            ratio,
            best_case: Some(ratio / effort.column_trial_bias),
            repeat_penalty: 1.0,
        };
        Candidate {
            range,
            rewrite,
            estimate,
        }
    }
}

/// Overrules a result whose two nearest neighbours agree on a dialect, so that one odd sample does
/// not split a region.
fn smooth(found: &mut [Option<Dialect>]) {
    for index in 0..found.len() {
        let neighbours = match index {
            0 => [1, 2],
            _ if index + 1 == found.len() => [index - 1, index.wrapping_sub(2)],
            _ => [index - 1, index + 1],
        };
        if let [Some(&first @ Some(_)), Some(&second)] = neighbours.map(|it| found.get(it))
            && first == second
        {
            found[index] = first;
        }
    }
}

/// Finds the edge of a region by binary search, and returns a position just inside it.
fn bisect(mut inside: usize, mut outside: usize, is_inside: impl Fn(usize) -> bool) -> usize {
    while inside.abs_diff(outside) > SNIFF_LEN / 2 {
        let middle = inside.midpoint(outside);
        if is_inside(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// The start of the line that holds `position`, or `position` itself if that line is long.
fn line_start(bytes: &[u8], position: usize) -> usize {
    let from = position.saturating_sub(SNIFF_LEN);
    memchr::memrchr(b'\n', &bytes[from..position]).map_or(position, |newline| from + newline + 1)
}
