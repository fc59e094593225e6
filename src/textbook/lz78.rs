//! Ziv and Lempel, 1978: each phrase is the shortest not seen before.

use super::{Code, Phrase, Symbol, Trie, bits_for};

/// The phrases and their tree, in which phrase i, counted from 1, is node i.
pub fn parse(symbols: &[Symbol]) -> (Vec<Phrase>, Trie) {
    let (mut phrases, mut trie) = (Vec::new(), Trie::default());
    let mut start = 0;
    while start < symbols.len() {
        let (index, known) = trie.longest_prefix(&symbols[start..]);
        let symbol = symbols.get(start + known).copied();
        if let Some(symbol) = symbol {
            trie.add(index, symbol);
        }
        let end = start + known + usize::from(symbol.is_some());
        phrases.push(Phrase::new(start..end, Code::Pair { index, symbol }));
        start = end;
    }
    (phrases, trie)
}

/// The bits of the index at a step counted from 0.
pub fn index_bits(step: usize) -> u32 {
    bits_for(step as u64 + 1)
}
