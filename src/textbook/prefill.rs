//! lz77 as the 1977 paper has it: a window that starts full, and codewords of fixed length in
//! the alphabet's own base.

use super::coding::{Field, Place, Reader};
use super::{Code, CodeError, Phrase, Symbol, Window, lz77};

/// The paper's coder, whose window starts as copies of the alphabet's first symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coder {
    pub size: u64,
    pub lookahead: u64,
    pub no_overlap: bool,
}

impl Coder {
    pub fn window(self) -> Window {
        Window {
            size: Some(self.size),
            lookahead: Some(self.lookahead),
            no_overlap: self.no_overlap,
        }
    }

    pub fn parse(self, symbols: &[Symbol]) -> Vec<Phrase> {
        // The nearest match never uses more of the copies than the input has in a row.
        let longest_run = symbols.split(|&symbol| symbol != 0).map(<[_]>::len).max();
        let copies = self.window().history(longest_run.unwrap_or(0));
        let mut filled = vec![0; copies];
        filled.extend_from_slice(symbols);
        lz77::parse_after(&filled, copies, self.window())
    }

    /// Where the match starts in the window, counted from its oldest symbol.
    pub fn pointer(self, code: Code) -> u64 {
        self.size - u64::from(code.distance().max(1))
    }

    pub fn codewords(self, alphabet_size: usize) -> Codewords {
        // Nothing can be counted in base 1.
        let base = alphabet_size.max(2) as u64;
        let digits_below = |bound: u64| (bound - 1).checked_ilog(base).map_or(0, |log| log + 1);
        Codewords {
            coder: self,
            base,
            pointer_digits: digits_below(self.size) as usize,
            length_digits: digits_below(self.lookahead) as usize,
        }
    }
}

/// The layout of a codeword: the pointer's digits, the length's, and the symbol as one digit.
#[derive(Clone, Copy, Debug)]
pub struct Codewords {
    coder: Coder,
    pub base: u64,
    pub pointer_digits: usize,
    pub length_digits: usize,
}

/// Digits are `0`–`9` and `a`–`z` up to this base, and decimal numbers between dots above it.
const LARGEST_LETTERED_BASE: u64 = 36;

impl Codewords {
    pub fn digit_count(self) -> usize {
        self.pointer_digits + self.length_digits + 1
    }

    fn digits(self, code: Code) -> impl Iterator<Item = u32> {
        let digits_of = move |number: u64, count: usize| {
            let digit = move |place| (number / self.base.pow(place) % self.base) as u32;
            (0..count as u32).rev().map(digit)
        };
        digits_of(self.coder.pointer(code), self.pointer_digits)
            .chain(digits_of(code.copied().into(), self.length_digits))
            .chain(code.symbol())
    }

    fn code(self, digits: &[u32]) -> Result<Code, CodeError> {
        if let Some(&digit) = digits.iter().find(|&&digit| u64::from(digit) >= self.base) {
            return Err(CodeError::NoSuchDigit(digit, self.base));
        }
        let number = |digits: &[u32]| {
            let append = |number, &digit| number * u128::from(self.base) + u128::from(digit);
            digits.iter().fold(0, append)
        };
        let narrow = |number: u128| u32::try_from(number).map_err(|_| CodeError::HugeNumber);
        let (pointer, rest) = digits.split_at(self.pointer_digits);
        let (pointer, length) = (number(pointer), number(&rest[..self.length_digits]));
        let size = u128::from(self.coder.size);
        if pointer >= size {
            return Err(CodeError::NoSuchPointer(pointer, self.coder.size));
        }
        Ok(Code::Copy {
            distance: if length == 0 {
                0
            } else {
                narrow(size - pointer)?
            },
            length: narrow(length)?,
            symbol: digits.last().copied(),
        })
    }

    pub fn spell(self, code: Code) -> String {
        let digits = self.digits(code);
        if self.base <= LARGEST_LETTERED_BASE {
            return digits
                .filter_map(|digit| char::from_digit(digit, 36))
                .collect();
        }
        let numbers: Vec<String> = digits.map(|digit| digit.to_string()).collect();
        numbers.join(".")
    }

    /// The inverse of [`Self::spell`].
    pub fn read_spelled(self, codeword: &str) -> Result<Code, CodeError> {
        let most = self.digit_count() + 1;
        let digits: Option<Vec<u32>> = if self.base <= LARGEST_LETTERED_BASE {
            codeword
                .chars()
                .take(most)
                .map(|c| c.to_digit(36))
                .collect()
        } else {
            let numbers = codeword.split('.').take(most);
            numbers.map(|number| number.parse().ok()).collect()
        };
        match digits {
            Some(digits) if digits.len() == self.digit_count() => self.code(&digits),
            _ => Err(CodeError::NotACodeword(self.digit_count(), self.base)),
        }
    }

    /// In bits, each digit is written as a symbol is.
    pub(super) fn write(self, code: Code, place: Place, put: &mut impl FnMut(Field)) {
        (self.digits(code)).for_each(|digit| put(place.symbol_coding().field(digit)));
    }

    pub(super) fn read(self, bits: &mut Reader, place: Place) -> Result<Code, CodeError> {
        let digits = (0..self.digit_count()).map(|_| bits.read(place.symbol_coding()));
        self.code(&digits.collect::<Result<Vec<_>, _>>()?)
    }
}
