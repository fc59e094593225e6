//! Chooses the tables for a stream.

use super::clusters::{Clusters, Pairs};
use super::tables::{Tables, rarities, shares};
use super::{Context, LANES, LEAST_PER_TABLE, STATE_BITS, Sample};
use crate::codec::huffman::{entropy, log2};
use crate::platform::Cpu;

/// Shorter streams cannot pay for several tables.
const LEAST_FOR_CONTEXTS: usize = 2048;

pub struct Terms<'a> {
    /// Only a code that is shorter than this is of use.
    pub most_bits: usize,
    /// What contexts must save to be worth their time.
    pub context_bits: usize,
    /// A larger alphabet gets no contexts.
    pub most_symbols: usize,
    pub previous: Option<&'a Tables>,
}

#[derive(Default)]
pub struct Planner {
    pairs: Pairs,
}

impl Planner {
    pub fn plan(&mut self, cpu: Cpu, sample: Sample, terms: Terms) -> Option<Box<Tables>> {
        let count = sample.symbols.len();
        if count < LEAST_PER_TABLE {
            return None;
        }
        cpu.run(
            #[inline(always)]
            || self.choose(sample, terms),
        )
    }

    #[inline(always)]
    fn choose(&mut self, sample: Sample, terms: Terms) -> Option<Box<Tables>> {
        let count = sample.symbols.len();
        let used = sample.counts.iter().filter(|&&count| count > 0).count();
        let (mut best, mut most_bits) = (None, terms.most_bits);
        for context in Context::ALL {
            let is_possible = match context {
                Context::None => (entropy(sample.counts) as usize) + 4 * used < most_bits,
                Context::Previous => count >= LEAST_FOR_CONTEXTS && used <= terms.most_symbols,
                Context::Guide => count >= LEAST_FOR_CONTEXTS && sample.guides.len() == count,
            };
            if !is_possible {
                continue;
            }
            let previous = terms
                .previous
                .filter(|previous| previous.context == context);
            let mut candidates = Vec::new();
            if context == Context::None {
                let clusters = Clusters {
                    map: [0; 256],
                    counts: vec![*sample.counts],
                };
                candidates.extend(previous.map(|previous| (clusters.clone(), Some(previous))));
                candidates.push((clusters, None));
            } else {
                most_bits =
                    most_bits.saturating_sub(terms.context_bits * usize::from(best.is_some()));
                self.pairs.count(context, sample);
                if self.pairs.least_bits() as usize >= most_bits {
                    continue;
                }
                if let Some(previous) = previous {
                    let kept = self.pairs.gather(&previous.map, previous.rarities.len());
                    candidates.extend([(kept.clone(), Some(previous)), (kept, None)]);
                }
                candidates.push((self.pairs.cluster(), None));
            }
            for (clusters, same) in candidates {
                let (tables, table_bits) = match same {
                    Some(same) => (same.clone(), 0),
                    None if count < LEAST_PER_TABLE * clusters.counts.len() => continue,
                    None => {
                        let tables = fit(context, &clusters, count);
                        let bits = tables.described_bits(terms.previous);
                        (tables, bits)
                    }
                };
                let bits = coded_bits(&tables, &clusters).map(|bits| bits + table_bits);
                if let Some(bits) = bits.filter(|&bits| bits < most_bits) {
                    (best, most_bits) = (Some(Box::new(tables)), bits);
                }
            }
        }
        best
    }
}

#[inline(always)]
fn fit(context: Context, clusters: &Clusters, count: usize) -> Tables {
    let mut tables: Vec<_> = Vec::with_capacity(clusters.counts.len());
    for counts in &clusters.counts {
        let mut table = rarities(counts);
        // A table that no symbol chooses must still be valid.
        table[0] |= u8::from(table == [0; 256]);
        tables.push(table);
    }
    // Filling a table takes as long as coding as many symbols as it has states.
    let used = tables
        .iter()
        .map(|table| table.iter().filter(|&&rarity| rarity > 0).count());
    let wanted = (count / tables.len() / 4).max(8 * used.max().unwrap_or(0));
    Tables {
        context,
        state_bits: wanted.ilog2().clamp(*STATE_BITS.start(), *STATE_BITS.end()),
        map: clusters.map,
        rarities: tables,
    }
}

/// `None` if the tables lack a symbol.
#[inline(always)]
fn coded_bits(tables: &Tables, clusters: &Clusters) -> Option<usize> {
    // The header's extra byte, the lanes' first states and the padding.
    let mut bits = (24 + LANES as u32 * (tables.state_bits + 1)) as f32;
    for (rarities, counts) in tables.rarities.iter().zip(&clusters.counts) {
        for (&share, &count) in shares(rarities, tables.state_bits).iter().zip(counts) {
            if count > 0 && share == 0 {
                return None;
            }
            bits += count as f32 * (tables.state_bits as f32 - log2(share.max(1) as f32));
        }
    }
    // States only come near their ideal probabilities.
    Some((bits * 1.002) as usize)
}
