//! The tANS tables of a stream: their header, their normalized counts, and the spreading of symbols
//! over states.

use super::{Context, MAX_TABLES, TABLE_LOGS};
use crate::bits::{BitReader, BitWriter, bit_length, gamma};
use crate::codec::Fault;
use crate::codec::huffman::table::{self, Lengths, TableHeader};
use crate::codec::huffman::{log2, used_prefix};
use crate::platform::Buffer;

/// The header stores each symbol's *cost* in half bits, from 1 for the most frequent symbol up to
/// this. An unused symbol has 0.
const MAX_COST: u32 = 23;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    pub context: Context,
    pub(super) table_log: u32,
    /// The number of each context's table.
    pub(super) map: [u8; 256],
    pub(super) costs: Vec<Lengths>,
}

#[inline(always)]
pub fn costs(counts: &[u32; 256]) -> Lengths {
    let (counts, mut costs) = (used_prefix(counts), [0; 256]);
    let most = log2(counts.iter().fold(0, |most, &count| most.max(count)) as f32);
    for (slot, &count) in costs.iter_mut().zip(counts) {
        let cost = (1.5 + 2.0 * (most - log2(count as i32 as f32))) as i32;
        *slot = u8::from(count > 0) * cost.clamp(1, MAX_COST as i32) as u8;
    }
    costs
}

/// The normalized counts: how many of the states each symbol gets. At least one symbol is used.
#[inline(always)]
pub fn normalized(costs: &Lengths, table_log: u32) -> [u32; 256] {
    let (costs, mut all) = (used_prefix(costs), [0; 256]);
    let normalized = &mut all[..costs.len()];
    for (weight, &cost) in normalized.iter_mut().zip(costs) {
        let doublings = MAX_COST.saturating_sub(cost.into());
        *weight = u32::from(cost > 0) * ((128 + 53 * (doublings % 2)) << (doublings / 2));
    }
    let (states, total) = (1 << table_log, normalized.iter().sum::<u32>());
    for weight in normalized.iter_mut() {
        *weight = (((*weight << table_log) + total / 2) / total).max(u32::from(*weight > 0));
    }
    let mut sum: u32 = normalized.iter().sum();
    while sum != states {
        let most = normalized.iter().fold(0, |most, &norm| most.max(norm));
        for norm in normalized.iter_mut().filter(|norm| 2 * **norm > most) {
            let step = if sum < states { 1 } else { u32::MAX };
            (*norm, sum) = (norm.wrapping_add(step), sum.wrapping_add(step));
            if sum == states {
                break;
            }
        }
    }
    all
}

/// Calls `visit` with each state in turn, and its symbol. A state's *sub-state* is its symbol's
/// normalized count plus the number of earlier states with that symbol.
#[inline(always)]
pub fn spread_symbols(normalized: &[u32; 256], table_log: u32, mut visit: impl FnMut(usize, u8)) {
    const MAX_STATES: usize = 1 << *TABLE_LOGS.end();
    let states = 1usize << table_log;
    let (mut sorted, mut filled) = ([0; MAX_STATES + 16], 0);
    for (symbol, &norm) in used_prefix(normalized).iter().enumerate() {
        sorted[filled..filled + 16].fill(symbol as u8);
        if norm > 16 {
            sorted[filled..filled + norm as usize].fill(symbol as u8);
        }
        filled += norm as usize;
    }
    // An odd stride near the golden ratio spreads every symbol evenly.
    let stride = (states * 1266 / MAX_STATES) | 1;
    for state in 0..states {
        visit(
            state,
            sorted[((state + 1) * stride) & (states - 1) & (MAX_STATES - 1)],
        );
    }
}

impl Tables {
    fn map_width(count: usize) -> u32 {
        bit_length(count as u32 - 1)
    }

    /// The table from which the next is predicted: the previous stream's table with the same
    /// number, or else the last of the `earlier` ones in this stream.
    fn model<'a>(previous: Option<&'a Self>, earlier: &'a [Lengths]) -> &'a Lengths {
        let same = previous.and_then(|previous| previous.costs.get(earlier.len()));
        same.or(earlier.last()).unwrap_or(&[0; 256])
    }

    /// Calls `field` with the value and width of each header field before the tables. The context
    /// map either repeats the previous one, or is run-length coded.
    fn for_each_field(&self, previous: Option<&Self>, mut field: impl FnMut(u64, u32)) {
        field((self.table_log - TABLE_LOGS.start()).into(), 2);
        if self.context == Context::None {
            return;
        }
        field(self.costs.len() as u64 - 1, MAX_TABLES.ilog2());
        let is_same = previous.is_some_and(|previous| previous.map == self.map);
        field(is_same.into(), 1);
        for run in self.map.chunk_by(|a, b| a == b).filter(|_| !is_same) {
            field(run[0].into(), Self::map_width(self.costs.len()));
            let (value, width) = gamma(run.len() as u32);
            field(value, width);
        }
    }

    fn headers(&self, previous: Option<&Self>) -> impl Iterator<Item = TableHeader> {
        (self.costs.iter().enumerate()).map(move |(index, table)| {
            TableHeader::new(table, Self::model(previous, &self.costs[..index]))
        })
    }

    pub(super) fn header_bits(&self, previous: Option<&Self>) -> usize {
        let mut bits = self.headers(previous).map(|it| it.bits).sum();
        self.for_each_field(previous, |_, width| bits += width as usize);
        bits
    }

    pub fn write_header(&self, previous: Option<&Self>, out: &mut Buffer) {
        let mut writer = BitWriter::new(out.spare(2048 * (self.costs.len() + 1)));
        self.for_each_field(previous, |value, width| writer.write(value, width));
        self.headers(previous).for_each(|it| it.write(&mut writer));
        let written = writer.finish();
        out.advance(written);
    }

    #[inline(always)]
    pub(super) fn read(
        context: Context,
        previous: Option<&Self>,
        reader: &mut BitReader,
    ) -> Result<Self, Fault> {
        let table_log = TABLE_LOGS.start() + reader.read(2) as u32;
        let (mut map, mut count, mut mapped) = ([0; 256], 1, 256);
        if context != Context::None {
            count += reader.read(MAX_TABLES.ilog2()) as usize;
            match reader.read(1) {
                0 => mapped = 0,
                _ => map = previous.ok_or(Fault::Table)?.map,
            }
        }
        while mapped < 256 {
            let table = reader.read(Self::map_width(count)) as u8;
            let run = reader.read_gamma();
            map.get_mut(mapped..mapped + run)
                .ok_or(Fault::Table)?
                .fill(table);
            mapped += run;
        }
        let mut costs = Vec::with_capacity(count);
        for _ in 0..count {
            costs.push(table::read(
                reader,
                Self::model(previous, &costs),
                MAX_COST,
            )?);
        }
        if map.iter().any(|&table| usize::from(table) >= count) || costs.contains(&[0; 256]) {
            return Err(Fault::Table);
        }
        Ok(Self {
            context,
            table_log,
            map,
            costs,
        })
    }
}
