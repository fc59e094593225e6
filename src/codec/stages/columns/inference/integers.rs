//! Prepares a column's parsed numbers for prediction.

use crate::codec::stages::columns::Span;
use crate::codec::stages::columns::predictor::{Cell, ESCAPE, cell};
use std::hint::select_unpredictable;

/// A value that is common among others that are mostly distinct, such as -9999 or 1e34 for "no
/// data". As an escape it does not disturb the predictions of its neighbours.
pub fn fill_value(cells: &[Cell]) -> Option<Cell> {
    fill_value_of(cells, |cell| cell).filter(|&it| it != ESCAPE)
}

pub fn fill_value_of(cells: &[Cell], value: impl Fn(Cell) -> Cell) -> Option<Cell> {
    const SAMPLES: usize = 48;
    let step = Some(cells.len() / SAMPLES).filter(|&step| step >= 8)?;
    let mut sample: [Cell; SAMPLES] =
        std::array::from_fn(|index| value(cells[index * step + index % 7]));
    sample.sort_unstable();
    let runs = sample.chunk_by(|a, b| a == b);
    let (distinct, commonest) = (runs.clone().count(), runs.max_by_key(|run| run.len())?);
    let others = SAMPLES - commonest.len();
    (commonest.len() >= 6 && others >= 8 && 8 * distinct > 7 * others).then_some(commonest[0])
}

/// Returns the factor.
pub fn divide_by_common_factor(cells: &mut [Cell]) -> i64 {
    let mut factor = 0;
    for mut magnitude in cells.iter().map(|cell| (cell >> 1).unsigned_abs()) {
        while factor > 0 && magnitude % factor != 0 {
            (factor, magnitude) = (magnitude % factor, factor);
        }
        factor = if factor == 0 { magnitude } else { factor };
        if factor == 1 {
            break;
        }
    }
    let factor = factor.max(1) as i64;
    if factor > 1 {
        (cells.iter_mut()).for_each(|it| *it = cell((*it >> 1) / factor, *it == ESCAPE));
    }
    factor
}

/// Gives each escape the integer of the row before it, and returns the escapes' values.
pub fn take_escapes(cells: &mut [Cell], values: &[Span]) -> Vec<Span> {
    let count = cells.iter().map(|cell| cell & 1).sum::<i64>() as usize;
    if count == 0 {
        return Vec::new();
    }
    let (mut escaped, mut taken, mut previous) = (vec![Span::default(); count + 1], 0, 0);
    // Every value is stored, and kept only if it escapes: a branch here is often mispredicted.
    for (cell, &value) in cells.iter_mut().zip(values) {
        let is_escape = *cell == ESCAPE;
        (escaped[taken], taken) = (value, taken + usize::from(is_escape));
        previous = select_unpredictable(is_escape, previous | 1, *cell);
        *cell = previous;
    }
    escaped.truncate(taken);
    escaped
}

/// An integer of 62 bits that sorts like the float in these 4 or 8 bytes.
pub fn float_order(bytes: &[u8], is_big_endian: bool) -> i64 {
    let push = |bits: i64, &byte: &u8| bits << 8 | i64::from(byte);
    let bits = if is_big_endian {
        bytes.iter().fold(0, push)
    } else {
        bytes.iter().rfold(0, push)
    };
    let bits = bits << (64 - 8 * bytes.len());
    (bits ^ (bits >> 63) & i64::MAX) >> 2
}

/// Replaces each number with its rank among them, and returns their `entries` in that order.
pub fn replace_with_ranks(cells: &mut [Cell], entries: &[Span]) -> Vec<Span> {
    let numbers = cells.iter().copied().zip(0..).filter(|it| it.0 != ESCAPE);
    let mut order: Vec<(Cell, u32)> = numbers.collect();
    order.sort_unstable();
    let rank = |(&(_, index), rank): (&(Cell, u32), i64)| {
        cells[index as usize] = cell(rank, false);
        entries[index as usize]
    };
    order.iter().zip(0..).map(rank).collect()
}
