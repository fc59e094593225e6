//! Finding and choosing matches, for every format of the LZ77 family.
//!
//! A finder says which matches exist, a parser chooses among them, and [`chunks`] groups the choices by
//! their statistics. A [`Search`] says how hard to look, and a [`model::PriceModel`] what a format's symbols cost.

pub mod chunks;
mod finder;
pub mod model;
mod parser;
mod prefix;
mod repeat_offsets;
mod search;
mod text;

use super::chunk::{Chunk, Match};
pub use parser::MAX_TEXT;
pub use prefix::Prefix;
pub use repeat_offsets::{NUM_REPS, RepeatOffsets};
pub use search::{Method, Search};

/// What kind of repeats a text has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchPolicy {
    /// Short and long ones, as in prose and programs.
    AnyLength,
    /// Short ones only by chance, as in measurements or DNA: they would cost more than their literals.
    LongOnly,
}

/// From `start` up to the next segment, a text has statistics of its own. Before the first it has phrases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub start: usize,
    pub match_policy: MatchPolicy,
}

impl Segment {
    /// The texture at `position` of a text whose `segments` count from `first`, and where the next one starts.
    fn at(segments: &[Self], first: usize, position: usize) -> (MatchPolicy, usize) {
        let (begun, coming) =
            segments.split_at(segments.partition_point(|it| first + it.start <= position));
        (
            begun
                .last()
                .map_or(MatchPolicy::AnyLength, |it| it.match_policy),
            coming.first().map_or(usize::MAX, |it| first + it.start),
        )
    }
}
