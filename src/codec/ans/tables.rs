//! The tables of a stream: how they are written, and which symbol each state stands for.

use super::{Context, MAX_TABLES, STATE_BITS};
use crate::bits::{BitReader, BitWriter, bit_length};
use crate::codec::Fault;
use crate::codec::huffman::log2;
use crate::codec::huffman::table::{self, Description, Lengths};
use crate::platform::Buffer;

/// A symbol's rarity counts half bits from 1, for the most frequent, up to this; 0 means unused.
const RAREST: u32 = 23;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    pub context: Context,
    pub(super) state_bits: u32,
    /// The number of each context's table.
    pub(super) map: [u8; 256],
    pub(super) rarities: Vec<Lengths>,
}

#[inline(always)]
pub fn rarities(counts: &[u32; 256]) -> Lengths {
    let most = log2(counts.iter().fold(0, |most, &count| most.max(count)) as f32);
    counts.map(|count| {
        let rarity = (1.5 + 2.0 * (most - log2(count as i32 as f32))) as i32;
        u8::from(count > 0) * rarity.clamp(1, RAREST as i32) as u8
    })
}

/// How many of the states each symbol gets. At least one symbol is used.
#[inline(always)]
pub fn shares(rarities: &Lengths, state_bits: u32) -> [u32; 256] {
    let weights = rarities.map(|rarity| {
        let doublings = RAREST.saturating_sub(rarity.into());
        u32::from(rarity > 0) * ((128 + 53 * (doublings % 2)) << (doublings / 2))
    });
    let (states, total) = (1 << state_bits, weights.iter().sum::<u32>());
    let mut shares = weights.map(|weight| match weight {
        0 => 0,
        _ => (((weight << state_bits) + total / 2) / total).max(1),
    });
    let mut sum: u32 = shares.iter().sum();
    while sum != states {
        let most = shares.iter().fold(0, |most, &share| most.max(share));
        for share in shares.iter_mut().filter(|share| 2 * **share > most) {
            let step = i32::from(sum < states) - i32::from(sum > states);
            (*share, sum) = (
                share.wrapping_add_signed(step),
                sum.wrapping_add_signed(step),
            );
        }
    }
    shares
}

/// Calls `visit` with each state in turn, its symbol, and the symbol's share plus the number of its
/// earlier states.
#[inline(always)]
pub fn for_each_state(shares: &[u32; 256], state_bits: u32, mut visit: impl FnMut(usize, u8, u32)) {
    const MOST: usize = 1 << *STATE_BITS.end();
    let states = 1usize << state_bits;
    let (mut sorted, mut filled) = ([0; MOST + 16], 0);
    for (symbol, &share) in shares.iter().enumerate() {
        sorted[filled..filled + 16].fill(symbol as u8);
        if share > 16 {
            sorted[filled..filled + share as usize].fill(symbol as u8);
        }
        filled += share as usize;
    }
    // An odd stride near the golden ratio spreads every symbol evenly.
    let (stride, mut ranks) = ((states * 1266 / MOST) | 1, *shares);
    for state in 0..states {
        let symbol = sorted[((state + 1) * stride) & (states - 1) & (MOST - 1)];
        let rank = &mut ranks[usize::from(symbol)];
        visit(state, symbol, *rank);
        *rank += 1;
    }
}

impl Tables {
    fn map_width(count: usize) -> u32 {
        bit_length(count as u32 - 1)
    }

    /// What a table is predicted from: the last stream's table of the same number, or else the one before it.
    fn model<'a>(previous: Option<&'a Self>, earlier: &'a [Lengths]) -> &'a Lengths {
        let same = previous.and_then(|previous| previous.rarities.get(earlier.len()));
        same.or(earlier.last()).unwrap_or(&[0; 256])
    }

    /// Calls `field` with each value and width before the tables. The map is the last one again, or
    /// told in runs.
    fn for_each_field(&self, previous: Option<&Self>, mut field: impl FnMut(u64, u32)) {
        field((self.state_bits - STATE_BITS.start()).into(), 2);
        if self.context == Context::None {
            return;
        }
        field(self.rarities.len() as u64 - 1, MAX_TABLES.ilog2());
        let is_same = previous.is_some_and(|previous| previous.map == self.map);
        field(is_same.into(), 1);
        for run in self.map.chunk_by(|a, b| a == b).filter(|_| !is_same) {
            field(run[0].into(), Self::map_width(self.rarities.len()));
            let (run, extra) = (run.len() as u64, run.len().ilog2());
            field(((run ^ 1 << extra) << 1 | 1) << extra, 2 * extra + 1);
        }
    }

    fn descriptions(&self, previous: Option<&Self>) -> impl Iterator<Item = Description> {
        (self.rarities.iter().enumerate()).map(move |(index, table)| {
            Description::new(table, Self::model(previous, &self.rarities[..index]))
        })
    }

    pub(super) fn described_bits(&self, previous: Option<&Self>) -> usize {
        let mut bits = self.descriptions(previous).map(|it| it.bits).sum();
        self.for_each_field(previous, |_, width| bits += width as usize);
        bits
    }

    pub fn describe(&self, previous: Option<&Self>, out: &mut Buffer) {
        let mut writer = BitWriter::new(out.spare(2048 * (self.rarities.len() + 1)));
        self.for_each_field(previous, |value, width| writer.write(value, width));
        self.descriptions(previous)
            .for_each(|it| it.write(&mut writer));
        let written = writer.finish();
        out.advance(written);
    }

    #[inline(always)]
    pub(super) fn read(
        context: Context,
        previous: Option<&Self>,
        reader: &mut BitReader,
    ) -> Result<Self, Fault> {
        let state_bits = STATE_BITS.start() + reader.read(2) as u32;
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
            let extra = (reader.word() | 1 << 9).trailing_zeros();
            let run = (1 << extra | reader.read(2 * extra + 1) >> (extra + 1)) as usize;
            map.get_mut(mapped..mapped + run)
                .ok_or(Fault::Table)?
                .fill(table);
            mapped += run;
        }
        let mut rarities = Vec::with_capacity(count);
        for _ in 0..count {
            rarities.push(table::read(
                reader,
                Self::model(previous, &rarities),
                RAREST,
            )?);
        }
        if map.iter().any(|&table| usize::from(table) >= count) || rarities.contains(&[0; 256]) {
            return Err(Fault::Table);
        }
        Ok(Self {
            context,
            state_bits,
            map,
            rarities,
        })
    }
}
