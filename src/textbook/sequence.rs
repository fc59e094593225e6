//! An input, cut into symbols.

use super::{Alphabet, InputError, MAX_SYMBOLS, Symbol, Unit};

/// Symbols with the alphabet they come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub alphabet: Alphabet,
    pub symbols: Vec<Symbol>,
}

impl Sequence {
    /// Takes each byte for a symbol, or for eight if the alphabet is one of bits.
    pub fn from_bytes(bytes: &[u8], alphabet: Alphabet) -> Result<Self, InputError> {
        if alphabet.unit() == Unit::Bit {
            let digits = |byte: u8| (0..8).rev().map(move |bit| b'0' + (byte >> bit & 1));
            let digits = bytes.iter().copied().flat_map(digits);
            return Self::from_values(digits, bytes.len().saturating_mul(8), alphabet);
        }
        Self::from_values(bytes.iter().copied(), bytes.len(), alphabet)
    }

    /// Looks each name up in the alphabet.
    pub fn from_names<'a>(
        names: impl IntoIterator<Item = &'a str>,
        alphabet: Alphabet,
    ) -> Result<Self, InputError> {
        let by_name = alphabet.by_name();
        let by_value = symbols_by_value(&alphabet);
        let mut symbols = Vec::new();
        for name in names {
            if symbols.len() == MAX_SYMBOLS {
                return Err(InputError::TooLong);
            }
            let symbol = match name.as_bytes() {
                &[ascii] => by_value[usize::from(ascii)],
                _ => by_name.get(name).copied(),
            };
            symbols.push(symbol.ok_or_else(|| outside(name, symbols.len(), &alphabet))?);
        }
        Ok(Self { alphabet, symbols })
    }

    fn from_values(
        values: impl Iterator<Item = u8>,
        count: usize,
        alphabet: Alphabet,
    ) -> Result<Self, InputError> {
        if count > MAX_SYMBOLS {
            return Err(InputError::TooLong);
        }
        let by_value = symbols_by_value(&alphabet);
        let mut symbols = Vec::with_capacity(count);
        for value in values {
            let missing = || outside(&char::from(value).to_string(), symbols.len(), &alphabet);
            symbols.push(by_value[usize::from(value)].ok_or_else(missing)?);
        }
        Ok(Self { alphabet, symbols })
    }
}

/// The symbols whose names are one character below U+0100, which spares most inputs any hashing.
fn symbols_by_value(alphabet: &Alphabet) -> [Option<Symbol>; 256] {
    let mut table = [None; 256];
    for (name, symbol) in alphabet.names().zip(0..) {
        if let Some(value) = name.parse::<char>().ok().and_then(|c| u8::try_from(c).ok()) {
            table[usize::from(value)] = Some(symbol);
        }
    }
    table
}

fn outside(name: &str, position: usize, alphabet: &Alphabet) -> InputError {
    InputError::Outside {
        symbol: name.to_owned(),
        position,
        unit: alphabet.unit(),
    }
}
