//! From a column's integers to small codes, and back.
//!
//! The integers are numbers, or indices into a list. The code 0 is an escape: the value is the next of an inner
//! column. It then becomes a list's newest entry, and among numbers the integer before it stands in for it.

use crate::bits::{fold, unfold};
use std::hint::select_unpredictable as select;

/// What an integer is expected to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    /// Nothing; a number is at least this.
    Floor(i64),
    Previous,
    /// The previous one plus the step that led to it.
    Trend,
    /// What came after the previous one the last time.
    Successor,
    /// What it was the last time that this column had the same integer as now.
    Keyed(usize),
    /// The integer of this column.
    Beside(usize),
}

/// How an integer differs from what was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Difference,
    Index,
    /// By the number of later entries.
    Age,
}

/// In the encoder: an integer, above a bit that is set for an escape.
pub type Cell = i64;

#[inline(always)]
pub fn cell(integer: i64, is_escape: bool) -> Cell {
    integer << 1 | i64::from(is_escape)
}

/// Integers are remembered by the remainder of their key, in a table of at most this size.
pub const MOST_SLOTS: usize = 1 << 14;

/// What a predictor knows of the rows so far.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    previous: i64,
    trend: i64,
    /// The entries of a list.
    entries: i64,
    table: Vec<i64>,
}

/// No index and no number is this.
const UNSET: i64 = i64::MIN;

impl Memory {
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

    /// Gives `step` each row, what is expected there and the integer before, and takes the row's integer from it.
    /// `other` gives the integers of [`Self::other_column`].
    #[inline(always)]
    fn walk<Row>(
        self,
        memory: &mut Memory,
        rows: impl Iterator<Item = Row>,
        other: impl Iterator<Item = i64>,
        mut step: impl FnMut(Row, i64, i64) -> i64,
    ) {
        let (mut previous, table) = (memory.previous, &mut memory.table[..]);
        let mask = table.len().wrapping_sub(1);
        match self {
            Self::Floor(floor) => {
                for row in rows {
                    previous = step(row, floor, previous);
                }
            }
            Self::Previous => {
                for row in rows {
                    previous = step(row, previous, previous);
                }
            }
            Self::Trend => {
                let mut trend = memory.trend;
                for row in rows {
                    let integer = step(row, previous.wrapping_add(trend), previous);
                    (previous, trend) = (integer, integer.wrapping_sub(previous));
                }
                memory.trend = trend;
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
        memory.previous = previous;
    }

    /// The size of a table for these rows. A smaller one stays in the cache.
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
            .fold(0, |bits, cell| bits | fold((cell >> 1) - (keys[0] >> 1)));
        (bits.min(2 * cells.len() as u64) as usize + 1)
            .next_power_of_two()
            .min(MOST_SLOTS)
    }

    #[inline(always)]
    pub fn encode(
        self,
        spelling: Spelling,
        memory: &mut Memory,
        cells: &[Cell],
        other: &[Cell],
        codes: &mut [u64],
    ) {
        let (rows, other) = (
            codes.iter_mut().zip(cells),
            other.iter().map(|cell| cell >> 1),
        );
        let is_floor = matches!(self, Self::Floor(_));
        if spelling == Spelling::Difference {
            return self.walk(
                memory,
                rows,
                other,
                #[inline(always)]
                |(code, &cell), expected, _| {
                    let difference = (cell >> 1).wrapping_sub(expected);
                    let spelled = if is_floor {
                        difference as u64
                    } else {
                        fold(difference)
                    };
                    *code = spelled.wrapping_add(1) & ((cell & 1) - 1) as u64;
                    cell >> 1
                },
            );
        }
        let (by_age, mut entries) = (spelling == Spelling::Age, memory.entries);
        self.walk(
            memory,
            rows,
            other,
            #[inline(always)]
            |(code, &cell), expected, _| {
                let mut spelled = (cell >> 1) + 2;
                if by_age {
                    entries = entries.max((cell >> 1) + 1);
                    spelled = entries + 1 - (cell >> 1);
                }
                *code = (select(cell >> 1 == expected, 1, spelled) & ((cell & 1) - 1)) as u64;
                cell >> 1
            },
        );
        memory.entries = entries;
    }

    /// Turns codes into integers, in place. An escape is told by its first byte.
    #[inline(always)]
    pub fn decode(
        self,
        spelling: Spelling,
        memory: &mut Memory,
        firsts: &[u8],
        other: &[i64],
        integers: &mut [i64],
    ) {
        let least = firsts
            .iter()
            .fold(u8::MAX, |least, &first| first.min(least));
        // Most batches have no escape, and their loops are far simpler for it.
        if least == 0 {
            self.decode_with::<true>(spelling, memory, firsts, other, integers)
        } else {
            self.decode_with::<false>(spelling, memory, firsts, other, integers)
        }
    }

    #[inline(always)]
    fn decode_with<const ESCAPES: bool>(
        self,
        spelling: Spelling,
        memory: &mut Memory,
        firsts: &[u8],
        other: &[i64],
        integers: &mut [i64],
    ) {
        let (rows, other) = (integers.iter_mut().zip(firsts), other.iter().copied());
        let is_floor = matches!(self, Self::Floor(_));
        if spelling == Spelling::Difference {
            return self.walk(
                memory,
                rows,
                other,
                #[inline(always)]
                |(integer, &first), expected, previous| {
                    let spelled = integer.wrapping_sub(1);
                    let difference = if is_floor {
                        spelled
                    } else {
                        unfold(spelled as u64)
                    };
                    *integer = select(
                        ESCAPES && first == 0,
                        previous,
                        expected.wrapping_add(difference),
                    );
                    *integer
                },
            );
        }
        let (by_age, mut entries) = (spelling == Spelling::Age, memory.entries);
        self.walk(
            memory,
            rows,
            other,
            #[inline(always)]
            |(integer, &first), expected, _| {
                let spelled = if by_age {
                    (entries + 1).wrapping_sub(*integer)
                } else {
                    integer.wrapping_sub(2)
                };
                *integer = select(
                    first == 1,
                    expected,
                    select(ESCAPES && first == 0, entries, spelled),
                );
                entries += i64::from(ESCAPES && first == 0);
                *integer
            },
        );
        memory.entries = entries;
    }
}
