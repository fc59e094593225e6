//! Two probes at each position: one for a long match, one for a short match.

use super::{Request, grown, haste};
use crate::codec::lz77::Match;
use crate::codec::lz77::finder::Probe;
use std::hint::select_unpredictable as select;

#[inline(always)]
pub fn parse(mut long: Probe, mut short: Probe, request: Request) {
    let Request {
        text,
        span,
        search,
        recent,
        matches,
    } = request;
    let end = span.end.min(text.search_end());
    let reaches = |offset: usize| offset.wrapping_sub(1) < search.window;
    let [mut repeat, mut older] = [recent.0[0] as usize, recent.0[1] as usize];
    let mut anchor = span.start;
    let mut position = anchor;
    while position < end {
        let word = text.word(position);
        let long_offset = long.exchange(word, position);
        let short_offset = short.exchange(word, position);
        let repeats = text.repeats(position + 1, repeat, word >> 8);
        if !(repeats | reaches(long_offset) | reaches(short_offset)) {
            position += 1 + haste(position - anchor);
            continue;
        }
        let probed = position;
        let next_offset = long.exchange(text.word(position + 1), position + 1);
        let later = !reaches(long_offset) & reaches(next_offset);
        let offset = select(reaches(long_offset), long_offset, short_offset);
        let offset = select(repeats, repeat, select(later, next_offset, offset));
        position += usize::from(repeats | later);
        let len = text.match_len(position, offset);
        if len < 4 {
            position = probed + 1;
            continue;
        }
        matches.push(grown(text, anchor, position, len, offset));
        older = select(offset == repeat, older, repeat);
        repeat = offset;
        position += len;
        anchor = position;
        if position >= end {
            break;
        }
        let inside = text.word(probed + 2);
        long.exchange(inside, probed + 2);
        short.exchange(inside, probed + 2);
        long.exchange(text.word(position - 2), position - 2);
        short.exchange(text.word(position - 1), position - 1);
        while position < end && text.repeats(position, older, text.word(position)) {
            let len = text.match_len(position, older);
            long.exchange(text.word(position), position);
            short.exchange(text.word(position), position);
            matches.push(Match::new(position, len, older));
            (repeat, older) = (older, repeat);
            position += len;
            anchor = position;
        }
    }
    recent.0[..2].copy_from_slice(&[repeat as u32, older as u32]);
}
