//! Match finding and parsing, for every format of the LZ77 family.
//!
//! A match finder says which matches exist, a parser chooses among them, and [`chunks`] splits the
//! result where its statistics change. A [`Search`] says how hard to look, and a
//! [`model::PriceModel`] what a format's symbols cost.

pub mod chunks;
pub mod finder;
pub mod model;
mod parser;
mod prefix;
mod repeat_offsets;
mod search;
pub mod text;

use super::chunk::{Chunk, Match};
pub use parser::MAX_TEXT;
pub use prefix::Prefix;
pub use repeat_offsets::{NUM_REPS, RepeatOffsets};
pub use search::{Method, Search};

/// Which matches are worth looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchPolicy {
    /// Short and long matches, as in prose and programs.
    AnyLength,
    /// Only long matches. In measurements or DNA, short ones occur by chance and cost more than
    /// their literals.
    LongOnly,
}

/// From `start` up to the next segment, a text has its own statistics and match policy. Before the
/// first segment, the policy is [`MatchPolicy::AnyLength`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub start: usize,
    pub match_policy: MatchPolicy,
}

impl Segment {
    /// The length of the longest part with [`MatchPolicy::AnyLength`], in a text of `len` bytes.
    pub fn longest_with_short_matches(segments: &[Self], len: usize) -> usize {
        let (mut end, mut longest) = (len, 0);
        for segment in segments.iter().rev() {
            if segment.match_policy == MatchPolicy::AnyLength {
                longest = longest.max(end - segment.start);
            }
            end = segment.start;
        }
        longest.max(end)
    }

    /// Returns the policy at `position`, and the start of the next segment. The starts of
    /// `segments` count from `first`.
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
