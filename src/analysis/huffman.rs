//! The Huffman code for a text's own symbol counts.

use crate::codec::huffman::code_lengths;
use crate::textbook::{Sequence, Symbol};
use std::cmp::Reverse;

/// This limit is never reached: a code of 46 bits takes counts that add up to more than 2^32.
const LENGTH_LIMIT: u32 = 46;

pub struct HuffmanCode {
    /// The symbols that occur, the most frequent first.
    pub entries: Vec<Entry>,
    pub bits_per_symbol: f64,
}

pub struct Entry {
    pub symbol: Symbol,
    pub count: u32,
    pub length: u8,
    codeword: u64,
}

impl Entry {
    /// The probability for which this length would be ideal.
    pub fn implied_probability(&self) -> f64 {
        1.0 / (1u64 << self.length) as f64
    }

    pub fn codeword(&self) -> String {
        format!("{:0width$b}", self.codeword, width = self.length.into())
    }
}

impl HuffmanCode {
    pub fn of(input: &Sequence) -> Self {
        let mut counts = vec![0; input.alphabet.len()];
        for &symbol in &input.symbols {
            counts[symbol as usize] += 1;
        }
        let mut lengths = vec![0; counts.len()];
        code_lengths(&counts, LENGTH_LIMIT, &mut lengths);

        let used = (0..)
            .zip(counts)
            .zip(lengths)
            .filter(|&((_, count), _)| count > 0);
        let mut entries: Vec<_> = used
            .map(|((symbol, count), length)| Entry {
                symbol,
                count,
                length,
                codeword: 0,
            })
            .collect();
        entries.sort_by_key(|entry| (entry.length, Reverse(entry.count)));
        // Each codeword takes the next free interval of the code space.
        let (mut taken, mut bits) = (0u64, 0u64);
        for entry in &mut entries {
            let unused_bits = LENGTH_LIMIT - u32::from(entry.length);
            entry.codeword = taken >> unused_bits;
            taken += 1 << unused_bits;
            bits += u64::from(entry.count) * u64::from(entry.length);
        }
        Self {
            entries,
            bits_per_symbol: bits as f64 / input.symbols.len().max(1) as f64,
        }
    }
}
