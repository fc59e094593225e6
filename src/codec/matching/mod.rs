//! Finding and choosing matches, for every format of the LZ77 family.
//!
//! A finder says which matches exist, a parser chooses among them, and [`chunks`] groups the choices by
//! their statistics. A [`Search`] says how hard to look, and a [`model::Model`] what a format's symbols cost.

pub mod chunks;
pub mod delta;
mod finder;
pub mod model;
mod parser;
mod prefix;
mod recent;
mod search;
mod text;

pub use parser::MAX_TEXT;
pub use prefix::Prefix;
pub use recent::{RECENT, Recent};
pub use search::{Method, Search};

/// Literals are gathered in moves of this size, whatever the run's length.
pub const MOVE: usize = 32;

/// The bytes at `start` repeat those `offset` earlier. What no match covers is literal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub start: u32,
    pub len: u32,
    pub offset: u32,
}

impl Match {
    #[inline(always)]
    pub fn new(start: usize, len: usize, offset: usize) -> Self {
        Self {
            start: start as u32,
            len: len as u32,
            offset: offset as u32,
        }
    }

    #[inline(always)]
    pub fn end(&self) -> usize {
        self.start as usize + self.len as usize
    }
}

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

/// A stretch of a block, and the matches in it.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub text: &'a [u8],
    pub start: usize,
    pub end: usize,
    pub matches: &'a [Match],
}

impl<'a> Chunk<'a> {
    /// Each match, with the literals before it.
    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = (&'a [u8], Match)> + use<'a> {
        let (text, mut position) = (self.text, self.start);
        self.matches.iter().map(move |&found| {
            let literals = &text[position..found.start as usize];
            position = found.end();
            (literals, found)
        })
    }

    /// Adds its literals to `counts`. They are gathered first: a loop over each run would end at a mispredicted branch.
    #[inline(always)]
    pub fn count_literals(&self, counts: &mut [u32; 256]) {
        const ROOM: usize = 2048;
        let mut add = |bytes: &[u8]| {
            let (fours, tail) = bytes.as_chunks::<4>();
            fours
                .iter()
                .for_each(|four| four.iter().for_each(|&byte| counts[usize::from(byte)] += 1));
            tail.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        };
        let (mut gathered, mut len, mut start) = ([0; ROOM + MOVE], 0, self.start);
        for found in self.matches {
            let run = found.start as usize - start;
            match self.text.get(start..start + MOVE) {
                Some(source) if run <= MOVE => {
                    gathered[len % ROOM..][..MOVE].copy_from_slice(source);
                    len += run;
                }
                _ => add(&self.text[start..][..run]),
            }
            if len >= ROOM {
                add(&gathered[..std::mem::take(&mut len)]);
            }
            start = found.end();
        }
        add(&gathered[..len]);
        add(self.last_literals());
    }

    /// The literals after the last match.
    pub fn last_literals(&self) -> &'a [u8] {
        &self.text[self.matches.last().map_or(self.start, Match::end)..self.end]
    }
}
