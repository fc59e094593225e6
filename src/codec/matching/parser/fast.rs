//! Greedy parsing with one hash table (LZ4, and zstd's `fast`).

use super::Request;
use super::greedy::Cursor;
use crate::codec::matching::finder::HashTable;
use crate::codec::matching::model::PriceModel;
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;

/// Two positions and the first repeat offset are looked up together, so that their loads overlap.
#[inline(always)]
pub fn parse<M: PriceModel>(cpu: Cpu, mut table: HashTable, stride: usize, request: Request) {
    let mut cursor = Cursor::new(cpu, request);
    let text = cursor.text;
    while let Some(ahead) = cursor.ahead() {
        let (position, word) = (cursor.position, ahead.word(0));
        let offset = table.exchange(word, position);
        let next_offset = table.exchange(ahead.word(1), position + 1);
        let is_rep =
            M::HAS_REPEAT_OFFSETS && text.matches_four(position + 2, cursor.rep0, word >> 16);
        let (here, next) = (cursor.in_window(offset), cursor.in_window(next_offset));
        if !(is_rep | here | next) {
            cursor.miss(stride, 1);
            continue;
        }
        let start = position + select(here, 0, select(next, 1, 2));
        let offset = select(here, offset, select(next, next_offset, cursor.rep0));
        if !cursor.take(
            cursor.measure(start, offset),
            is_rep.then_some(position + 2),
            2,
        ) {
            cursor.position += 2;
        } else if let Some(behind) = text.ahead(cursor.position - 2) {
            let mut index = |word, position| _ = table.exchange(word, position);
            index(ahead.word(2), position + 2);
            index(behind.word(0), cursor.position - 2);
            if M::HAS_REPEAT_OFFSETS {
                cursor.take_rep1_matches(index);
            }
        }
    }
    cursor.finish();
}
