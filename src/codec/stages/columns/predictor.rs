//! Predictive coding of a column's integers: frame of reference, delta, delta of delta, and lookups
//! by context.
//!
//! The integers are numbers, or indices into a dictionary. Each becomes a code that is small if the
//! prediction was good. The code 0 is an escape: the value is the next one of an inner column. In a
//! dictionary it becomes the newest entry; among numbers, predictions go on as if the previous
//! integer had been repeated.

use super::series::BATCH;
use crate::bits::{unzigzag, zigzag};
use std::hint::select_unpredictable as select;

/// What an integer is expected to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    /// This constant, which is the column's minimum.
    FrameOfReference(i64),
    /// Delta coding: the previous integer.
    Previous,
    /// Delta of delta: the previous integer plus the previous difference.
    Trend,
    /// The integer that followed the previous one when that last occurred (an order-1 context).
    Successor,
    /// The integer in the last row where the given column had the same integer as in this row.
    Keyed(usize),
    /// The given column's integer in the same row.
    Beside(usize),
}

/// What a code holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    /// The number minus its prediction.
    Difference,
    /// A dictionary index, unless the prediction is right.
    Index,
    /// The number of dictionary entries that are newer, unless the prediction is right.
    Age,
}

/// A row of a column in the encoder: its integer, shifted left above a bit that marks an escape.
pub type Cell = i64;

#[inline(always)]
pub fn cell(integer: i64, is_escape: bool) -> Cell {
    integer << 1 | i64::from(is_escape)
}

/// An escape that has not been given the integer of the row before it yet.
pub const ESCAPE: Cell = 1;

/// The largest table of a predictor. Tables are indexed by the low bits of the context.
pub const MAX_SLOTS: usize = 1 << 14;

/// What a predictor knows of the rows so far.
#[derive(Clone, Debug, Default)]
pub struct PredictorState {
    previous: i64,
    trend: i64,
    /// The number of dictionary entries so far.
    entries: i64,
    table: Vec<i64>,
}

/// Marks an empty slot: no index or number has this value.
const UNSET: i64 = i64::MIN;

impl PredictorState {
    /// `slots` is a power of two.
    pub fn reset(&mut self, slots: usize) {
        (self.previous, self.trend, self.entries) = (0, 0, 0);
        self.table.clear();
        self.table.resize(slots, UNSET);
    }
}

impl Predictor {
    pub fn other_column(self) -> Option<usize> {
        match self {
            Self::Keyed(column) | Self::Beside(column) => Some(column),
            _ => None,
        }
    }

    pub fn has_table(self) -> bool {
        matches!(self, Self::Successor | Self::Keyed(_))
    }

    /// Calls `step` with each row, its prediction and the previous integer; `step` returns the
    /// row's integer. `other` yields the integers of [`Self::other_column`].
    #[inline(always)]
    fn walk<Row>(
        self,
        state: &mut PredictorState,
        rows: impl Iterator<Item = Row>,
        other: impl Iterator<Item = i64>,
        mut step: impl FnMut(Row, i64, i64) -> i64,
    ) {
        let (mut previous, table) = (state.previous, &mut state.table[..]);
        let mask = table.len().wrapping_sub(1);
        match self {
            Self::FrameOfReference(reference) => {
                for row in rows {
                    previous = step(row, reference, previous);
                }
            }
            Self::Previous => {
                for row in rows {
                    previous = step(row, previous, previous);
                }
            }
            Self::Trend => {
                let mut trend = state.trend;
                for row in rows {
                    let integer = step(row, previous.wrapping_add(trend), previous);
                    (previous, trend) = (integer, integer.wrapping_sub(previous));
                }
                state.trend = trend;
            }
            Self::Successor => {
                for row in rows {
                    let known = &mut table[previous as usize & mask];
                    previous = step(row, select(*known == UNSET, previous, *known), previous);
                    *known = previous;
                }
            }
            Self::Keyed(_) => {
                for (row, key) in rows.zip(other) {
                    let known = &mut table[key as usize & mask];
                    previous = step(row, select(*known == UNSET, previous, *known), previous);
                    *known = previous;
                }
            }
            Self::Beside(_) => {
                for (row, beside) in rows.zip(other) {
                    previous = step(row, beside, previous);
                }
            }
        }
        state.previous = previous;
    }

    /// The smallest table that suits these rows, so that it stays in the cache.
    #[inline(always)]
    pub fn slots(self, cells: &[Cell], other: &[Cell]) -> usize {
        let keys = if self == Self::Successor {
            cells
        } else {
            other
        };
        let keys = if self.has_table() { keys } else { &[] };
        let bits = keys
            .iter()
            .fold(0, |bits, cell| bits | zigzag((cell >> 1) - (keys[0] >> 1)));
        (bits.min(2 * cells.len() as u64) as usize + 1)
            .next_power_of_two()
            .min(MAX_SLOTS)
    }

    /// It predicts all rows first, and then makes their codes. Most of those loops are vectorized.
    #[inline(always)]
    pub fn encode(
        self,
        code_kind: CodeKind,
        state: &mut PredictorState,
        cells: &[Cell],
        other: &[Cell],
        codes: &mut [u64],
    ) {
        self.walk(
            state,
            codes.iter_mut().zip(cells),
            other.iter().map(|cell| cell >> 1),
            #[inline(always)]
            |(code, &cell), expected, _| {
                *code = expected as u64;
                cell >> 1
            },
        );
        let mut entries = state.entries;
        match (code_kind, self) {
            (CodeKind::Difference, Self::FrameOfReference(_)) => {
                replace_predictions(cells, codes, |integer, expected| {
                    integer.wrapping_sub(expected).wrapping_add(1)
                })
            }
            (CodeKind::Difference, _) => replace_predictions(cells, codes, |integer, expected| {
                zigzag(integer.wrapping_sub(expected)).wrapping_add(1) as i64
            }),
            (CodeKind::Index, _) => replace_predictions(cells, codes, |index, expected| {
                select(index == expected, 1, index + 2)
            }),
            (CodeKind::Age, _) => replace_predictions(cells, codes, |index, expected| {
                entries = entries.max(index + 1);
                select(index == expected, 1, entries + 1 - index)
            }),
        }
        state.entries = entries;
    }

    /// Turns codes into integers, in place. `firsts` holds the codes' first bytes, in which 0 marks
    /// an escape. What needs no prediction is done first, in loops that are vectorized.
    #[inline(always)]
    pub fn decode(
        self,
        code_kind: CodeKind,
        state: &mut PredictorState,
        firsts: &[u8],
        other: &[i64],
        integers: &mut [i64],
    ) {
        // Most batches have no escape, and their loops are far simpler for it.
        let has_escapes = firsts.iter().fold(u8::MAX, |least, &it| it.min(least)) == 0;
        let (codes, entries) = (integers.iter_mut(), state.entries);
        match (code_kind, self) {
            (CodeKind::Difference, Self::FrameOfReference(_)) => {
                codes.for_each(|it| *it = it.wrapping_sub(1))
            }
            (CodeKind::Difference, _) => {
                codes.for_each(|it| *it = unzigzag(it.wrapping_sub(1) as u64))
            }
            // Each code of a dictionary becomes what `CodeKind::Index` has for its entry: the index plus 2.
            (CodeKind::Index | CodeKind::Age, _) if has_escapes => {
                let (earlier, count) = earlier_escapes(firsts);
                for ((code, &first), &earlier) in codes.zip(firsts).zip(earlier.as_flattened()) {
                    let entries = entries + i64::from(earlier);
                    let by_index = match code_kind {
                        CodeKind::Age => (entries + 3).wrapping_sub(*code),
                        _ => *code,
                    };
                    *code = select(first == 0, entries + 2, by_index);
                }
                state.entries += count as i64;
            }
            (CodeKind::Index, _) => {}
            (CodeKind::Age, _) => codes.for_each(|it| *it = (entries + 3).wrapping_sub(*it)),
        }

        let (rows, other) = (integers.iter_mut().zip(firsts), other.iter().copied());
        match code_kind {
            CodeKind::Difference if has_escapes => self.walk(
                state,
                rows,
                other,
                #[inline(always)]
                |(integer, &first), expected, previous| {
                    *integer = select(first == 0, previous, expected.wrapping_add(*integer));
                    *integer
                },
            ),
            CodeKind::Difference => self.walk(
                state,
                rows,
                other,
                #[inline(always)]
                |(integer, _), expected, _| {
                    *integer = expected.wrapping_add(*integer);
                    *integer
                },
            ),
            CodeKind::Index | CodeKind::Age => self.walk(
                state,
                rows,
                other,
                #[inline(always)]
                |(index, &first), expected, _| {
                    *index = select(first == 1, expected, index.wrapping_sub(2));
                    *index
                },
            ),
        }
    }
}

/// For each code of a batch, how many before it are escapes; and how many there are in all.
#[inline(always)]
fn earlier_escapes(firsts: &[u8]) -> ([[u8; 8]; BATCH / 8], u64) {
    const ONES: u64 = u64::MAX / 0xFF;
    let (mut groups, mut count) = ([[0; 8]; BATCH / 8], 0);
    for (is_escape, &first) in groups.as_flattened_mut().iter_mut().zip(firsts) {
        *is_escape = (first == 0).into();
    }
    for group in &mut groups {
        // One product has the running sums of all eight bytes.
        let sums = u64::from_le_bytes(*group).wrapping_mul(ONES);
        *group = ((sums << 8) + count * ONES).to_le_bytes();
        count += sums >> 56;
    }
    (groups, count)
}

/// Replaces each row's prediction with the `code_of` its integer and that prediction, or with 0 for
/// an escape.
#[inline(always)]
fn replace_predictions(
    cells: &[Cell],
    codes: &mut [u64],
    mut code_of: impl FnMut(i64, i64) -> i64,
) {
    for (code, &cell) in codes.iter_mut().zip(cells) {
        *code = (code_of(cell >> 1, *code as i64) & ((cell & 1) - 1)) as u64;
    }
}
