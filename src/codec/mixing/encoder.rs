//! Prices and writes mixed literals.

use super::model::{CONTEXTS, Context, Model, Tables, Weights, weighted};
use super::{LEAST_STATE, SCALE_BITS};
use crate::bits::varint;
use crate::codec::chunk::Chunk;
use crate::codec::huffman::log2;
use crate::platform::{Buffer, Cpu};

/// Half a literal, and what each context expected of it.
#[derive(Clone, Copy)]
struct Sighting {
    ranges: [[i16; 2]; CONTEXTS],
    set: u8,
    value: u8,
}

impl Sighting {
    #[inline(always)]
    fn new(tables: &Tables, (indices, set): ([usize; CONTEXTS], usize), value: usize) -> Self {
        let [a, b, c] = indices;
        Self {
            ranges: [
                tables[a].range(value),
                tables[b].range(value),
                tables[c].range(value),
            ],
            set: set as u8,
            value: value as u8,
        }
    }

    /// Where its value starts in the mixture, and its probability.
    #[inline(always)]
    fn mixed(&self, weights: &[[i16; CONTEXTS]; 4]) -> (u32, u32) {
        let weights = weights[usize::from(self.set) % 4];
        let sum = |side: usize| {
            weighted(self.ranges[0][side], weights[0])
                + weighted(self.ranges[1][side], weights[1])
                + weighted(self.ranges[2][side], weights[2])
        };
        let (start, end) = (
            sum(0) + i16::from(self.value),
            sum(1) + i16::from(self.value) + 1,
        );
        let end = std::hint::select_unpredictable(self.value == 15, 1 << SCALE_BITS, end);
        (start as u32, (end - start) as u32)
    }
}

#[inline(always)]
fn bits([high, low]: &[Sighting; 2], weights: &[[i16; CONTEXTS]; 4]) -> f32 {
    (2 * SCALE_BITS) as f32 - log2((high.mixed(weights).1 * low.mixed(weights).1) as i32 as f32)
}

/// A model that is shown chunk after chunk.
#[derive(Default)]
pub struct Learner {
    model: Model,
    weights: Weights,
    /// Those of the last chunk.
    sightings: Vec<[Sighting; 2]>,
}

impl Learner {
    pub fn forget(&mut self) {
        self.model.forget();
        self.weights = Weights::default();
    }

    /// Learns the literals of a chunk that follows a match at `offset`, and returns the bits that they would have taken.
    pub fn learn(&mut self, cpu: Cpu, chunk: Chunk, mut offset: usize) -> usize {
        let (tables, sightings) = (self.model.tables(), &mut self.sightings);
        sightings.clear();
        cpu.run_knowing(
            #[inline(always)]
            |cpu| {
                let mut start = chunk.start;
                for index in 0..=chunk.matches.len() {
                    let next = chunk.matches.get(index);
                    for position in start..next.map_or(chunk.end, |next| next.start as usize) {
                        let context = Context::new(chunk.text, position, offset, position == start);
                        let (high, low) = (
                            usize::from(chunk.text[position] >> 4),
                            usize::from(chunk.text[position] % 16),
                        );
                        let (for_high, for_low) =
                            (context.tables(None), context.tables(Some(high)));
                        sightings.push([
                            Sighting::new(tables, for_high, high),
                            Sighting::new(tables, for_low, low),
                        ]);
                        for kind in 0..CONTEXTS {
                            tables[for_high.0[kind]].learn(cpu, high);
                            tables[for_low.0[kind]].learn(cpu, low);
                        }
                    }
                    if let Some(next) = next {
                        (start, offset) = (next.end(), next.offset as usize);
                    }
                }
                self.weights = fit(sightings, self.weights);
                let (weights, mut sum) = (self.weights.scaled(), 0.0);
                for pair in sightings.iter() {
                    sum += f64::from(bits(pair, &weights));
                }
                sum as usize
            },
        )
    }

    pub fn pricer(&mut self) -> Pricer<'_> {
        Pricer {
            tables: self.model.tables(),
            weights: self.weights.scaled(),
        }
    }

    /// The decoder undoes the steps in reverse, so this goes from the last literal to the first.
    fn write(&self, out: &mut Buffer) {
        let (weights, mut words) = (self.weights.scaled(), Vec::new());
        let (mut state, mut other) = (LEAST_STATE, LEAST_STATE);
        for [high, low] in self.sightings.iter().rev() {
            (state, other) = (other, state);
            let halves = [low.mixed(&weights), high.mixed(&weights)];
            if state >> (63 - 2 * SCALE_BITS) >= u64::from(halves[0].1 * halves[1].1) {
                words.push(state as u32);
                state >>= 32;
            }
            for (start, probability) in halves {
                let probability = u64::from(probability);
                state =
                    ((state / probability) << SCALE_BITS) + state % probability + u64::from(start);
            }
        }
        out.extend(varint(self.sightings.len() as u64));
        out.extend(
            self.weights
                .0
                .into_iter()
                .flat_map(|[first, second, _]| [first, second]),
        );
        out.extend(
            [state, other]
                .into_iter()
                .flat_map(u64::to_le_bytes)
                .chain(varint(words.len() as u64)),
        );
        words
            .iter()
            .rev()
            .for_each(|word| out.extend_from_slice(&word.to_le_bytes()));
    }
}

/// Gives each context, a few times over, the share that it had in predicting a sample.
#[inline(always)]
fn fit(sightings: &[[Sighting; 2]], mut weights: Weights) -> Weights {
    /// A context that has lost its weight must be able to win it back.
    const LEAST: u8 = 2;
    for _ in 0..4 {
        let mut shares = weights
            .0
            .map(|set| set.map(|weight| f32::from(weight) / 32.0));
        for sighting in sightings
            .iter()
            .step_by((sightings.len() / 2048) | 1)
            .flatten()
        {
            let (set, mut parts) = (usize::from(sighting.set), [0.0; CONTEXTS]);
            for (kind, [below, through]) in sighting.ranges.into_iter().enumerate() {
                parts[kind] = f32::from(through - below + 1) * f32::from(weights.0[set][kind]);
            }
            let scale = 1.0 / (parts[0] + parts[1] + parts[2]);
            for (share, part) in shares[set].iter_mut().zip(parts) {
                *share += part * scale;
            }
        }
        weights.0 = shares.map(|[a, b, c]| {
            let [first, second] = [a, b]
                .map(|share| LEAST + (share / (a + b + c) * f32::from(u8::MAX - 3 * LEAST)) as u8);
            [first, second, u8::MAX - first - second + 1]
        });
    }
    weights
}

/// What literals would cost if the model learned no more.
#[derive(Clone, Copy)]
pub struct Pricer<'a> {
    tables: &'a Tables,
    weights: [[i16; CONTEXTS]; 4],
}

impl Pricer<'_> {
    /// In 32nds of a bit, for the byte at `position` after a match at `offset`.
    #[inline(always)]
    pub fn price(&self, text: &[u8], position: usize, offset: usize, starts_run: bool) -> u32 {
        let context = Context::new(text, position, offset, starts_run);
        let (high, low) = (
            usize::from(text[position] >> 4),
            usize::from(text[position] % 16),
        );
        let product = self.probability(context.tables(None), high)
            * self.probability(context.tables(Some(high)), low);
        // Between powers of two a straight line stands in for the logarithm, and is off by a twelfth of a bit at most.
        let logarithm = ((product as i32 as f32).to_bits() >> (23 - 5)) - (127 << 5);
        ((2 * SCALE_BITS) << 5) - logarithm
    }

    #[inline(always)]
    fn probability(&self, ([a, b, c], set): ([usize; CONTEXTS], usize), value: usize) -> u32 {
        let share = |table: usize, kind: usize| {
            let [below, through] = self.tables[table].range(value);
            i32::from(through - below) * i32::from(self.weights[set][kind])
        };
        1 + ((share(a, 0) + share(b, 1) + share(c, 2)) >> 16) as u32
    }
}

/// The decoder learns only from the chunks that are mixed. Judged by that model, which starts out knowing nothing, no chunk
/// would ever be the first; so a second one learns from all.
#[derive(Default)]
pub struct Encoder {
    as_if_all: Learner,
    as_decoder: Learner,
}

impl Encoder {
    /// Starts a block.
    pub fn reset(&mut self) {
        self.as_if_all.forget();
        self.as_decoder.forget();
    }

    /// About what [`Self::write`] would spend on the literals of a chunk that follows a match at `offset`.
    pub fn estimate(&mut self, cpu: Cpu, chunk: Chunk, offset: usize) -> usize {
        const FRAMING_BITS: usize = 208;
        self.as_if_all.learn(cpu, chunk, offset) + FRAMING_BITS
    }

    pub fn write(&mut self, cpu: Cpu, chunk: Chunk, offset: usize, out: &mut Buffer) {
        self.as_decoder.learn(cpu, chunk, offset);
        self.as_decoder.write(out);
    }
}
