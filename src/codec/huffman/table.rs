//! How a stream's code lengths are written: as differences from a prediction.

use super::MAX_BITS;
use crate::bits::{BitReader, BitWriter, bit_length};
use crate::codec::Fault;

/// Code lengths, 0 for an unused symbol.
pub type Lengths = [u8; 256];

/// An unused symbol is written as one bit longer than the rarest, which keeps differences small.
const UNUSED: u8 = MAX_BITS as u8 + 1;
/// The predictors, in the order of their numbers: the length this many symbols earlier, or for 0
/// the same symbol's length in the stream's previous table.
const STRIDES: [usize; 4] = [0, 1, 2, 8];
const LONGEST_STRIDE: usize = 8;

/// Lengths with [`UNUSED`] for 0, after as many unused symbols as a stride can reach back to.
type Levels = [u8; LONGEST_STRIDE + 256];

fn levels(lengths: &Lengths) -> Levels {
    let mut levels = [UNUSED; LONGEST_STRIDE + 256];
    for (level, &length) in levels[LONGEST_STRIDE..].iter_mut().zip(lengths) {
        *level = if length == 0 { UNUSED } else { length };
    }
    levels
}

/// A table, ready to be written with its cheapest predictor.
pub struct Description {
    predictor: usize,
    differences: [i8; 256],
    pub bits: usize,
}

impl Description {
    pub fn new(lengths: &Lengths, previous: &Lengths) -> Self {
        let (levels, previous) = (levels(lengths), levels(previous));
        let candidates = STRIDES.iter().enumerate().map(|(predictor, &stride)| {
            let source = if stride == 0 { &previous } else { &levels };
            let differences = std::array::from_fn(|symbol| {
                let at = LONGEST_STRIDE + symbol;
                levels[at] as i8 - source[at - stride] as i8
            });
            (predictor, differences)
        });
        // Runs of zeros are nearly free, so the other differences decide.
        let weight = |difference: &i8| {
            u32::from(difference.unsigned_abs()) + 2 * u32::from(*difference != 0)
        };
        let (predictor, differences) = candidates
            .min_by_key(|(_, differences)| differences.iter().map(weight).sum::<u32>())
            .expect("there are predictors");
        let mut description = Self {
            predictor,
            differences,
            bits: 0,
        };
        let mut bits = 0;
        description.fields(|_, width| bits += width as usize);
        description.bits = bits;
        description
    }

    pub fn write(&self, writer: &mut BitWriter) {
        self.fields(|value, width| writer.write(value, width));
    }

    /// Runs of zero differences in Elias's gamma code, each followed by a difference in unary and
    /// its sign.
    fn fields(&self, mut field: impl FnMut(u64, u32)) {
        let gamma = |zeros: u32| {
            let extra = bit_length(zeros + 1) - 1;
            (
                u64::from((zeros + 1 - (1 << extra)) << 1 | 1) << extra,
                2 * extra + 1,
            )
        };
        field(self.predictor as u64, 2);
        let mut zeros = 0;
        for &difference in &self.differences {
            if difference == 0 {
                zeros += 1;
                continue;
            }
            let (run, run_width) = gamma(std::mem::take(&mut zeros));
            let size = u32::from(difference.unsigned_abs());
            let step = (u64::from(difference < 0) << 1 | 1) << (size - 1);
            field(run | step << run_width, run_width + size + 1);
        }
        if zeros > 0 {
            let (run, run_width) = gamma(zeros);
            field(run, run_width);
        }
    }
}

/// Reads the table that follows `previous`, and checks that its code is complete.
#[inline(always)]
pub fn read(reader: &mut BitReader, previous: &Lengths) -> Result<Lengths, Fault> {
    let stride = STRIDES[reader.read(2) as usize];
    let mut differences = [0i8; 256];
    let mut symbol = 0;
    while symbol < 256 {
        let word = reader.word();
        let extra = word.trailing_zeros();
        if extra > 8 {
            return Err(Fault::Table);
        }
        symbol += (1 << extra | word >> (extra + 1) & ((1 << extra) - 1)) as usize - 1;
        reader.skip(2 * extra as usize + 1);
        if symbol >= 256 {
            break;
        }
        let word = word >> (2 * extra + 1);
        let size = word.trailing_zeros() + 1;
        if size > MAX_BITS {
            return Err(Fault::Table);
        }
        let negative = word >> size & 1 == 1;
        differences[symbol] = if negative { -(size as i8) } else { size as i8 };
        reader.skip(size as usize + 1);
        symbol += 1;
    }

    let mut levels = levels(previous);
    for (at, difference) in (LONGEST_STRIDE..).zip(differences) {
        levels[at] = levels[at - stride].wrapping_add_signed(difference);
    }
    let levels = &levels[LONGEST_STRIDE..];
    if symbol > 256 || levels.iter().any(|level| !(1..=UNUSED).contains(level)) {
        return Err(Fault::Table);
    }
    let kraft: u32 = levels.iter().map(|&level| 1 << MAX_BITS >> level).sum();
    if kraft != 1 << MAX_BITS {
        return Err(Fault::Table);
    }
    Ok(std::array::from_fn(|symbol| levels[symbol] % UNUSED))
}
