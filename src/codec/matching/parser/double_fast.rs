//! Greedy parsing with one hash table for long matches and one for short ones (zstd's `dfast`).
//!
//! At each match the loop waits for a table entry, a mispredicted branch and the match's source.
//! Probing all positions in batches hides those waits, but does more work and is no faster.

use super::Request;
use super::greedy::Cursor;
use crate::codec::matching::finder::DoubleHashTable;
use crate::platform::{Cpu, hot_loop};
use std::hint::select_unpredictable as select;

/// The size of the table for short matches, beside one of `slots` for long ones. Both should fit the L2
/// cache: at the default level, twice as many slots take 5% longer and save 0.4%.
pub fn short_slots(slots: usize) -> usize {
    (slots / 2).min(1 << 15)
}

/// `table` has the slots for long matches, and then those for short ones.
pub fn parse(cpu: Cpu, table: &mut [u32], request: Request) {
    hot_loop!(cpu, |cpu| {
        let (long, short) = table.split_at_mut(request.search.slots);
        let mut tables = DoubleHashTable::new(long, short, request.search.hashed_bytes);
        let mut cursor = Cursor::new(cpu, request);
        let text = cursor.text;
        while let Some(ahead) = cursor.ahead() {
            let (position, word) = (cursor.position, ahead.word(0));
            let (long_offset, short_offset) = tables.exchange(word, position);
            // That slot is needed next whether or not there is a match here.
            tables.prefetch_long(ahead.word(1));
            let is_rep = text.matches_four(position + 1, cursor.rep0, word >> 8);
            let is_long = cursor.in_window(long_offset);
            let is_short = cursor.in_window(short_offset);
            if !(is_rep | is_long | is_short) {
                cursor.miss(1, 2);
                continue;
            }
            // A long match one byte later may be longer. Comparing the two saves up to 2% on text.
            let next_offset = tables.exchange_long(ahead.word(1), position + 1);
            let offset = select(
                is_long,
                long_offset,
                select(is_short, short_offset, cursor.rep0),
            );
            let here = (position + usize::from(!is_long & !is_short), offset);
            let next_offset = select(cursor.in_window(next_offset), next_offset, offset);
            let found = cursor.longer_of(here, (position + 1, next_offset));
            if !cursor.take(found, is_rep.then_some(position + 1), 0) {
                cursor.position += 1;
            } else if let Some(behind) = text.ahead(cursor.position - 2) {
                let mut index = |word, position| _ = tables.exchange(word, position);
                index(ahead.word(2), position + 2);
                index(ahead.word(3), position + 3);
                index(behind.word(0), cursor.position - 2);
                index(behind.word(1), cursor.position - 1);
                cursor.take_rep1_matches(index);
            }
        }
        cursor.finish();
    })
}
