//! Learns from a sample of a table's rows which adjacent fields become one value, and which share
//! one column.

use super::line_end;
use super::table::Row;
use crate::codec::stages::columns::Span;
use crate::codec::stages::columns::interner::{combine, key_of};
use crate::platform::{Cpu, hot_loop, simd};

/// The sample has this many runs of three rows.
const RUNS: usize = 32;
/// Fields are joined while the sample has no more combinations of them than this.
const MAX_COMBINATIONS: u32 = 10;
/// Or while they change in fewer than one of this many rows. With 8, a wide table that is sorted by
/// place is 17% larger and takes half as long again; with 4, it is 37% larger.
const ROWS_PER_CHANGE: usize = 6;
/// With more values in a row, columns of their own would be too short to pay.
const MAX_SEPARATE: usize = 256;
/// The fields that keep their columns even then, since a wide row often starts with labels.
const LABELS: usize = 12;
/// So many long cells of one length at the end of a row are taken to be of one kind.
const MIN_ALIKE: usize = 32;
/// Fewer are enough if each has this many signs, as the genotypes of a VCF file do.
const MIN_SIGNS: usize = 5;

pub struct TableLayout {
    /// For each value of a typical row, the field after its last. Joining fields that seldom change
    /// saves time in both directions, and keeps what they say about each other.
    pub group_ends: Vec<usize>,
    /// The values after this many share one column.
    pub separate: usize,
}

impl TableLayout {
    pub fn infer(cpu: Cpu, text: &[u8], start: usize, separator: u8, row: &mut Row) -> Self {
        let rows = sample(cpu, text, start, separator, row);
        let width = rows[0].len();
        let alike = alike_at_end(text, &rows);
        let keys = |field: usize| {
            rows.iter()
                .map(move |row| key_of(text, row[field].start as usize, row[field].len as usize))
        };
        let (mut group_ends, mut joined) = (Vec::new(), Vec::<u64>::new());
        for field in 0..width - alike {
            let own = Vec::from_iter(keys(field).map(|key| combine(0, key)));
            joined
                .iter_mut()
                .zip(&own)
                .for_each(|(joined, &key)| *joined = combine(*joined, key));
            match group_ends.last_mut() {
                Some(end) if rows.len() >= 48 && is_steady(&joined) => *end = field + 1,
                _ => {
                    group_ends.push(field + 1);
                    joined = own;
                }
            }
        }
        group_ends.extend(width - alike + 1..=width);
        let separate = match group_ends.len() {
            count if alike > 0 => count - alike,
            ..=MAX_SEPARATE => MAX_SEPARATE,
            _ => LABELS,
        };
        Self {
            group_ends,
            separate,
        }
    }
}

/// The number of fields at the end of a row that are of one kind: long, and about equally so.
fn alike_at_end(text: &[u8], rows: &[Vec<Span>]) -> usize {
    let len = |field: usize| {
        rows.iter()
            .map(|row| row[field].len as usize)
            .sum::<usize>()
    };
    let Some(last) = rows[0].len().checked_sub(1) else {
        return 0;
    };
    let typical = (last.saturating_sub(3)..=last).map(len).sum::<usize>() / 4;
    let is_alike = |field: &usize| (typical / 3..typical * 2).contains(&len(*field));
    let count = (0..=last).rev().take_while(is_alike).count();
    let signs = |row: &Vec<Span>| simd::count(&text[row[last].range()], |it| b",:;|".contains(&it));
    let has_parts = count > 2 && rows.iter().map(signs).sum::<usize>() >= MIN_SIGNS * rows.len();
    match (count >= MIN_ALIKE || has_parts) && typical >= 12 * rows.len() {
        true => count,
        false => 0,
    }
}

/// Whether these hashes of the sampled rows seldom change within a run, or have few values.
fn is_steady(hashes: &[u64]) -> bool {
    let changes = hashes
        .as_chunks()
        .0
        .iter()
        .map(|[a, b, c]| usize::from(a != b) + usize::from(b != c));
    let seen = hashes
        .iter()
        .fold(0u128, |seen, hash| seen | 1 << (hash >> 57));
    ROWS_PER_CHANGE * changes.sum::<usize>() < hashes.len() / 3 * 2
        || seen.count_ones() <= MAX_COMBINATIONS
}

/// The fields of runs of three rows, all of the commonest width; or of one row, if there is no run.
fn sample(cpu: Cpu, text: &[u8], start: usize, separator: u8, row: &mut Row) -> Vec<Vec<Span>> {
    let mut widest = Vec::new();
    let (ahead, mut runs, mut line) = ((text.len() - start).min(4 << 20), Vec::new(), start);
    for place in (0..RUNS).map(|index| start + index * ahead / RUNS) {
        if place >= line {
            line = line_end(text, place).1;
        }
        let mut run = Vec::new();
        while run.len() < 3 && line < text.len() {
            hot_loop!(cpu, |cpu| row.split(cpu, text, line, separator));
            run.push(Vec::from_iter((0..row.width).map(|field| row.field(field))));
            line = row.newline + 1;
        }
        if run.len() == 3 && run.iter().all(|row| row.len() == run[0].len()) {
            runs.push(run);
        } else {
            widest = run
                .into_iter()
                .chain([widest])
                .max_by_key(Vec::len)
                .unwrap_or_default();
        }
    }
    if runs.is_empty() {
        return vec![widest];
    }
    let mut widths = Vec::from_iter(runs.iter().map(|run| run[0].len()));
    widths.sort_unstable();
    runs.retain(|run| run[0].len() == widths[widths.len() / 2]);
    runs.into_iter().flatten().collect()
}
