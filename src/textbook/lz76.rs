//! Lempel and Ziv, 1976: each phrase is the shortest that starts nowhere earlier.
//!
//! The paper only counts the phrases. They are written here as unbounded lz77 writes its own,
//! except that an unfinished last phrase has no symbol.

use super::matcher::{Match, Matcher};
use super::{Code, Phrase, Symbol, Window};

pub fn parse(symbols: &[Symbol]) -> Vec<Phrase> {
    let mut matcher = Matcher::new(symbols, Window::default(), 1);
    let mut phrases = Vec::new();
    let mut start = 0;
    while start < symbols.len() {
        let Match { distance, length } = matcher.find(start, symbols.len() - start);
        let symbol = symbols.get(start + length as usize).copied();
        let end = start + length as usize + usize::from(symbol.is_some());
        let code = Code::Copy {
            distance,
            length,
            symbol,
        };
        phrases.push(Phrase::new(start..end, code));
        start = end;
    }
    phrases
}
