//! Tells from small samples where a block has text with fields, and of which dialect.

use super::{Dialect, aligned};
use crate::codec::stages::survey::survey;
use crate::platform::{Cpu, simd};
use std::ops::Range;

/// Samples are this far apart, and the ends of a run are then found to within [`SAMPLE`] / 2.
const STEP: usize = 64 << 10;
const SAMPLE: usize = 2048;
/// The sample for text with long lines.
const LONG_SAMPLE: usize = 32 << 10;
const MIN_LINES: usize = 6;

#[derive(Clone, Debug)]
pub struct Run {
    pub dialect: Dialect,
    pub range: Range<usize>,
}

pub fn find_runs(cpu: Cpu, content: &[u8]) -> Vec<Run> {
    let probe_at = |position: usize| {
        cpu.run(
            #[inline(always)]
            || sniff(&content[position..]),
        )
    };
    let step = STEP.min(content.len() / 4).max(SAMPLE);
    let last = content.len().saturating_sub(SAMPLE);
    let places: Vec<usize> = (0..last).step_by(step).chain([last]).collect();
    let mut found = survey(places.len(), |index| probe_at(places[index]));
    // One odd sample does not end a run, nor keep it from either end of the block.
    for index in 0..found.len() {
        let neighbours = match index {
            0 => [1, 2],
            _ if index + 1 == found.len() => [index - 1, index.wrapping_sub(2)],
            _ => [index - 1, index + 1],
        };
        if let [Some(&first @ Some(_)), Some(&second)] = neighbours.map(|it| found.get(it))
            && first == second
        {
            found[index] = first;
        }
    }
    let (mut runs, mut first) = (Vec::<Run>::new(), 0);
    for group in found.chunk_by(|a, b| a == b) {
        let after = first + group.len();
        if let Some(dialect) = group[0].filter(|_| group.len() > 1 || found.len() == 1) {
            let edge = |mut inside: usize, mut outside: usize| {
                while inside.abs_diff(outside) > SAMPLE / 2 {
                    let middle = inside.midpoint(outside);
                    *(if probe_at(middle) == Some(dialect) {
                        &mut inside
                    } else {
                        &mut outside
                    }) = middle;
                }
                inside
            };
            let line_start = |position: usize| {
                let before = position.saturating_sub(SAMPLE);
                memchr::memrchr(b'\n', &content[before..position])
                    .map_or(position, |newline| before + newline + 1)
            };
            let start = first
                .checked_sub(1)
                .map_or(0, |before| line_start(edge(places[first], places[before])));
            let end = places.get(after).map_or(content.len(), |&next| {
                edge(places[after - 1], next) + SAMPLE
            });
            let start = start.max(runs.last().map_or(0, |run| run.range.end));
            runs.push(Run {
                dialect,
                range: start..end.max(start),
            });
        }
        first = after;
    }
    runs
}

/// The dialect of the text that `rest` starts with.
#[inline(always)]
fn sniff(rest: &[u8]) -> Option<Dialect> {
    let sample = &rest[..rest.len().min(SAMPLE)];
    if simd::count(sample, |byte| byte < b'\t') > sample.len() / 2 {
        return None;
    }
    let newlines = simd::count(sample, |byte| byte == b'\n');
    if simd::count(sample, |byte| (byte < b'\t') & (byte > 0)) > newlines + 4 {
        return None;
    }
    let nested = nested(sample);
    let sample = if newlines < MIN_LINES + 2 && nested.is_none() {
        &rest[..rest.len().min(LONG_SAMPLE)]
    } else {
        sample
    };
    let mut lines = Vec::with_capacity(32);
    let mut ends = memchr::memchr_iter(b'\n', sample);
    let mut start = ends.next().map_or(0, |end| end + 1);
    for end in ends.take(if sample.len() > SAMPLE { 12 } else { 32 }) {
        lines.push(&sample[std::mem::replace(&mut start, end + 1)..end]);
    }
    if lines.len() < MIN_LINES / 2 {
        return nested;
    }
    let starts_like_json = |line: &[u8]| {
        line.trim_ascii_start()
            .first()
            .is_none_or(|first| b"{}[]\"(I".contains(first))
    };
    if nested.is_some() && nearly_all(&lines, starts_like_json) {
        return nested;
    }
    reads(&lines)
        .or(table(&lines))
        .or(nested)
        .or(numeric_lines(sample, &lines))
}

#[inline(always)]
fn nearly_all(lines: &[&[u8]], is_so: impl Fn(&[u8]) -> bool) -> bool {
    lines
        .iter()
        .filter(|line| !is_so(line))
        .nth(lines.len() / 5)
        .is_none()
}

#[inline(always)]
fn nested(sample: &[u8]) -> Option<Dialect> {
    let (mut keys, mut rows, mut items, mut numeric) = (0, 0, 0, 0);
    for line in sample.as_chunks::<64>().0 {
        let at = |wanted: u8| simd::positions(line, |byte| byte == wanted);
        let (commas, quotes) = (at(b','), at(b'"'));
        keys += (quotes << 1 & at(b':')).count_ones() as usize;
        rows += (at(b')') << 1 & (commas | at(b';'))).count_ones() as usize;
        rows += (at(b']') << 1 & commas).count_ones() as usize;
        items += commas.count_ones() as usize;
        numeric += simd::positions(line, |byte| byte.wrapping_sub(b',') < 14).count_ones() as usize;
    }
    let apostrophes = simd::count(sample, |byte| byte == b'\'');
    let has_rows = rows > 0 && items >= rows && (numeric + 4 * apostrophes) * 5 > sample.len() * 2;
    if keys * 400 > sample.len() {
        Some(Dialect::Nested(b'"'))
    } else {
        has_rows.then_some(Dialect::Nested(if sample.contains(&b'(') {
            b'\''
        } else {
            b'"'
        }))
    }
}

#[inline(always)]
fn reads(lines: &[&[u8]]) -> Option<Dialect> {
    let is_bases = |line: &&&[u8]| {
        line.len() >= 16
            && line[..16]
                .iter()
                .all(|&byte| b"ACGTUN".contains(&(byte & !32)))
    };
    let starts = |first: u8| {
        lines
            .iter()
            .filter(|line| line.first() == Some(&first))
            .count()
    };
    let share = if starts(b'+') > 0 && starts(b'@') > 0 {
        6
    } else {
        3
    };
    (lines.iter().filter(is_bases).count() * share > lines.len()).then_some(Dialect::Reads)
}

/// The separator that gives most lines the same number of fields, or about the same large number.
#[inline(always)]
fn table(lines: &[&[u8]]) -> Option<Dialect> {
    for separator in [b'\t', b'|', b';', 1, b','] {
        if !nearly_all(lines, |line| {
            memchr::memchr(separator, &line[..line.len().saturating_sub(2)]).is_some_and(|first| {
                first > 0 || line[1..].contains(&separator) && separator != b'\t'
            })
        }) {
            continue;
        }
        let fields = |line: &[u8]| {
            let unquoted = line.split(|&byte| byte == b'"').step_by(2);
            unquoted
                .map(|piece| simd::count(piece, |byte| byte == separator))
                .sum::<usize>()
        };
        let mut counts: Vec<usize> = lines.iter().take(16).map(|line| fields(line)).collect();
        counts.sort_unstable();
        let [low, middle, high] =
            [1, 4, 7].map(|eighths| counts[counts.len() * eighths / 8 - usize::from(eighths == 7)]);
        // In a line with many spaces, the commas are more likely punctuation than separators.
        let is_wordy =
            separator == b',' && simd::count(lines[0], |byte| byte == b' ') > 2 * middle + 1;
        if low > 0
            && (low == high && !is_wordy
                || low >= 4
                    && high <= 2 * low
                    && (separator != b',' || !is_wordy && high - low <= 2))
        {
            return Some(Dialect::Table(separator));
        }
    }
    None
}

#[inline(always)]
fn numeric_lines(sample: &[u8], lines: &[&[u8]]) -> Option<Dialect> {
    let digits = simd::count(sample, |byte| byte.is_ascii_digit());
    let starts_with_digits = |line: &[u8]| line.iter().take(40).any(u8::is_ascii_digit);
    if digits * 16 < sample.len() || !nearly_all(lines, starts_with_digits) {
        return None;
    }
    let (spaces, middle) = (
        |line: &[u8]| simd::count(line, |byte| byte == b' '),
        lines[lines.len() / 2],
    );
    let is_padded = middle.windows(2).any(|pair| pair == b"  ") || middle.first() == Some(&b' ');
    if is_padded
        && nearly_all(lines, |line| line.len() == middle.len())
        && aligned::cuts(lines.iter().copied()).len() >= 2
        && digits * 5 > sample.len()
    {
        Some(Dialect::Aligned)
    } else if digits * 2 > sample.len()
        && !is_padded
        && nearly_all(lines, |line| spaces(line) == spaces(middle))
    {
        Some(Dialect::Table(b' '))
    } else {
        (!is_program(sample, lines)).then_some(Dialect::Log)
    }
}

/// Recognizes source code, which may be full of digits but has no records. Statements with time stamps are a log.
#[inline(always)]
fn is_program(sample: &[u8], lines: &[&[u8]]) -> bool {
    let is_statement = |line: &&&[u8]| {
        matches!(line.trim_ascii_end().last(), Some(b';' | b'{')) || line.starts_with(b"#")
    };
    let is_time = |bytes: &[u8]| matches!(bytes, [b':', b'0'..=b'5', b'0'..=b'9', b':']);
    2 * lines.iter().filter(is_statement).count() > lines.len() && !sample.windows(4).any(is_time)
}

#[cfg(test)]
mod tests {
    use super::{Dialect, sniff};

    #[test]
    fn statements_are_a_log_only_with_times() {
        for (start, dialect) in [("", None), ("Jun 14 15:16:01 ", Some(Dialect::Log))] {
            let line = |number: u32| format!("{start}let limit_{number} = {};\n", number.pow(3));
            let text: String = (0..200).map(line).collect();
            assert_eq!(sniff(text.as_bytes()), dialect);
        }
    }
}
