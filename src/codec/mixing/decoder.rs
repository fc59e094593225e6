//! Decodes mixed literals straight into the text.

use super::model::{CONTEXTS, Cdfs, Context, Model, Weights};
use super::{MIN_STATE, SCALE_BITS};
use crate::bits::ByteReader;
use crate::codec::Fault;
use crate::platform::Cpu;
use std::hint::select_unpredictable as select;
use std::ops::Range;

/// A chunk's mixed literals as they stand in the payload.
#[derive(Clone, Copy)]
pub struct Coded<'a> {
    pub count: usize,
    weights: Weights,
    states: [u64; 2],
    words: &'a [[u8; 4]],
}

impl<'a> Coded<'a> {
    pub const WEIGHT_BITS: usize = 64;

    pub fn read(input: &mut ByteReader<'a>, most: usize) -> Option<Self> {
        let (count, mut weights) = (input.count(most)?, Weights::default());
        for set in &mut weights.0 {
            let [first, second] = input.array()?;
            *set = [
                first,
                second,
                u8::try_from(256 - i32::from(first) - i32::from(second)).ok()?,
            ];
        }
        let states = [input.array()?, input.array()?].map(u64::from_le_bytes);
        let words = input.count(count)?;
        let words = input.take(4 * words)?.as_chunks().0;
        let are_valid = states
            .iter()
            .all(|state| (MIN_STATE..MIN_STATE << 32).contains(state));
        are_valid.then_some(Self {
            count,
            weights,
            states,
            words,
        })
    }
}

pub struct Decoder<'a> {
    cpu: Cpu,
    cdfs: &'a mut Cdfs,
    /// Boxed, because one instruction can broadcast a weight from memory to a vector.
    weights: Box<[[i16; CONTEXTS]; 4]>,
    /// The mixed CDF, with its total as the last entry.
    starts: [i16; 17],
    /// Two states alternate, so that a literal need not wait for the last one of the previous run.
    state: u64,
    next_state: u64,
    words: &'a [[u8; 4]],
    words_used: usize,
}

impl<'a> Decoder<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, model: &'a mut Model, coded: Coded<'a>) -> Self {
        Self {
            cpu,
            cdfs: model.cdfs(),
            weights: std::hint::black_box(Box::new(coded.weights.scaled())),
            starts: [1 << SCALE_BITS; 17],
            state: coded.states[0],
            next_state: coded.states[1],
            words: coded.words,
            words_used: 0,
        }
    }

    /// Fills a `run` of the text that follows a match at `offset`, and notes in `widths` the bits
    /// that each byte took.
    #[inline(always)]
    pub fn read_run(
        &mut self,
        text: &mut [u8],
        run: Range<usize>,
        offset: usize,
        widths: &mut [u8],
    ) {
        for (position, width) in run.clone().zip(widths) {
            let context = Context::new(text, position, offset, position == run.start);
            let before = self.state;
            let high = self.read_nibble(context.cdfs(None));
            text[position] = (high << 4 | self.read_nibble(context.cdfs(Some(high)))) as u8;
            *width = (self.state.leading_zeros() - before.leading_zeros()) as u8;
            let word = self
                .words
                .get(self.words_used)
                .map_or(0, |&word| u32::from_le_bytes(word));
            let is_low = self.state < MIN_STATE;
            let filled = select(is_low, self.state << 32 | u64::from(word), self.state);
            self.state = std::mem::replace(&mut self.next_state, filled);
            self.words_used += usize::from(is_low);
        }
    }

    #[inline(always)]
    fn read_nibble(&mut self, (cdfs, set): ([usize; CONTEXTS], usize)) -> usize {
        let mut starts = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        for (&cdf, &weight) in cdfs.iter().zip(&self.weights[set]) {
            self.cdfs[cdf].add_to(self.cpu, &mut starts, weight);
        }
        let slot = (self.state % (1 << SCALE_BITS)) as i16;
        let value = self.cpu.last_at_most(&starts, slot);
        self.starts[..16].copy_from_slice(&starts);
        self.starts[0] = 0;
        let [start, end] =
            [value % 16, value % 16 + 1].map(|index| u64::from(self.starts[index] as u16));
        self.state = (end - start) * (self.state >> SCALE_BITS) + (slot as u64 - start);
        for cdf in cdfs {
            self.cdfs[cdf].update(self.cpu, value);
        }
        value
    }

    pub fn finish(self) -> Result<(), Fault> {
        match [self.state, self.next_state] == [MIN_STATE; 2] && self.words_used == self.words.len()
        {
            true => Ok(()),
            false => Err(Fault::StreamEnd),
        }
    }
}
