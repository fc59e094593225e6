//! Two probes at each position: one for a long match, one for a short match.

use super::Request;
use super::greedy::Cursor;
use crate::codec::matching::finder::Probe;
use crate::codec::matching::text::Text;
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;

#[inline(always)]
pub fn parse(cpu: Cpu, mut long: Probe, mut short: Probe, request: Request) {
    let mut cursor = Cursor::new(cpu, request);
    let text = cursor.text;
    while cursor.has_more() {
        let (position, word) = (cursor.position, text.word(cursor.position));
        let (long_offset, short_offset) = (
            long.exchange(word, position),
            short.exchange(word, position),
        );
        // It is wanted whichever way the branch goes.
        long.prefetch(text.word(position + 1));
        let repeats = text.repeats(position + 1, cursor.latest, word >> 8);
        let (is_long, is_short) = (cursor.reaches(long_offset), cursor.reaches(short_offset));
        if !(repeats | is_long | is_short) {
            cursor.miss(1, 2);
            continue;
        }
        // A long match one byte later beats a short one here.
        let next_offset = long.exchange(text.word(position + 1), position + 1);
        let is_next = cursor.reaches(next_offset);
        let offset = select(
            is_next,
            next_offset,
            select(is_short, short_offset, cursor.latest),
        );
        let offset = select(is_long, long_offset, offset);
        let start = position + usize::from(!is_long & (is_next | !is_short));
        if !cursor.take(start, offset, repeats.then_some(position + 1), 0) {
            cursor.position += 1;
        } else if cursor.has_more() {
            for inside in [
                position + 2,
                position + 3,
                cursor.position - 2,
                cursor.position - 1,
            ] {
                index(&mut long, &mut short, text, inside);
            }
            cursor.take_alternating(
                #[inline(always)]
                |start| index(&mut long, &mut short, text, start),
            );
        }
    }
    cursor.finish();
}

#[inline(always)]
fn index(long: &mut Probe, short: &mut Probe, text: Text, position: usize) {
    let word = text.word(position);
    long.exchange(word, position);
    short.exchange(word, position);
}
