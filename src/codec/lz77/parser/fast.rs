//! One probe at each position, and the first match is taken.

use super::{Request, grown, haste};
use crate::codec::lz77::finder::Probe;

#[inline(always)]
pub fn parse(mut table: Probe, stride: usize, request: Request) {
    let Request {
        text,
        span,
        search,
        recent,
        matches,
    } = request;
    let end = span.end.min(text.search_end());
    let mut repeat = recent.0[0] as usize;
    let mut anchor = span.start;
    let mut position = anchor;
    while position < end {
        let word = text.word(position);
        let next_word = text.word(position + 1);
        let mut offset = table.exchange(word, position);
        let next_offset = table.exchange(next_word, position + 1);
        let repeats = text.repeats(position + 2, repeat, word >> 16);
        let (here, next) = (
            offset.wrapping_sub(1) < search.window,
            next_offset.wrapping_sub(1) < search.window,
        );
        if !(repeats | here | next) {
            position += stride + haste(position - anchor);
            continue;
        }
        let probed = position;
        use std::hint::select_unpredictable as select;
        offset = select(repeats, repeat, select(here, offset, next_offset));
        position += select(repeats, 2, usize::from(!here));
        let len = text.match_len(position, offset);
        if len < 4 {
            position = probed + 2;
            continue;
        }
        matches.push(grown(text, anchor, position, len, offset));
        repeat = offset;
        position += len;
        anchor = position;
        if position < end {
            table.exchange(text.word(probed + 2), probed + 2);
            table.exchange(text.word(position - 2), position - 2);
        }
    }
    recent.0[0] = repeat as u32;
}
