//! Ziv and Lempel, 1977: the longest match in the window, then one new symbol.

use super::coding::{Coding, Field, Place, Reader};
use super::matcher::{Match, Matcher};
use super::{Code, CodeError, Phrase, Symbol, Window};

pub fn parse(symbols: &[Symbol], window: Window) -> Vec<Phrase> {
    parse_after(symbols, 0, window)
}

/// Parses what follows the first `given` symbols, which the window holds at the start.
pub(super) fn parse_after(symbols: &[Symbol], given: usize, window: Window) -> Vec<Phrase> {
    let mut matcher = Matcher::new(symbols, window, 1);
    let mut phrases = Vec::new();
    let mut start = given;
    while start < symbols.len() {
        // One symbol of the lookahead is kept for the end of the phrase.
        let longest = window.visible(symbols.len() - start) - 1;
        let Match { distance, length } = matcher.find(start, longest);
        let end = start + length as usize + 1;
        let code = Code::Copy {
            distance,
            length,
            symbol: Some(symbols[end - 1]),
        };
        phrases.push(Phrase::new(start - given..end - given, code));
        start = end;
    }
    phrases
}

/// Without a window, a distance is still at most the position.
fn codings(place: Place, window: Window) -> [Coding; 2] {
    let farthest = window.size.unwrap_or(place.position as u64);
    let length = window.lookahead.map_or(Coding::Gamma, Coding::below);
    [Coding::below(farthest + 1), length]
}

pub(super) fn write(code: Code, place: Place, window: Window, put: &mut impl FnMut(Field)) {
    let [distance, length] = codings(place, window);
    put(distance.field(code.distance()));
    put(length.field(code.copied()));
    if let Some(symbol) = code.symbol() {
        put(place.symbol_coding().field(symbol));
    }
}

/// A code that the bits end in before its symbol is an unfinished phrase, which lz76 allows.
pub(super) fn read(bits: &mut Reader, place: Place, window: Window) -> Result<Code, CodeError> {
    let [distance, length] = codings(place, window);
    Ok(Code::Copy {
        distance: bits.read(distance)?,
        length: bits.read(length)?,
        symbol: match bits.is_empty() {
            true => None,
            false => Some(bits.read(place.symbol_coding())?),
        },
    })
}
