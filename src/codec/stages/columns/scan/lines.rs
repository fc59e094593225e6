//! The scanners for logs and for FASTQ and FASTA. The words that vary are the values, and the rest
//! of a line is its template (log template extraction).

use super::line_end;
use super::records::{MAX_HOLES, Records};
use crate::codec::stages::columns::interner::{combine, key_of};
use crate::codec::stages::columns::{Span, padded};
use crate::platform::{Cpu, hot_loop};

#[inline(always)]
fn is_digit(byte: u8) -> bool {
    byte.wrapping_sub(b'0') < 10
}

#[inline(always)]
fn is_letter(byte: u8) -> bool {
    (byte | 32).wrapping_sub(b'a') < 26
}

/// Fills `holes` with the variable words of the line at `start`. Returns their number, and the next
/// line's start.
///
/// With `LOG`, a word is variable if it has a digit, and it extends over punctuation between
/// digits, as in a date or an address. Otherwise every word is variable.
#[inline(always)]
fn split<const LOG: bool>(
    cpu: Cpu,
    text: &[u8],
    start: usize,
    holes: &mut [Span; MAX_HOLES + 64],
) -> (usize, usize) {
    let (mut position, mut count) = (start, 0);
    loop {
        let line = padded::<64>(text, position, b'\n');
        let newlines = cpu.positions(&line, |byte| byte == b'\n');
        let digits = cpu.positions(&line, is_digit);
        let mut words = digits | cpu.positions(&line, is_letter);
        if LOG {
            let signs = cpu.positions(&line, |byte| (byte.wrapping_sub(b',') < 4) | (byte == b':'));
            let dashes = cpu.positions(&line, |byte| byte == b'-');
            words |= signs & digits << 1 & digits >> 1 | dashes & words << 1 & words >> 1;
        }
        // A word that touches the end of these 64 bytes is left for the next round, unless it fills
        // all 64.
        let taken = match (newlines, (words | 1 << 63).leading_ones()) {
            (0, 64) => 64,
            (0, open) => 64 - open,
            _ => newlines.trailing_zeros(),
        };
        words &= u64::MAX.unbounded_shr(64 - taken);
        // Adding any of a word's bits to the word's mask carries into the bit just past its end.
        let mut ends = words.wrapping_add(if LOG { digits & words } else { words }) & !words;
        while ends != 0 && count < MAX_HOLES {
            let end = ends.trailing_zeros();
            let len = (words << (64 - end)).leading_ones();
            holes[count] = Span::new(position + (end - len) as usize, position + end as usize);
            (count, ends) = (count + 1, ends & (ends - 1));
        }
        position += taken as usize;
        if newlines != 0 {
            return (count, position + 1);
        }
    }
}

/// Holes share a column if the same bytes come before them and their values look alike, whatever
/// the template.
fn column_keys(mut key: u64) -> impl FnMut(&[u8], &[u8]) -> u64 {
    const CONTEXT_LEN: usize = 12;
    move |before, value| {
        let len = before.len().min(CONTEXT_LEN);
        let context = key_of(before, before.len() - len, len);
        let has_letters = value.iter().any(|&byte| is_letter(byte));
        let signs = value.iter().filter(|it| !it.is_ascii_alphanumeric());
        let shape = 2 * signs.count() as u64 + u64::from(has_letters);
        let is_distinctive =
            len > 3 && before[before.len() - len..].iter().any(|&it| is_letter(it));
        let earlier = if is_distinctive { 0 } else { key };
        key = combine(combine(earlier, context), shape);
        key
    }
}

pub fn scan_log(cpu: Cpu, text: &[u8], mut start: usize, records: &mut Records) -> usize {
    hot_loop!(cpu, |cpu| {
        while start < text.len() && records.has_room() {
            let (count, next) = split::<true>(cpu, text, start, records.holes());
            let mut keys = column_keys(0);
            // The first value is usually the time. The name of a day or month before it must not split
            // its column.
            let mut is_first = true;
            records.close(text, Span::new(start, next), count, 0, |before, value| {
                let is_time = std::mem::take(&mut is_first) && before.len() < 12;
                keys(if is_time { &[] } else { before }, value)
            });
            start = next;
        }
        start
    })
}

const MAX_WRAPPED_LINES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Name,
    Bases,
    Plus,
    Qualities,
}

pub fn scan_reads(cpu: Cpu, text: &[u8], mut start: usize, records: &mut Records) -> usize {
    hot_loop!(cpu, |cpu| {
        let (mut before, mut before_len, mut width) = (Line::Qualities, 0, 0);
        while start < text.len() && records.has_room() {
            let line = match (before, text[start]) {
                (Line::Plus, _) => Line::Qualities,
                (_, b'@' | b'>') => Line::Name,
                (_, b'+') => Line::Plus,
                _ => Line::Bases,
            };
            let mut next;
            if matches!(line, Line::Name | Line::Plus) {
                let count;
                (count, next) = split::<false>(cpu, text, start, records.holes());
                let mut keys = (line as u64) << 32..;
                records.close(text, Span::new(start, next), count, 0, |_, _| {
                    keys.next().unwrap_or(0)
                });
            } else {
                let end;
                (end, next) = line_end(text, start);
                // The full lines of a wrapped sequence get their own column, which has a fixed width
                // and so needs no newlines.
                if (before, line, before_len, width) == (Line::Bases, Line::Bases, next - start, 0)
                {
                    width = before_len;
                }
                let (key, break_len) = (
                    (line as u64) << 32 | u64::from(next - start == width),
                    next - end,
                );
                records.holes()[0] = Span::new(start, end);
                // A record takes several such lines, or its template number would cost what the newline
                // saves.
                let mut count = 1;
                while key % 2 == 1
                    && line == Line::Bases
                    && count < MAX_WRAPPED_LINES
                    && text.get(next).is_some_and(|&first| is_letter(first))
                    && line_end(text, next) == (next + width - break_len, next + width)
                {
                    records.holes()[count] = Span::new(next, next + width - break_len);
                    (count, next) = (count + 1, next + width);
                }
                let kind = key | (count << 4 | break_len << 1) as u64;
                records.close_like(text, Span::new(start, next), count, kind, |_, _| key);
            }
            (start, before, before_len) = (next, line, next - start);
        }
        start
    })
}
