//! Welch, 1984: write the longest known phrase, and learn it with the symbol that follows.

use super::coding::{Coding, Field, Place, Reader};
use super::{Code, CodeError, Phrase, Symbol, Trie, bits_for};

/// The phrases and the phrasebook, in which code c is node c + 1.
pub fn parse(symbols: &[Symbol], alphabet_size: usize) -> (Vec<Phrase>, Trie) {
    let (mut phrases, mut trie) = (Vec::new(), Trie::default());
    for symbol in 0..alphabet_size as Symbol {
        trie.add(Trie::ROOT, symbol);
    }
    let mut start = 0;
    while start < symbols.len() {
        let (node, length) = trie.longest_prefix(&symbols[start..]);
        let end = start + length;
        if let Some(&next) = symbols.get(end) {
            trie.add(node, next);
        }
        phrases.push(Phrase::new(start..end, Code::Entry(node - 1)));
        start = end;
    }
    (phrases, trie)
}

/// The bits of the code at a step counted from 0.
pub fn code_bits(step: usize, alphabet_size: usize) -> u32 {
    bits_for((alphabet_size + step) as u64).max(1)
}

fn coding(place: Place) -> Coding {
    Coding::Fixed(code_bits(place.step, place.alphabet_size))
}

pub(super) fn write(code: Code, place: Place, put: &mut impl FnMut(Field)) {
    put(coding(place).field(code.index()));
}

pub(super) fn read(bits: &mut Reader, place: Place) -> Result<Code, CodeError> {
    bits.read(coding(place)).map(Code::Entry)
}
