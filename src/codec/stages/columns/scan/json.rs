//! The grammar of JSON and of the rows of SQL dumps.

use super::find;
use super::tokens::{Grammar, Nesting};
use crate::codec::stages::columns::interner::{Interner, combine, key_of};
use crate::codec::stages::columns::{Span, padded};

/// Keys beyond this number, and keys that start with a digit, are treated as values.
const MAX_KEYS: usize = 512;
/// The first items of an array of numbers each get a column, which suits coordinates. A row gets
/// many more.
const LIST_COLUMNS: u32 = 3;
const ROW_COLUMNS: u32 = 64;

/// A value's place in the document, which determines its column.
#[derive(Clone, Copy, Default)]
pub struct Place {
    key: u64,
    item: u32,
    /// Whether it is in brackets that follow no key.
    is_in_row: bool,
    is_string: bool,
    /// Whether the value is itself a key.
    is_key: bool,
}

pub struct Json {
    quote: u8,
    keys: Interner,
}

#[inline(always)]
fn ends_word(byte: u8) -> bool {
    let is_bracket = (byte | 32 == b'{') | (byte | 32 == b'}') | (byte | 1 == b')');
    (byte <= b'"') | (byte == b',') | (byte == b'\'') | is_bracket
}

/// Where the string from `start` on ends.
#[inline(always)]
fn string_end(text: &[u8], mut start: usize, quote: u8) -> usize {
    loop {
        let end = find(text, start, |byte| (byte == quote) | (byte == b'\n'));
        // SQL doubles a quote inside a string.
        if quote == b'\'' && padded(text, end, 0) == [quote; 2] {
            start = end + 2;
            continue;
        }
        let escapes = text[start..end]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b'\\')
            .count();
        if escapes % 2 == 0 || text.get(end) != Some(&quote) {
            return end;
        }
        start = end + 1;
    }
}

/// Whether the string that ends at `end` is a key.
#[inline(always)]
fn is_key(text: &[u8], end: usize) -> bool {
    matches!(padded(text, end + 1, 0), [b':', _] | [b' ', b':'])
}

/// Whether the quote at `position` can start a string. One that follows other text ends a string
/// whose start the scan has missed, so the scan falls into step wherever it begins.
#[inline(always)]
fn opens_string(text: &[u8], position: usize) -> bool {
    position
        .checked_sub(1)
        .is_none_or(|before| text[before] <= b' ' || b"{[(,:=".contains(&text[before]))
}

impl Json {
    pub fn new(quote: u8) -> Self {
        let mut keys = Interner::default();
        keys.reset(32);
        Self { quote, keys }
    }
}

impl Grammar for Json {
    type Place = Place;

    #[inline(always)]
    fn value_at(&mut self, text: &[u8], start: usize, place: Place) -> Option<Span> {
        if place.is_string {
            let end = string_end(text, start, self.quote);
            (is_key(text, end) == place.is_key).then(|| Span::new(start, end))
        } else {
            Some(Span::new(start, find(text, start, ends_word))).filter(|it| it.len > 0)
        }
    }

    /// A record's bracket, with the byte before it and the first key.
    fn record_marker(sample: &[u8]) -> &[u8] {
        let mut nesting = Nesting::default();
        for (position, byte) in sample.iter().enumerate().skip(1) {
            match byte {
                b'{' | b'[' | b'(' => nesting.open(position),
                b'}' | b']' | b')' => nesting.close(),
                _ => {}
            }
        }
        let Some(bracket) = nesting.record() else {
            return &[];
        };
        let has_key = sample[bracket] == b'{' && sample[bracket - 1] != b'\n';
        let key = sample[bracket..]
            .iter()
            .take(32)
            .position(|&byte| byte == b':');
        &sample[bracket - 1..=bracket + key.filter(|_| has_key).unwrap_or(0)]
    }

    #[inline(always)]
    fn column_key(place: Place) -> u64 {
        let flags = u64::from(place.is_key) << 2
            | u64::from(place.is_in_row) << 1
            | u64::from(place.is_string);
        combine(place.key, u64::from(place.item) << 3 | flags)
    }

    fn next_value(&mut self, text: &[u8], start: usize, mut place: Place) -> Option<(Span, Place)> {
        let (quote, keys) = (self.quote, &mut self.keys);
        let mut position = start + usize::from(place.is_string && text.get(start) == Some(&quote));
        let (mut follows_key, mut is_statement) = (false, false);
        (place.item, place.is_key) = (place.item + 1, false);
        let value = loop {
            let byte = *text.get(position)?;
            if byte == quote && opens_string(text, position) {
                let end = string_end(text, position + 1, quote);
                if !is_key(text, end) {
                    break Span::new(position + 1, end);
                }
                let key = key_of(text, position, end - position);
                if keys.find(key, |_| true).is_none() {
                    if keys.len() >= MAX_KEYS || text[position + 1].is_ascii_digit() {
                        place = Place {
                            is_key: true,
                            ..Place::default()
                        };
                        break Span::new(position + 1, end);
                    }
                    keys.add(key);
                }
                place = Place {
                    key,
                    ..Place::default()
                };
                (position, follows_key) = (end + 1, true);
            } else if matches!(byte, b'[' | b'(') {
                (place.item, place.is_in_row) = (0, !follows_key);
                (position, follows_key) = (position + 1, false);
            } else if ends_word(byte) || matches!(byte, b':' | b';') {
                if byte == b';' && quote == b'\'' {
                    (is_statement, place.key) = (true, 0);
                }
                position += 1;
            } else {
                let end = find(text, position, ends_word);
                if !is_statement || byte < b'A' || text[position..end].eq_ignore_ascii_case(b"null")
                {
                    break Span::new(position, end);
                }
                // The words before a statement's first value name its table and its columns.
                place.key = combine(place.key, key_of(text, position, end - position));
                position = end;
            }
        };
        place.is_string = value.start as usize != position;
        place.item = place.item.min(match (place.is_in_row, place.is_string) {
            (true, _) => ROW_COLUMNS,
            (false, true) => 0,
            (false, false) => LIST_COLUMNS,
        });
        Some((value, place))
    }
}
