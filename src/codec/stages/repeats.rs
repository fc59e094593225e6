//! Where a block repeats itself from afar. A trial on a sample cannot see that, and a rewrite can spoil it.

use std::ops::Range;

/// Every so many positions are remembered, and as many in a row are looked up at each test.
const GRID: usize = 128;
const TEST_EVERY: usize = 16 << 10;
const LEAST_LEN: usize = 256;
const TAG_BITS: u32 = 12;

/// The positions that were tested and found to repeat, each with its source.
pub struct Repeats(Vec<[usize; 2]>);

impl Repeats {
    pub fn find(text: &[u8]) -> Self {
        let bits = (text.len() / GRID).next_power_of_two().ilog2().max(1);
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
        for test in (TEST_EVERY..text.len().saturating_sub(GRID + LEAST_LEN)).step_by(TEST_EVERY) {
            for position in (test - TEST_EVERY..test - LEAST_LEN).step_by(GRID) {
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
        Self(found)
    }

    /// The share of `range` that repeats other bytes, or is repeated from outside.
    pub fn share(&self, range: &Range<usize>) -> f32 {
        let hits = self
            .0
            .iter()
            .filter(|pair| pair.iter().any(|position| range.contains(position)));
        (hits.count() as f32 / range.len().div_ceil(TEST_EVERY) as f32).min(1.0)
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
