//! Ziv and Lempel, 1978: each phrase is the shortest not seen before.

use super::coding::{Coding, Field, Place, Reader};
use super::{Code, CodeError, Phrase, Symbol, Trie, bits_for};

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

pub(super) fn write(code: Code, place: Place, put: &mut impl FnMut(Field)) {
    put(Coding::Fixed(index_bits(place.step)).field(code.index()));
    if let Some(symbol) = code.symbol() {
        put(Coding::below(place.alphabet_size as u64).field(symbol));
    }
}

/// The only symbol of an alphabet takes no bits, so the bits alone do not show whether the last
/// phrase has one: `ends_in_symbol` does.
pub(super) fn read(
    bits: &mut Reader,
    place: Place,
    ends_in_symbol: bool,
) -> Result<Code, CodeError> {
    let index = bits.read(Coding::Fixed(index_bits(place.step)))?;
    let symbol = match bits.is_empty() && !ends_in_symbol {
        true => None,
        false => Some(bits.read(Coding::below(place.alphabet_size as u64))?),
    };
    Ok(Code::Pair { index, symbol })
}
