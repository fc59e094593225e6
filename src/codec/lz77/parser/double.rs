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
        let offset = select(reaches(short_offset), short_offset, repeat);
        let mut offset = select(
            reaches(long_offset),
            long_offset,
            select(later, next_offset, offset),
        );
        position += usize::from(later | (!reaches(long_offset) & !reaches(short_offset)));
        let mut len = text.match_len(position, offset);
        // A repeated offset is nearly free, but it often ends long before the other match.
        if repeats & (offset != repeat) {
            let repeat_len = text.match_len(probed + 1, repeat);
            if probed + 1 + repeat_len >= position + len {
                (position, offset, len) = (probed + 1, repeat, repeat_len);
            }
        }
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
        for inside in [probed + 2, probed + 3, position - 2, position - 1] {
            let word = text.word(inside);
            long.exchange(word, inside);
            short.exchange(word, inside);
        }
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
