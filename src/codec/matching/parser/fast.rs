//! One probe at most positions, and the first match is taken.

use super::Request;
use super::greedy::Cursor;
use crate::codec::matching::finder::Probe;
use crate::codec::matching::model::Model;
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;

/// Two positions and the latest offset are looked up together, so that their loads overlap.
#[inline(always)]
pub fn parse<M: Model>(cpu: Cpu, mut table: Probe, stride: usize, request: Request) {
    let mut cursor = Cursor::new(cpu, request);
    let text = cursor.text;
    while let Some(ahead) = cursor.ahead() {
        let (position, word) = (cursor.position, ahead.word(0));
        let offset = table.exchange(word, position);
        let next_offset = table.exchange(ahead.word(1), position + 1);
        let repeats =
            M::HAS_RECENT_OFFSETS && text.repeats(position + 2, cursor.latest, word >> 16);
        let (here, next) = (cursor.reaches(offset), cursor.reaches(next_offset));
        if !(repeats | here | next) {
            cursor.miss(stride, 1);
            continue;
        }
        let start = position + select(here, 0, select(next, 1, 2));
        let offset = select(here, offset, select(next, next_offset, cursor.latest));
        if !cursor.take(start, offset, repeats.then_some(position + 2), 2) {
            cursor.position += 2;
        } else if let Some(behind) = text.ahead(cursor.position - 2) {
            let mut index = |word, position| _ = table.exchange(word, position);
            index(ahead.word(2), position + 2);
            index(behind.word(0), cursor.position - 2);
            if M::HAS_RECENT_OFFSETS {
                cursor.take_alternating(index);
            }
        }
    }
    cursor.finish();
}
