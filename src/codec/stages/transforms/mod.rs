//! The choice of transforms for a block. Each detector proposes candidates, and one rule accepts
//! them.
//!
//! | module | job |
//! |---|---|
//! | [`columns`], [`bcj`], [`arrays`] | the detectors: each finds regions, and estimates its gain |
//! | [`decision`] | the rule, and the loop that applies it to each detector in turn |
//! | [`tuning`] | the thresholds that are the same at all levels, with their measured effects |
//! | [`rewriter`] | carries out the accepted candidates |
//! | [`parts`] | proposes columns again for values that are made of parts |
//! | [`packing`] | packs the columns that have only four symbols |
//! | [`utf16`] | narrows UTF-16 before all that, which always pays |
//!
//! To find a new kind of region, implement [`Detector`] in a new module and add it to
//! [`DETECTORS`]. Only if the decoder needs a new mechanism for it does [`Rewrite`] need a new
//! variant.

mod arrays;
mod bcj;
mod columns;
mod decision;
mod packing;
mod parts;
mod probing;
mod repeats;
mod rewriter;
pub mod tuning;
mod utf16;
mod workspace;

pub use rewriter::Rewriter;
pub use utf16::narrow_utf16;

use super::columns::Dialect;
use super::filter::Filter;
use decision::Decision;
use std::ops::Range;
use workspace::Workspace;

/// In order of precedence: each detector sees only the bytes that the earlier ones have left.
const DETECTORS: &[fn(&mut Decision)] = &[
    decision::offer::<columns::Columns>,
    decision::offer::<bcj::Bcj>,
    decision::offer::<arrays::Arrays>,
];

/// Proposes candidates in two steps, so that the costly one can be skipped for regions that are not
/// worth it.
trait Detector {
    /// What detection has learned about a region, such as its dialect or its record length.
    type Hint;

    /// Finds the regions of `bytes` that look suitable, in order and without overlap. This runs on
    /// all input, so it must be cheap.
    fn detect(workspace: &Workspace, bytes: &[u8]) -> Vec<(Range<usize>, Self::Hint)>;

    /// Works out the best rewrite of a detected `range` of the block's `content`, usually with a
    /// trial on a sample.
    fn propose(
        workspace: &mut Workspace,
        content: &[u8],
        range: Range<usize>,
        hint: Self::Hint,
    ) -> Candidate;
}

/// A mechanism that the decoder can undo, with its parameters.
enum Rewrite {
    Columns(Dialect),
    Filter(Filter),
}

struct Candidate {
    /// In the content, and within the detected region.
    range: Range<usize>,
    rewrite: Rewrite,
    estimate: Estimate,
}

/// What a rewrite is expected to gain. A *ratio* is the compressed size with the rewrite over that
/// without it.
#[derive(Clone, Copy)]
struct Estimate {
    /// The ratio, as far as a sample shows it.
    ratio: f32,
    /// For columns, whose gain a sample can greatly understate: the lowest plausible ratio of the
    /// whole region.
    best_case: Option<f32>,
    /// How much the region's long repeats count against the rewrite: 0 if they survive it, 1 if it
    /// breaks them all.
    repeat_penalty: f32,
}
