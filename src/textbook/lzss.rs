//! Storer and Szymanski, 1982: the longest match if it is long enough, else one literal.

use super::coding::{Coding, Field, Place, Reader};
use super::matcher::{Match, Matcher};
use super::{Code, CodeError, Phrase, Symbol, Window};

pub const DEFAULT_MIN_MATCH: u64 = 3;

const IS_MATCH: Coding = Coding::Fixed(1);

/// `min_match` is at least 1.
pub fn parse(symbols: &[Symbol], window: Window, min_match: u64) -> Vec<Phrase> {
    let min_match = usize::try_from(min_match).unwrap_or(usize::MAX);
    let mut matcher = Matcher::new(symbols, window, min_match);
    let mut phrases = Vec::new();
    let mut start = 0;
    while start < symbols.len() {
        let Match { distance, length } = matcher.find(start, window.visible(symbols.len() - start));
        let code = match length {
            0 => Code::Literal(symbols[start]),
            _ => Code::Copy {
                distance,
                length,
                symbol: None,
            },
        };
        let end = start + length.max(1) as usize;
        phrases.push(Phrase::new(start..end, code));
        start = end;
    }
    phrases
}

/// The codings of a distance less 1 and of a length less the shortest.
fn codings(place: Place, window: Window, min_match: u64) -> [Coding; 2] {
    let distances = window.size.unwrap_or(place.position as u64);
    let lengths = (window.lookahead).map(|longest| (longest + 1).saturating_sub(min_match));
    [
        Coding::below(distances),
        lengths.map_or(Coding::Gamma, Coding::below),
    ]
}

pub(super) fn write(
    code: Code,
    place: Place,
    window: Window,
    min_match: u64,
    put: &mut impl FnMut(Field),
) {
    put(IS_MATCH.field(code.symbol().is_none()));
    if let Some(symbol) = code.symbol() {
        put(place.symbol_coding().field(symbol));
    } else {
        let [distance, length] = codings(place, window, min_match);
        put(distance.field(code.distance() - 1));
        put(length.field(u64::from(code.copied()) - min_match));
    }
}

pub(super) fn read(
    bits: &mut Reader,
    place: Place,
    window: Window,
    min_match: u64,
) -> Result<Code, CodeError> {
    if bits.read(IS_MATCH)? == 0 {
        return Ok(Code::Literal(bits.read(place.symbol_coding())?));
    }
    let [distance, length] = codings(place, window, min_match);
    let mut read_above = |least: u64, coding| {
        u32::try_from(least + u64::from(bits.read(coding)?)).map_err(|_| CodeError::HugeNumber)
    };
    Ok(Code::Copy {
        distance: read_above(1, distance)?,
        length: read_above(min_match, length)?,
        symbol: None,
    })
}
