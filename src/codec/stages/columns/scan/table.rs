//! The scanner for delimited tables such as CSV. Separators inside quotes are masked with a prefix
//! XOR, as in simdjson, and the quotes stay in their values.

use super::records::{MAX_HOLES, Records};
use super::{line_end, without_return};
use crate::codec::stages::columns::interner::key_of;
use crate::codec::stages::columns::{Span, padded};
use crate::platform::{rarely, simd};

/// Fields beyond this number share one column, because columns of their own would be too short to
/// pay.
const MAX_SEPARATE_FIELDS: usize = 256;
const STRAY_LINE: u64 = u64::MAX;

/// Fills `holes` with the fields of the line at `start`. Returns their number, and the position of
/// the newline.
#[inline(always)]
pub fn split(
    text: &[u8],
    start: usize,
    separator: u8,
    holes: &mut [Span; MAX_HOLES + 64],
) -> (usize, usize) {
    let (mut position, mut field, mut count, mut was_quoted) = (start, start, 0, 0);
    loop {
        let line = padded::<64>(text, position, b'\n');
        let newlines = simd::positions(&line, |byte| byte == b'\n');
        let mut cuts = simd::positions(&line, |byte| byte == separator)
            & (newlines ^ newlines.wrapping_sub(1));
        let quotes = simd::positions(&line, |byte| byte == b'"');
        if quotes | was_quoted != 0 {
            let quoted = (0..6).fold(quotes, |odd, step| odd ^ odd << (1 << step)) ^ was_quoted;
            (cuts, was_quoted) = (cuts & !quoted, (quoted as i64 >> 63) as u64);
        }
        while cuts != 0 && count < MAX_HOLES - 1 {
            let cut = position + cuts.trailing_zeros() as usize;
            (holes[count], field) = (Span::new(field, cut), cut + 1);
            (count, cuts) = (count + 1, cuts & (cuts - 1));
        }
        if newlines != 0 {
            let newline = position + newlines.trailing_zeros() as usize;
            holes[count] = Span::new(field, without_return(text, field, newline));
            return (count + 1, newline);
        }
        position += 64;
    }
}

#[inline(always)]
pub fn scan(text: &[u8], mut start: usize, separator: u8, records: &mut Records) -> usize {
    // The previous row's number of fields and length of line break, and its template.
    let (mut usual, mut template) = ((0, 0), 0);
    let (mut widest, mut run) = (0, 0);
    let groups = groups(text, start, separator, records.holes());
    let width = groups.last().map_or(0, |group| group.1 + 1);
    let unchanged = groups
        .iter()
        .take_while(|(first, last)| first == last)
        .count();
    while start < text.len() && records.has_room() {
        let holes = records.holes();
        let (mut count, newline) = split(text, start, separator, holes);
        if count == width {
            for (index, &(first, last)) in groups.iter().enumerate().skip(unchanged) {
                holes[index] = Span::new(holes[first].start as usize, holes[last].range().end);
            }
            count = groups.len();
        }
        let (record, end) = (Span::new(start, newline + 1), holes[count - 1].range().end);
        start = newline + 1;
        if (count, start - end) == usual {
            records.repeat(template, count);
            run += 1;
            continue;
        }
        rarely();
        if run >= 2 {
            widest = usual.0;
        }
        if count == 1 && widest > 2 || is_header(text, record, count > widest, separator) {
            records.close_whole(text, record, end, STRAY_LINE);
            continue;
        }
        // Rows of similar width share their columns; a table of a very different width gets its
        // own.
        let (family, mut index) = ((count + 1).ilog2() as u64, 0);
        template = records.close(text, record, count, 0, |_, _| {
            index += 1;
            family << 32
                | if index <= MAX_SEPARATE_FIELDS {
                    index
                } else {
                    0
                } as u64
        });
        (usual, run) = ((count, start - end), 0);
    }
    start
}

/// Groups the fields of a typical row into values, and returns each group's first and last field.
/// Adjacent fields that rarely change become one value, which saves time in both directions.
#[inline(always)]
fn groups(
    text: &[u8],
    start: usize,
    separator: u8,
    holes: &mut [Span; MAX_HOLES + 64],
) -> Vec<(usize, usize)> {
    const PLACES: usize = 32;
    let ahead = (text.len() - start).min(4 << 20);
    let (mut changes, mut pairs, mut before) = (Vec::<u64>::new(), 0, Vec::new());
    for place in (0..PLACES).map(|index| start + index * ahead / PLACES) {
        let mut line = line_end(text, place).1;
        before.clear();
        for _ in 0..3 {
            if line >= text.len() {
                break;
            }
            let (count, newline) = split(text, line, separator, holes);
            if count == before.len()
                && (pairs == 0 || count == changes.len())
                && count <= MAX_SEPARATE_FIELDS
            {
                changes.resize(count, 0);
                for ((changes, hole), before) in changes.iter_mut().zip(&*holes).zip(&before) {
                    *changes |=
                        u64::from(key_of(text, hole.start as usize, hole.len as usize) != *before)
                            << pairs;
                }
                pairs += 1;
            }
            before.clear();
            before.extend(
                holes[..count]
                    .iter()
                    .map(|hole| key_of(text, hole.start as usize, hole.len as usize)),
            );
            line = newline + 1;
        }
    }
    let (mut groups, mut joined) = (Vec::<(usize, usize)>::new(), u64::MAX);
    for (field, changes) in changes.into_iter().enumerate() {
        match groups.last_mut() {
            Some(group) if 12 * (joined | changes).count_ones() < pairs && pairs >= 32 => {
                (group.1, joined) = (field, joined | changes)
            }
            _ => {
                groups.push((field, field));
                joined = changes;
            }
        }
    }
    groups
}

/// Whether this line has no numbers and the next one has, as with a header row.
fn is_header(text: &[u8], line: Span, is_new_width: bool, separator: u8) -> bool {
    let has_number = |line: &[u8]| {
        line.windows(2)
            .any(|pair| pair[0] == separator && pair[1].is_ascii_digit())
    };
    let next = &text[line.range().end..];
    is_new_width && !has_number(&text[line.range()]) && has_number(&next[..next.len().min(256)])
}
