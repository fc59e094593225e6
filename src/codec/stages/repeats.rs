//! Where a block repeats itself from afar. A trial on a sample cannot see that, and a rewrite can spoil it.

use super::Level;
use std::ops::Range;

/// Every so many positions are remembered, and as many in a row are looked up at each test.
const GRID: usize = 128;
const LEAST_LEN: usize = 256;
const TAG_BITS: u32 = 12;

pub struct Repeats {
    test_every: usize,
    /// The positions that were tested and found to repeat, each with its source.
    found: Vec<[usize; 2]>,
}

impl Repeats {
    pub fn find(text: &[u8], level: &Level) -> Self {
        // The other levels filter shorter regions, so they test more often, and lose fewer sources to a full table.
        let (test_every, slots_each) = if level.is_hasty() {
            (16 << 10, 1)
        } else {
            (4 << 10, 4)
        };
        let bits = (text.len() / GRID * slots_each)
            .next_power_of_two()
            .ilog2()
            .max(1);
        // An entry is a position on the grid above a tag, which spares most looks at the source.
        let slot_and_tag = |position: usize| {
            let word = |at: usize| {
                u64::from_le_bytes(*text[position + at..].first_chunk().expect("it is inside"))
            };
            let hash =
                (word(0).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ word(16)).rotate_left(31) ^ word(40);
            let hash = hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits - TAG_BITS);
            (hash as usize >> TAG_BITS, hash as u32 % (1 << TAG_BITS))
        };
        let (mut table, mut found) = (vec![0u32; 1 << bits], Vec::new());
        for test in (test_every..text.len().saturating_sub(GRID + LEAST_LEN)).step_by(test_every) {
            for position in (test - test_every..test - LEAST_LEN).step_by(GRID) {
                let (slot, tag) = slot_and_tag(position);
                table[slot] = ((position / GRID) as u32) << TAG_BITS | tag;
            }
            let bytes = |position: usize| &text[position..position + LEAST_LEN];
            // Runs of one byte stay runs under every rewrite.
            if bytes(test)[1..] == bytes(test)[..LEAST_LEN - 1] {
                continue;
            }
            found.extend((test..test + GRID).find_map(|position| {
                let (slot, tag) = slot_and_tag(position);
                let source = (table[slot] >> TAG_BITS) as usize * GRID;
                (table[slot] % (1 << TAG_BITS) == tag && bytes(position) == bytes(source))
                    .then_some([position, source])
            }));
        }
        Self { test_every, found }
    }

    /// The share of `range` that repeats other bytes, or is repeated from outside.
    pub fn share(&self, range: &Range<usize>) -> f32 {
        let hits = self
            .found
            .iter()
            .filter(|pair| pair.iter().any(|position| range.contains(position)));
        (hits.count() as f32 / range.len().div_ceil(self.test_every) as f32).min(1.0)
    }
}

/// The share of an array's words that are rare, and yet occur before. Values drawn from a large stock are such: a
/// sample has few of them twice, and the whole has most. How many the sample has once and twice tells how many.
pub fn share_of_rare_words(array: &[u8], record_len: usize) -> f32 {
    const DRAWN: usize = 2048;
    let stride = record_len * 8usize.div_ceil(record_len);
    let count = array.len() / stride;
    if record_len < 4 || count < 2 * DRAWN {
        return 0.0;
    }
    let word = |number: usize| {
        u64::from_le_bytes(
            *array[number * stride..]
                .first_chunk()
                .expect("a stride has eight bytes"),
        )
    };
    let mut words: Vec<u64> = (0..DRAWN)
        .map(|index| word(index * (count / DRAWN)))
        .collect();
    words.sort_unstable();
    let [once, twice] = [1, 2].map(|times| {
        words
            .chunk_by(|a, b| a == b)
            .filter(|same| same.len() == times)
            .count() as f32
    });
    let occurrences = 2.0 * twice / once.max(1.0) * (count / DRAWN) as f32;
    once / DRAWN as f32 * occurrences / (2.0 + occurrences)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_careful_level_sees_a_part_of_its_shortest_region_repeat() {
        let word =
            |number: u64| twox_hash::XxHash3_64::oneshot(&number.to_le_bytes()).to_le_bytes();
        let mut text: Vec<u8> = (0..32 << 10).flat_map(word).collect();
        text.copy_within(35_000..43_192, 200_000);
        let repeats = Repeats::find(&text, &Level::new(9));
        assert_eq!(repeats.share(&(32 << 10..64 << 10)), 0.25);
        assert_eq!(repeats.share(&(64 << 10..96 << 10)), 0.0);
    }
}
