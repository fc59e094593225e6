//! The second pass of columns. It takes a column that has stayed text for a table of its own, whose
//! fields are the parts of its values: those of a long float, a UUID, a genotype or a message.

use super::decision::Decision;
use super::tuning::{ACCEPT_BELOW, MIN_PARTS_STREAM, PARTS_SAMPLE_DIVISOR};
use super::workspace::pieces;
use super::{Candidate, Rewrite, Workspace};
use crate::codec::stages::columns::{ColumnRegion, Output, TextStream, sniff_parts};

/// Replaces streams of text values in `out` with row groups, where that pays. Returns their regions.
pub fn split_values(workspace: &mut Workspace, out: &mut Output) -> Vec<ColumnRegion> {
    let mut decision = Decision::new(&out.text, workspace);
    for stream in &out.text_streams {
        if let Some(candidate) = propose(decision.workspace, &out.text, stream) {
            decision.judge(candidate, false);
        }
    }
    let accepted = decision.accepted;
    if accepted.is_empty() {
        return Vec::new();
    }
    let mut parts = std::mem::take(&mut workspace.parts);
    parts.clear();
    let (regions, _) = workspace.apply(&out.text, accepted, &mut parts);
    out.move_to_end(
        &Vec::from_iter(regions.iter().map(|it| it.range.clone())),
        &parts,
    );
    workspace.parts = parts;
    regions
}

/// A candidate for a stream of a row group's `text`, if its values seem to be made of parts.
fn propose(workspace: &mut Workspace, text: &[u8], stream: &TextStream) -> Option<Candidate> {
    let values = Some(&text[stream.range.clone()]).filter(|it| it.len() >= MIN_PARTS_STREAM)?;
    let dialect = sniff_parts(values, stream.width)?;
    let effort = workspace.effort;
    let [short, long] = [values.len() / PARTS_SAMPLE_DIVISOR, values.len()]
        .map(|len| len.clamp(MIN_PARTS_STREAM, effort.max_sample));
    let mut trial = |len: usize| {
        let mut sample = Vec::new();
        for piece in pieces(&(0..values.len()), 2, len) {
            sample.extend_from_slice(dialect.whole_records(values, piece));
        }
        let rewrites = [Rewrite::Columns(dialect)];
        workspace.trial(stream.range.clone(), &sample, rewrites, false)
    };
    let candidate = trial(short);
    let close = ACCEPT_BELOW..ACCEPT_BELOW * effort.column_trial_bias;
    match effort.retries_parts && long > short && close.contains(&candidate.estimate.ratio) {
        true => Some(trial(long)),
        false => Some(candidate),
    }
}
