//! From codes back to the text.
//!
//! One decoder serves all schemes, because a dictionary's entries are pieces of the text decoded
//! so far: every code comes down to a copy from some distance back, and perhaps a symbol.

use super::coding::Place;
use super::{Alphabet, Code, CodeError, MAX_SYMBOLS, Parse, Phrase, Scheme, Sequence, Symbol};

pub struct Decoder {
    scheme: Scheme,
    alphabet_size: usize,
    phrases: Vec<Phrase>,
}

impl Decoder {
    pub fn new(scheme: Scheme, alphabet_size: usize) -> Self {
        Self {
            scheme,
            alphabet_size,
            phrases: Vec::new(),
        }
    }

    pub(super) fn place(&self) -> Place {
        Place {
            step: self.phrases.len(),
            position: self.phrases.last().map_or(0, |last| last.span().end),
            alphabet_size: self.alphabet_size,
        }
    }

    /// Checks the next code. No text is made yet, so codes that claim too much of it cost nothing.
    pub fn push(&mut self, code: Code) -> Result<(), CodeError> {
        self.check(code)?;
        let start = self.place().position;
        let (_, copied, symbol) = self.resolve(code, start);
        let length = copied + u64::from(symbol.is_some());
        if start as u64 + length > MAX_SYMBOLS as u64 {
            return Err(CodeError::TooLong);
        }
        (self.phrases).push(Phrase::new(start..start + length as usize, code));
        Ok(())
    }

    /// Makes the text, over an alphabet of the size that the decoder was given.
    pub fn finish(self, alphabet: Alphabet) -> Parse {
        let mut symbols = Vec::with_capacity(self.place().position);
        for phrase in &self.phrases {
            let (distance, copied, symbol) = self.resolve(phrase.code, symbols.len());
            // One at a time, since a copy may read what it has just written.
            for _ in 0..copied {
                let source = symbols.len().checked_sub(distance);
                symbols.push(source.map_or(0, |source| symbols[source]));
            }
            symbols.extend(symbol);
        }
        Parse {
            scheme: self.scheme,
            text: Sequence { alphabet, symbols },
            phrases: self.phrases,
        }
    }

    /// A checked code at a position, as a distance, a length and a symbol.
    fn resolve(&self, code: Code, position: usize) -> (usize, u64, Option<Symbol>) {
        let earlier = |step: usize| {
            let phrase = self.phrases[step];
            (position - phrase.span().start, u64::from(phrase.length))
        };
        match code {
            Code::Pair { index: 0, symbol } => (0, 0, symbol),
            Code::Pair { index, symbol } => {
                let (distance, length) = earlier(index as usize - 1);
                (distance, length, symbol)
            }
            Code::Entry(code) => match (code as usize).checked_sub(self.alphabet_size) {
                None => (0, 0, Some(code)),
                // The entry of the step before ends in the first symbol of this very copy.
                Some(step) => {
                    let (distance, length) = earlier(step);
                    (distance, length + 1, None)
                }
            },
            _ => (
                code.distance() as usize,
                code.copied().into(),
                code.symbol(),
            ),
        }
    }

    fn check(&self, code: Code) -> Result<(), CodeError> {
        let step = self.phrases.len();
        let may_end_unfinished = matches!(self.scheme, Scheme::Lz78 | Scheme::Lz76);
        let is_unfinished = |phrase: &Phrase| phrase.code.symbol().is_none();
        if may_end_unfinished && self.phrases.last().is_some_and(is_unfinished) {
            return Err(CodeError::AfterTheEnd);
        }
        let needs_symbol = match self.scheme {
            Scheme::Lz77(_) | Scheme::Prefilled(_) => true,
            _ => may_end_unfinished && code.index() == 0 && code.copied() == 0,
        };
        match code.symbol() {
            None if needs_symbol => return Err(CodeError::MissingSymbol),
            Some(symbol) if symbol as usize >= self.alphabet_size => {
                return Err(CodeError::NoSuchSymbol(symbol, self.alphabet_size));
            }
            _ => {}
        }
        match code {
            Code::Pair { index, .. } if index as usize > step => {
                Err(CodeError::NoSuchPhrase(index, step))
            }
            Code::Entry(code) if code as usize >= self.alphabet_size + step => {
                Err(CodeError::NoSuchEntry(code, self.alphabet_size + step))
            }
            Code::Copy { .. } => self.check_copy(code),
            _ => Ok(()),
        }
    }

    fn check_copy(&self, code: Code) -> Result<(), CodeError> {
        let (distance, length) = (code.distance(), code.copied());
        let settings = self.scheme.settings();
        let position = self.place().position;
        let phrase_length = u64::from(length) + u64::from(code.symbol().is_some());
        if distance as usize > position && !settings.prefill {
            return Err(CodeError::BeforeStart(distance, position));
        }
        if (distance == 0) != (length == 0) {
            return Err(CodeError::HalfAMatch(distance, length));
        }
        if let Some(size) = settings.window.size.filter(|&size| size < distance.into()) {
            return Err(CodeError::BeyondWindow(distance, size));
        }
        if let Some(most) = settings
            .window
            .lookahead
            .filter(|&most| most < phrase_length)
        {
            return Err(CodeError::BeyondLookahead(length, most));
        }
        if let Some(least) = settings.min_match.filter(|&least| least > length.into()) {
            return Err(CodeError::BelowMinMatch(length, least));
        }
        if settings.window.no_overlap && length > distance {
            return Err(CodeError::Overlaps(length, distance));
        }
        Ok(())
    }
}
