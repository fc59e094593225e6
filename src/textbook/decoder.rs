//! From codes back to the text.
//!
//! One decoder serves all schemes, because a dictionary's entries are pieces of the text decoded
//! so far: every code comes down to a copy from some distance back, and perhaps a symbol.

use super::coding::Place;
use super::{
    Alphabet, Code, CodeError, Kind, MAX_SYMBOLS, Parse, Phrase, Scheme, Sequence, Symbol,
};

pub struct Decoder {
    scheme: Scheme,
    alphabet_size: usize,
    phrases: Vec<Phrase>,
    /// The step after the last clear code, or 0.
    restart: usize,
}

impl Decoder {
    pub fn new(scheme: Scheme, alphabet_size: usize) -> Self {
        Self {
            scheme,
            alphabet_size,
            phrases: Vec::new(),
            restart: 0,
        }
    }

    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    pub fn phrases(&self) -> &[Phrase] {
        &self.phrases
    }

    /// The length of the text so far.
    pub fn length(&self) -> usize {
        self.phrases.last().map_or(0, |last| last.span().end)
    }

    /// Whether the end code has come.
    pub fn has_ended(&self) -> bool {
        (self.phrases.last()).is_some_and(|last| matches!(last.code, Code::End(_)))
    }

    /// As [`Self::finish`], for only the first codes.
    pub(super) fn finish_first(mut self, count: usize, alphabet: Alphabet) -> Parse {
        self.phrases.truncate(count);
        self.finish(alphabet)
    }

    pub(super) fn place(&self) -> Place {
        Place {
            step: self.phrases.len() - self.restart,
            position: self.length(),
            alphabet_size: self.alphabet_size,
        }
    }

    /// Checks the next code. No text is made yet, so codes that claim too much of it cost nothing.
    pub fn push(&mut self, code: Code) -> Result<(), CodeError> {
        if self.scheme.kind() == Kind::Lz77 && code.symbol().is_none() {
            return Err(CodeError::MissingSymbol);
        }
        self.push_last(code)
    }

    /// As [`Self::push`], for a code that is known to be the last. In many books, that of lz77 may
    /// lack its symbol too.
    pub fn push_last(&mut self, code: Code) -> Result<(), CodeError> {
        self.check(code)?;
        let start = self.length();
        let (_, copied, symbol) = self.resolve(code, start, self.restart);
        let length = copied + u64::from(symbol.is_some());
        // Clear codes make no text, but there need be no more than one for each phrase.
        if start as u64 + length > MAX_SYMBOLS as u64 || self.phrases.len() > 2 * MAX_SYMBOLS {
            return Err(CodeError::TooLong);
        }
        (self.phrases).push(Phrase::new(start..start + length as usize, code));
        if let Code::Clear(_) = code {
            self.restart = self.phrases.len();
        }
        Ok(())
    }

    /// Makes the text, over an alphabet of the size that the decoder was given.
    pub fn finish(self, alphabet: Alphabet) -> Parse {
        let mut symbols = Vec::with_capacity(self.length());
        let mut restart = 0;
        for (step, phrase) in self.phrases.iter().enumerate() {
            if let Code::Clear(_) = phrase.code {
                restart = step + 1;
            }
            let (distance, copied, symbol) = self.resolve(phrase.code, symbols.len(), restart);
            // One at a time, since a copy may read what it has just written.
            for _ in 0..copied {
                let source = symbols.len().checked_sub(distance);
                symbols.push(source.map_or(0, |source| symbols[source]));
            }
            symbols.extend(symbol);
        }
        Parse::of_phrases(self.scheme, Sequence { alphabet, symbols }, self.phrases)
    }

    /// A checked code at a position, as a distance, a length and a symbol.
    fn resolve(&self, code: Code, position: usize, restart: usize) -> (usize, u64, Option<Symbol>) {
        let numbering = self.scheme.convention().numbering(self.alphabet_size);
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
            Code::Entry(code) => match code.checked_sub(numbering.first_learned()) {
                None => (0, 0, Some(code - numbering.of_symbol(0))),
                // The entry of the step before ends in the first symbol of this very copy.
                Some(step) => {
                    let (distance, length) = earlier(restart + step as usize);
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
        let step = self.place().step;
        let has_symbols = matches!(self.scheme.kind(), Kind::Lz78 | Kind::Lz77 | Kind::Lz76);
        let is_unfinished = |phrase: &Phrase| phrase.code.symbol().is_none();
        if has_symbols && self.phrases.last().is_some_and(is_unfinished) {
            return Err(CodeError::AfterTheEnd);
        } else if self.has_ended() {
            return Err(CodeError::AfterEndCode);
        }
        let needs_symbol = has_symbols && code.index() == 0 && code.copied() == 0;
        match code.symbol() {
            None if needs_symbol => return Err(CodeError::MissingSymbol),
            Some(symbol) if symbol as usize >= self.alphabet_size => {
                return Err(CodeError::NoSuchSymbol(symbol, self.alphabet_size));
            }
            _ => {}
        }
        let convention = self.scheme.convention();
        let (number, capacity) = (u64::from(code.index()), convention.capacity());
        let bound = convention.numbering(self.alphabet_size).bound(step);
        let spell = |number| convention.spell(number);
        match code {
            _ if number >= capacity => Err(CodeError::TooWide(spell(number), capacity.ilog2())),
            Code::Entry(code) if code < convention.first_code => Err(CodeError::BelowFirstCode(
                spell(number),
                spell(convention.first_code.into()),
            )),
            Code::Pair { index, .. } if index as usize > step => {
                Err(CodeError::NoSuchPhrase(index, step))
            }
            Code::Entry(_) if number >= bound => {
                Err(CodeError::NoSuchEntry(spell(number), spell(bound)))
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
