//! Merges the long-range matches of a block with the tokens of its residual, which are found without knowing of them.

use super::gaps::Gaps;
use super::{Kind, Purpose};
use crate::codec::stages::long_range::{self, List};
use crate::format::lzc::Frame;
use std::ops::Range;

/// A token, by where its text lies in the block.
pub struct Placed {
    pub kind: Kind,
    pub range: Range<usize>,
    /// Only for a long-range match. Of any other token, the first piece bears all the costs.
    pub cost: Option<(Purpose, u32)>,
    pub is_first: bool,
}

pub struct LongMatchMerger {
    pub content: Vec<u8>,
    /// The bits of the matches that have not been placed. They come first in the file.
    pub unpaid: u64,
    /// Where the block starts in the content, and how many bytes of its residual have had their tokens.
    start: u64,
    passed: usize,
    gaps: Gaps,
    long_matches: std::iter::Peekable<std::vec::IntoIter<Placed>>,
}

impl LongMatchMerger {
    pub fn new(frame: &Frame, list: &List, content: Vec<u8>) -> Self {
        let list_bits = 8 * frame.header.list_len() as u64;
        // An edit costs about half as much as a match.
        let weight = |long_match: &long_range::LongMatch| 2 + list.edits_of(long_match) as u64;
        let (total, mut before) = (list.copies.iter().map(weight).sum::<u64>(), 0);
        let long_matches = list.copies.iter().map(|long_match| {
            let share = |weight: u64| list_bits * weight / total;
            before += weight(long_match);
            let position = frame.position_of(long_match);
            Placed {
                kind: Kind::Copy {
                    source: position.unwrap_or(long_match.source),
                    is_old: position.is_none(),
                    edits: list.edits_of(long_match) as u32,
                },
                range: long_match.range(),
                cost: Some((
                    Purpose::Copies,
                    (share(before) - share(before - weight(long_match))) as u32,
                )),
                is_first: false,
            }
        });
        Self {
            unpaid: list_bits,
            start: frame.position,
            passed: 0,
            gaps: Gaps::new(long_range::gaps(&list.copies, content.len())),
            long_matches: Vec::from_iter(long_matches).into_iter().peekable(),
            content,
        }
    }

    /// The position of the next token, counting the residual as if it were all of the block.
    pub fn position(&self) -> u64 {
        self.start + self.passed as u64
    }

    /// The true position of a `position` that is counted in that way.
    pub fn place(&self, position: u64) -> u64 {
        self.start
            + self
                .gaps
                .locate((position - self.start) as usize)
                .map_or(self.content.len(), |rest| rest.start) as u64
    }

    /// The pieces of the next token of `len` bytes of the residual, and the matches before and between them.
    pub fn pass(&mut self, mut kind: Kind, len: usize) -> Vec<Placed> {
        let offset = match kind {
            Kind::Match { offset } => offset as usize,
            _ => 0,
        };
        let mut placed = Vec::new();
        let pieces = self.gaps.pieces(self.passed..self.passed + len, offset);
        for (index, piece) in pieces.into_iter().enumerate() {
            placed.extend(std::iter::from_fn(|| {
                self.long_matches
                    .next_if(|long_match| long_match.range.start < piece.range.start)
            }));
            match &mut kind {
                Kind::Match { offset } => *offset = piece.offset as u32,
                // A phrase may itself lie around a long-range match, so it is given no source.
                Kind::Code { source, .. } | Kind::Pair { source, .. } => *source = None,
                _ => {}
            }
            placed.push(Placed {
                kind,
                range: piece.range,
                cost: None,
                is_first: index == 0,
            });
        }
        self.passed += len;
        let costs = placed.iter().filter_map(|it| it.cost);
        self.unpaid -= costs.map(|(_, bits)| u64::from(bits)).sum::<u64>();
        placed
    }

    pub fn last_long_matches(&mut self) -> Vec<Placed> {
        self.long_matches.by_ref().collect()
    }
}
