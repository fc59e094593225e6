//! Lazy matching, as in zlib and zstd: before taking a match, look whether a better one starts just
//! after it.

use super::{Request, acceleration, extend_backwards};
use crate::bits::bit_length;
use crate::codec::huffman::entropy;
use crate::codec::matching::RepeatOffsets;
use crate::codec::matching::finder::{Finder, HashTable};
use crate::codec::matching::model::PriceModel;
use crate::codec::matching::text::Text;

/// The estimated value of one more matched byte. Otherwise the next match would usually cover it,
/// for about this many bits.
const BYTE_BITS: u64 = 4;
/// The estimated cost of a match, in addition to the bit length of its offset.
const MATCH_BITS: u64 = 3;

/// A match of this length is seldom beaten by one that starts two bytes later.
const MAX_LEN_FOR_LAZY2: usize = 10;

/// A match packed into one number, so that choosing the better of two needs no branch. The high
/// half is its score: the bits that it saves, plus a constant. The low half is its offset.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct ScoredMatch(u64);

impl ScoredMatch {
    const IS_REP: u64 = 1 << 31;

    #[inline(always)]
    fn with_new_offset(len: usize, offset: usize) -> Self {
        let score = len as u64 * BYTE_BITS + u64::from((offset as u32).leading_zeros());
        Self(score << 32 | offset as u64)
    }

    #[inline(always)]
    fn with_repeat_offset(len: usize, offset: usize) -> Self {
        Self((len as u64 * BYTE_BITS + 32) << 32 | Self::IS_REP | offset as u64)
    }

    #[inline(always)]
    fn score(self) -> u64 {
        self.0 >> 32
    }

    /// The bit length of the offset. The flag of a repeat offset makes that 32, which counts as 0.
    #[inline(always)]
    fn offset_bits(self) -> u64 {
        u64::from(bit_length(self.0 as u32) % 32)
    }

    #[inline(always)]
    fn len(self) -> usize {
        ((self.score() + self.offset_bits()).saturating_sub(32) / BYTE_BITS) as usize
    }

    #[inline(always)]
    fn offset(self) -> usize {
        (self.0 % Self::IS_REP) as usize
    }

    /// Whether the match is cheaper than literals that cost so many eighths of a bit each.
    #[inline(always)]
    fn pays(self, literal_eighths: u64) -> bool {
        (self.len() >= 3)
            & (self.len() as u64 * literal_eighths >= 8 * (self.offset_bits() + MATCH_BITS))
    }
}

/// Looks up to `lazy_depth` bytes ahead for a better match. `short` hashes three bytes, and is
/// needed only by a format without repeat offsets.
#[inline(always)]
pub fn parse<M: PriceModel>(
    finder: &mut impl Finder,
    mut short: Option<HashTable>,
    lazy_depth: usize,
    request: Request,
) {
    let Request {
        text,
        span,
        search,
        reps: kept,
        matches,
    } = request;
    let end = span.end.min(text.search_end());
    let literal_eighths = literal_eighths(&text.0[span.clone()]);
    let short_window = match 3 * literal_eighths / 8 {
        bits @ 15.. if !M::HAS_REPEAT_OFFSETS => search.window.min(1 << (bits - 6)),
        _ => 0,
    };

    let mut reps = *kept;
    let mut anchor = span.start;
    let mut position = anchor;
    while position < end {
        let mut best = best_match::<M>(finder, text, position, reps);
        if let Some(short) = short.as_mut().filter(|_| short_window > 0) {
            let word = text.word(position);
            let offset = short.exchange(word, position);
            if best.len() < 3 && offset.wrapping_sub(1) < short_window {
                best = ScoredMatch::with_new_offset(text.match_len(position, offset), offset);
            }
        }
        if !best.pays(literal_eighths) {
            let skipped = acceleration((position - anchor) / 2);
            position += 1 + skipped;
            if skipped > 2 {
                finder.skip_to(position.min(end));
            }
            continue;
        }
        let mut deferred = 0;
        while deferred < lazy_depth
            && best.len() < [search.nice_len, MAX_LEN_FOR_LAZY2][deferred.min(1)]
            && position + deferred + 1 < end
        {
            deferred += 1;
            let later = best_match::<M>(finder, text, position + deferred, reps);
            if later.score() > best.score() + 2 * deferred as u64 + 1 && later.len() >= 3 {
                best = later;
                position += std::mem::take(&mut deferred);
            }
        }
        let (mut len, offset) = (best.len(), best.offset());
        if len >= search.nice_len {
            len = text.match_len(position, offset);
        }
        matches.push(extend_backwards(text, anchor, position, len, offset));
        if M::HAS_REPEAT_OFFSETS {
            reps.push(offset as u32);
        }
        position += len;
        anchor = position;
    }
    *kept = reps;
}

/// About what a literal costs, in eighths of a bit.
#[inline(always)]
fn literal_eighths(bytes: &[u8]) -> u64 {
    let mut counts = [0; 256];
    // Runs are left out, since matches take them.
    for pair in bytes.windows(2).step_by((bytes.len() / 1024) | 1) {
        counts[usize::from(pair[1])] += u32::from(pair[0] != pair[1]);
    }
    let sampled = counts.iter().sum::<u32>().max(1);
    ((8.0 * entropy(&counts) / sampled as f32) as u64).clamp(16, 64)
}

#[inline(always)]
fn best_match<M: PriceModel>(
    finder: &mut impl Finder,
    text: Text,
    position: usize,
    reps: RepeatOffsets,
) -> ScoredMatch {
    let mut best = ScoredMatch::default();
    if M::HAS_REPEAT_OFFSETS {
        let word = text.word(position);
        for offset in reps.0.map(|offset| offset as usize) {
            if text.matches_four(position, offset, word) {
                best = best.max(ScoredMatch::with_repeat_offset(
                    text.match_len(position, offset),
                    offset,
                ));
            }
        }
    }
    finder.search(
        text,
        position,
        #[inline(always)]
        |len, offset| best.0 = best.0.max(ScoredMatch::with_new_offset(len, offset).0),
    );
    best
}
