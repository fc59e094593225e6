//! Before taking a match, looks whether a better one starts just after it.

use super::{Request, grown, haste};
use crate::bits::bit_length;
use crate::codec::lz77::finder::Finder;
use crate::codec::lz77::model::Model;
use crate::codec::lz77::symbols::Recent;
use crate::codec::lz77::text::Text;

/// A rough price of a byte that no match covers, in bits.
const BYTE_BITS: isize = 4;

#[derive(Clone, Copy, Default)]
struct Choice {
    len: usize,
    offset: usize,
    /// The bits that the match saves, apart from a fixed price for every match.
    gain: isize,
}

/// Waits up to `patience` bytes for a better match.
#[inline(always)]
pub fn parse<M: Model>(finder: &mut impl Finder, patience: usize, request: Request) {
    let Request {
        text,
        span,
        search,
        recent: kept,
        matches,
    } = request;
    let end = span.end.min(text.search_end());
    let mut recent = *kept;
    let mut anchor = span.start;
    let mut position = anchor;
    while position < end {
        let mut best = choose::<M>(finder, text, position, recent, 3);
        if best.len == 0 {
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
            if later.gain > best.gain + 3 * waited as isize {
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
                let len = text.match_len(position, offset);
                let gain = len as isize * BYTE_BITS;
                if gain > best.gain {
                    best = Choice { len, offset, gain };
                }
            }
        }
    }
    finder.search(
        text,
        position,
        shorter.max(best.len),
        #[inline(always)]
        |len, offset| {
            let gain = len as isize * BYTE_BITS - bit_length(offset as u32) as isize;
            if gain > best.gain {
                best = Choice { len, offset, gain };
            }
        },
    );
    best
}
