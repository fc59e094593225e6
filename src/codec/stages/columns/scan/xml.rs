//! The grammar of XML: the values are those of attributes, and the lines of text between tags.

use super::find;
use super::tokens::{Grammar, Nesting};
use crate::codec::stages::columns::interner::{Interner, combine, key_of};
use crate::codec::stages::columns::{Span, padded};

/// In `<tag k="name" v="…">` and `<reading type="kana">…`, the first attribute says what the next
/// value is. So a word that has been seen there this often joins the template, like a key in JSON.
const MIN_KEY_USES: u8 = 6;
const MAX_KEY_LEN: usize = 24;
const MAX_WORDS: usize = 4096;

#[derive(Clone, Copy, Default)]
pub struct Place {
    /// The hash of the latest tag's name.
    element: u64,
    column: u64,
    /// The quote around an attribute's value, or 0 for text.
    quote: u8,
    is_first_attribute: bool,
}

pub struct Xml {
    words: Interner,
    uses: Vec<u8>,
}

impl Xml {
    pub fn new() -> Self {
        let (mut words, uses) = (Interner::default(), Vec::new());
        words.reset(64);
        Self { words, uses }
    }

    /// Counts a use of a first attribute's value, and returns its hash if it has become a key.
    #[inline(always)]
    fn as_key(&mut self, text: &[u8], value: Span, place: Place) -> Option<u64> {
        let (start, len) = (value.start as usize, value.len as usize);
        if !place.is_first_attribute
            || len > MAX_KEY_LEN
            || !text.get(start)?.is_ascii_alphabetic()
            || *text.get(start + len + 1)? == b'/'
        {
            return None;
        }
        let key = combine(place.column, key_of(text, start, len));
        let Some(number) = self.words.find(key, |_| true) else {
            if self.uses.len() < MAX_WORDS {
                self.words.add(key);
                self.uses.push(0);
            }
            return None;
        };
        self.uses[number] = self.uses[number].saturating_add(1);
        (self.uses[number] >= MIN_KEY_USES).then_some(key)
    }
}

#[inline(always)]
fn value_from(text: &[u8], start: usize, quote: u8) -> Span {
    Span::new(
        start,
        find(text, start, |byte| {
            (byte == quote) | (byte == b'<') | (byte == b'\n')
        }),
    )
}

impl Grammar for Xml {
    type Place = Place;

    #[inline(always)]
    fn value_at(&mut self, text: &[u8], start: usize, place: Place) -> Option<Span> {
        if place.quote == 0 {
            let is_text = text
                .get(start)
                .is_some_and(|&first| first > b' ' && first != b'<');
            return is_text.then(|| value_from(text, start, b'<'));
        }
        let value = value_from(text, start, place.quote);
        self.as_key(text, value, place).is_none().then_some(value)
    }

    /// The start of a record's tag, or else of any tag.
    fn record_marker(sample: &[u8]) -> &[u8] {
        let mut nesting = Nesting::default();
        for position in memchr::memchr2_iter(b'<', b'>', sample).filter(|&it| it > 0) {
            match padded(sample, position - 1, 0) {
                [_, b'<', b'/'] | [b'/', b'>', _] => nesting.close(),
                [_, b'<', name] if name >= b'A' => nesting.open(position),
                _ => {}
            }
        }
        let tag = nesting.record().map_or(&b"<"[..], |it| &sample[it..]);
        let name_end = tag.iter().position(|&byte| byte <= b' ' || byte == b'>');
        &tag[..name_end.map_or(1, |it| it + 1)]
    }

    #[inline(always)]
    fn column_key(place: Place) -> u64 {
        combine(place.column, place.quote.into())
    }

    fn next_value(&mut self, text: &[u8], start: usize, mut place: Place) -> Option<(Span, Place)> {
        let mut is_in_tag = place.quote > 0 && *text.get(start)? == place.quote;
        if place.quote > 0 && text[start] == b'\n' {
            return Some((value_from(text, start + 1, place.quote), place));
        }
        let (mut position, mut key) = (start + usize::from(is_in_tag), 0);
        place.is_first_attribute = false;
        loop {
            if !is_in_tag {
                position += text[position..].iter().position(|&byte| byte > b' ')?;
                if text[position] != b'<' {
                    (place.column, place.quote) = (combine(place.element, key), 0);
                    return Some((value_from(text, position, b'<'), place));
                }
                let end = find(text, position + 1, |byte| {
                    (byte <= b' ') | (byte == b'>') | (byte == b'[')
                });
                // What follows the start of a comment or of CDATA is text.
                is_in_tag = *text.get(position + 1)? != b'!';
                (place.element, place.is_first_attribute) =
                    (key_of(text, position, end - position), true);
                (position, key) = (end, 0);
                continue;
            }
            let is_sign =
                |byte: u8| (byte == b'"') | (byte == b'\'') | (byte | 2 == b'>') | (byte == b'\n');
            let sign = find(text, position, is_sign);
            match *text.get(sign)? {
                b'\n' => position = sign + 1,
                b'<' => (position, is_in_tag) = (sign, false),
                b'>' => (position, is_in_tag) = (sign + 1, false),
                quote => {
                    let name = text[position..sign].trim_ascii_start().len();
                    place.column =
                        combine(combine(place.element, key), key_of(text, sign - name, name));
                    place.quote = quote;
                    let value = value_from(text, sign + 1, quote);
                    let Some(found) = self.as_key(text, value, place) else {
                        return Some((value, place));
                    };
                    (position, key, place.is_first_attribute) =
                        (value.range().end + 1, found, false);
                }
            }
        }
    }
}
