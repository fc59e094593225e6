//! The scanner for JSON and the rows of SQL dumps. Each value is a record of its own, whose
//! template is the bytes since the previous value.

use super::find;
use super::records::Records;
use crate::codec::stages::columns::interner::{Interner, combine, key_of};
use crate::codec::stages::columns::{Span, padded};
use crate::platform::simd;

/// Keys beyond this number, and keys that start with a digit, are treated as values.
const MAX_KEYS: usize = 512;
/// The first items of an array of numbers each get a column, which suits coordinates. A row gets
/// many more.
const LIST_COLUMNS: u32 = 3;
const ROW_COLUMNS: u32 = 64;

/// A value's place in the document, which determines its column.
#[derive(Clone, Copy, Default)]
struct Place {
    key: u64,
    item: u32,
    /// Whether it is in brackets that follow no key.
    is_in_row: bool,
    is_string: bool,
    /// Whether the value is itself a key.
    is_key: bool,
}

#[derive(Clone, Copy, Default)]
struct KnownTemplate {
    before: Span,
    place: Place,
    /// The last two templates that followed this one, which are tried before the general scan.
    followers: [usize; 2],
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

#[inline(always)]
fn stands_at(text: &[u8], position: usize, fixed: Span) -> bool {
    let (here, there) = (
        padded::<32>(text, position, 0),
        padded::<32>(text, fixed.start as usize, 0),
    );
    let equal = simd::equal_positions(&here, &there).trailing_ones();
    position + fixed.len as usize <= text.len()
        && (equal >= fixed.len || equal == 32 && text[position..].starts_with(&text[fixed.range()]))
}

/// The value at `start`, if it is of the kind that `place` has.
#[inline(always)]
fn value_at(text: &[u8], start: usize, quote: u8, place: Place) -> Option<Span> {
    if place.is_string {
        let end = string_end(text, start, quote);
        (is_key(text, end) == place.is_key).then(|| Span::new(start, end))
    } else {
        Some(Span::new(start, find(text, start, ends_word))).filter(|it| it.len > 0)
    }
}

#[inline(always)]
pub fn scan(text: &[u8], mut start: usize, quote: u8, records: &mut Records) -> usize {
    let (mut known, mut last) = (Vec::<KnownTemplate>::new(), 0);
    let mut keys = Interner::default();
    keys.reset(32);
    'values: while records.has_room() {
        let before = known.get(last).copied().unwrap_or_default();
        for template in before.followers {
            if let Some(next) = known.get(template)
                && stands_at(text, start, next.before)
                && let Some(value) =
                    value_at(text, start + next.before.len as usize, quote, next.place)
                && value.range().end > start
            {
                records.holes()[0] = value;
                records.repeat(template, 1);
                (start, last) = (value.range().end, template);
                continue 'values;
            }
        }
        let Some((value, place)) = next_value(text, start, quote, before.place, &mut keys) else {
            break;
        };
        records.holes()[0] = value;
        let flags = u64::from(place.is_key) << 2
            | u64::from(place.is_in_row) << 1
            | u64::from(place.is_string);
        let key = combine(place.key, u64::from(place.item) << 3 | flags);
        let template = records.close(text, Span::new(start, value.range().end), 1, key, |_, _| {
            key
        });
        if template == known.len() {
            known.push(KnownTemplate {
                before: Span::new(start, value.start as usize),
                place,
                followers: [usize::MAX; 2],
            });
        }
        known[last].followers = [template, before.followers[0]];
        (start, last) = (value.range().end, template);
    }
    start
}

/// Finds the next value. The previous one had `place`, and ended at `start`.
#[inline(always)]
fn next_value(
    text: &[u8],
    start: usize,
    quote: u8,
    mut place: Place,
    keys: &mut Interner,
) -> Option<(Span, Place)> {
    let mut position = start + usize::from(place.is_string && text.get(start) == Some(&quote));
    let (mut follows_key, mut is_statement) = (false, false);
    (place.item, place.is_key) = (place.item + 1, false);
    let value = loop {
        let byte = *text.get(position)?;
        if byte == quote {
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
            (position, follows_key, is_statement) = (position + 1, false, false);
        } else if ends_word(byte) || matches!(byte, b':' | b';') {
            is_statement |= byte == b';';
            position += 1;
        } else {
            let end = find(text, position, ends_word);
            if !is_statement {
                break Span::new(position, end);
            }
            // The words before a row name its table.
            place.key = combine(
                if byte == b'I' { 0 } else { place.key },
                key_of(text, position, end - position),
            );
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
