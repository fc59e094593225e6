//! One probe at each position, and the first match is taken.

use super::{Request, grown, haste};
use crate::codec::lz77::Match;
use crate::codec::lz77::finder::Probe;
use std::hint::select_unpredictable as select;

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
    let [mut repeat, mut older] = [recent.0[0] as usize, recent.0[1] as usize];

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
        offset = select(here, offset, select(next, next_offset, repeat));
        position += select(here, 0, select(next, 1, 2));
        let mut len = text.match_len(position, offset);
        // A repeated offset is nearly free, but it often ends long before the other match.
        if repeats & (offset != repeat) {
            let repeat_len = text.match_len(probed + 2, repeat);
            if probed + 2 + repeat_len + 2 >= position + len {
                (position, offset, len) = (probed + 2, repeat, repeat_len);
            }
        }
        if len < 4 {
            position = probed + 2;
            continue;
        }
        matches.push(grown(text, anchor, position, len, offset));
        older = select(offset == repeat, older, repeat);
        repeat = offset;
        position += len;
        anchor = position;
        if position < end {
            table.exchange(text.word(probed + 2), probed + 2);
            table.exchange(text.word(position - 2), position - 2);
        }
        while position < end && text.repeats(position, older, text.word(position)) {
            let len = text.match_len(position, older);
            table.exchange(text.word(position), position);
            matches.push(Match::new(position, len, older));
            (repeat, older) = (older, repeat);
            position += len;
            anchor = position;
        }
    }
    recent.0[..2].copy_from_slice(&[repeat as u32, older as u32]);
}
