//! Before taking a match, looks whether a better one starts just after it.

use super::{Request, grown, haste};
use crate::bits::bit_length;
use crate::codec::huffman::entropy;
use crate::codec::lz77::finder::{Finder, Probe};
use crate::codec::lz77::model::Model;
use crate::codec::lz77::symbols::Recent;
use crate::codec::lz77::text::Text;

#[derive(Clone, Copy, Default)]
struct Choice {
    len: usize,
    offset: usize,
    /// How good the match is next to others that cover much the same bytes, in bits.
    merit: isize,
}

impl Choice {
    /// A byte that a shorter match leaves over is mostly covered by the next match, for about this much.
    const BYTE_BITS: isize = 4;

    #[inline(always)]
    fn consider(&mut self, len: usize, offset: usize, offset_bits: u32) {
        let merit = len as isize * Self::BYTE_BITS - offset_bits as isize;
        if merit > self.merit {
            *self = Self { len, offset, merit };
        }
    }
}

/// Waits up to `patience` bytes for a better match. `short` hashes three bytes.
#[inline(always)]
pub fn parse<M: Model>(
    finder: &mut impl Finder,
    mut short: Probe,
    patience: usize,
    request: Request,
) {
    let Request {
        text,
        span,
        search,
        recent: kept,
        matches,
    } = request;
    let end = span.end.min(text.search_end());
    let literal_bits = literal_bits(&text.0[span.clone()]);
    let (f, f3) = (crate::codec::tune("F", 3), crate::codec::tune("F3", 6));
    let saves = |choice: Choice| {
        (choice.len * literal_bits) as isize / 8
            >= choice.len as isize * Choice::BYTE_BITS - choice.merit + f as isize
    };
    let short_window =
        if M::HAS_RECENT_OFFSETS || 3 * literal_bits < 8 * crate::codec::tune("S1", 15) {
            0
        } else {
            search.window.min(1 << (3 * literal_bits / 8 - f3))
        };
    let (w1, w2) = (
        crate::codec::tune("W1", 2) as isize,
        crate::codec::tune("W2", 1) as isize,
    );
    let mut recent = *kept;
    let mut anchor = span.start;
    let mut position = anchor;
    while position < end {
        let mut best = choose::<M>(finder, text, position, recent, 3);
        if short_window > 0 {
            let offset = short.exchange(text.word(position), position);
            if best.len == 0
                && offset.wrapping_sub(1) < short_window
                && text.match_len(position, offset) >= 3
            {
                best = Choice {
                    len: 3,
                    offset,
                    merit: 3 * Choice::BYTE_BITS - bit_length(offset as u32) as isize,
                };
            }
        }
        if !saves(best) {
            let skipped = haste((position - anchor) / 2);
            position += 1 + skipped;
            if skipped > 2 {
                finder.skip_to(position.min(end));
            }
            continue;
        }
        let mut waited = 0;
        while waited < patience && best.len < search.enough && position + waited + 1 < end {
            waited += 1;
            let later = choose::<M>(
                finder,
                text,
                position + waited,
                recent,
                (best.len - 2).max(3),
            );
            if later.len > 0 && later.merit > best.merit + w1 * waited as isize + w2 {
                best = later;
                position += std::mem::take(&mut waited);
            }
        }
        if best.len >= search.enough {
            best.len = text.match_len(position, best.offset);
        }
        matches.push(grown(text, anchor, position, best.len, best.offset));
        recent.encode(best.offset as u32);
        position += best.len;
        anchor = position;
    }
    *kept = recent;
}

/// About what a literal costs, in eighths of a bit.
#[inline(always)]
fn literal_bits(bytes: &[u8]) -> usize {
    let mut counts = [0; 256];
    // Runs are left out, since matches take them.
    for pair in bytes.windows(2).step_by(bytes.len() / 1024 | 1) {
        counts[usize::from(pair[1])] += u32::from(pair[0] != pair[1]);
    }
    let sampled = counts.iter().sum::<u32>().max(1);
    ((8.0 * entropy(&counts) / sampled as f32) as usize).clamp(16, 64)
}

#[inline(always)]
fn choose<M: Model>(
    finder: &mut impl Finder,
    text: Text,
    position: usize,
    recent: Recent,
    shorter: usize,
) -> Choice {
    let mut best = Choice::default();
    if M::HAS_RECENT_OFFSETS {
        let word = text.word(position);
        for offset in recent.0.map(|offset| offset as usize) {
            if text.repeats(position, offset, word) {
                best.consider(text.match_len(position, offset), offset, 0);
            }
        }
    }
    finder.search(
        text,
        position,
        shorter.max(best.len),
        #[inline(always)]
        |len, offset| best.consider(len, offset, bit_length(offset as u32)),
    );
    best
}
