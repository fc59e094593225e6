//! The tANS decoder.

use super::tables::{Tables, normalized, spread_symbols};
use super::{ALL_STATES, Context, GROUP, LANES, MIN_PER_TABLE, TILE, lane_len};
use crate::bits::BitReader;
use crate::codec::Fault;
use crate::platform::{Cpu, Pages, hot_loop};

/// A state's entry holds, from its lowest byte up: the number of bits to read, the symbol, and two
/// bytes for the baseline of the next state. If the symbol is the next context, the baseline
/// includes the start of that context's table.
type DecodeTable = [u32; ALL_STATES];
const WIDTH: u32 = 0;
const SYMBOL: u32 = 8;

#[derive(Default)]
pub struct Decoder {
    tables: Option<Box<Tables>>,
    lookup: Pages<u32>,
}

impl Decoder {
    pub fn clear_tables(&mut self) {
        self.tables = None;
    }

    /// Prepares for `count` symbols. Without a `context`, the previous tables are reused.
    pub fn read_tables(
        &mut self,
        cpu: Cpu,
        context: Option<Context>,
        count: usize,
        reader: &mut BitReader,
    ) -> Result<(), Fault> {
        let Some(context) = context else {
            return self.tables.as_ref().map(drop).ok_or(Fault::Table);
        };
        let lookup = self.lookup.scratch(ALL_STATES);
        hot_loop!(cpu, || {
            let tables = Tables::read(context, self.tables.as_deref(), reader)?;
            if count < MIN_PER_TABLE * tables.costs.len() {
                return Err(Fault::Table);
            }
            fill_decode_table(&tables, lookup);
            self.tables = Some(Box::new(tables));
            Ok(())
        })
    }

    /// Fills `symbols`, and returns the number of bits that they took.
    pub fn read(
        &self,
        cpu: Cpu,
        coded: &[u8],
        side: &[u8],
        symbols: &mut [u8],
    ) -> Result<usize, Fault> {
        let tables = self.tables.as_deref().ok_or(Fault::Table)?;
        let lacks_side = tables.context == Context::Side && side.len() != symbols.len();
        if lacks_side || coded.first().is_none_or(|&byte| byte == 0) {
            return Err(Fault::StreamEnd);
        }
        Ok(self.run::<SYMBOL>(cpu, coded, side, symbols))
    }

    /// The bits that each symbol took, of a stream that has just been read.
    pub fn widths(&self, coded: &[u8], side: &[u8], count: usize) -> Vec<u8> {
        let mut widths = vec![0; count];
        self.run::<WIDTH>(Cpu::PORTABLE, coded, side, &mut widths);
        widths
    }

    fn run<const FIELD: u32>(&self, cpu: Cpu, coded: &[u8], side: &[u8], out: &mut [u8]) -> usize {
        let tables = self.tables.as_deref().expect("tables have been read");
        let lookup = self
            .lookup
            .first_chunk()
            .expect("it is filled with the tables");
        if tables.context == Context::Side {
            hot_loop!(cpu, |cpu| decode::<FIELD, true>(
                cpu, tables, lookup, coded, side, out
            ))
        } else {
            hot_loop!(cpu, |cpu| decode::<FIELD, false>(
                cpu, tables, lookup, coded, side, out
            ))
        }
    }
}

#[inline(always)]
fn fill_decode_table(tables: &Tables, lookup: &mut [u32]) {
    let bits = tables.table_log;
    let chooses = u32::from(tables.context == Context::Previous);
    let table_len = 1 << bits;
    for (costs, entries) in tables.costs.iter().zip(lookup.chunks_mut(table_len)) {
        // The first pass parks each state's sub-state in the baseline field, and its next table in the
        // width field. The second pass computes both fields from them, and vectorizes.
        let normalized = normalized(costs, bits);
        let (entries, mut next) = (&mut entries[..table_len], normalized);
        for (symbol, entry) in next.iter_mut().enumerate() {
            *entry = *entry << 16
                | (symbol as u32) << SYMBOL
                | (chooses * u32::from(tables.map[symbol]));
        }
        spread_symbols(
            &normalized,
            bits,
            #[inline(always)]
            |state, symbol| {
                entries[state] = next[usize::from(symbol)];
                next[usize::from(symbol)] += 1 << 16;
            },
        );
        for entry in entries {
            let (sub_state, next_table) = (*entry >> 16, *entry & 0xFF);
            // A float's exponent is a logarithm that vectors can take.
            let width = bits + 127 - ((sub_state as i32 as f32).to_bits() >> 23);
            let baseline = (sub_state << (width % 32)) + (next_table << bits) - (1 << bits);
            *entry = baseline << 16 | *entry & 0xFF << SYMBOL | width;
        }
    }
}

#[inline(always)]
fn decode<const FIELD: u32, const HAS_SIDE: bool>(
    cpu: Cpu,
    tables: &Tables,
    lookup: &DecodeTable,
    coded: &[u8],
    side: &[u8],
    out: &mut [u8],
) -> usize {
    let starts = tables.map.map(|table| u16::from(table) << tables.table_log);
    let mut reader: BitReader = BitReader::at(coded, coded[0].trailing_zeros() as usize + 1);
    let first_table = if HAS_SIDE { 0 } else { usize::from(starts[0]) };
    // With states of 32 bits the compiler may move the lanes into vectors, and take half as long again.
    let mut states = [0; LANES];
    for state in &mut states {
        *state = first_table + reader.read(tables.table_log) as usize;
    }
    let step = |state: &mut usize, word: &mut u64, side_byte: u8| {
        let table = if HAS_SIDE {
            starts[usize::from(side_byte)].into()
        } else {
            0
        };
        let entry = lookup[(*state + table) % ALL_STATES];
        *state = (entry >> 16) as usize + cpu.low_bits(*word, entry) as usize;
        *word = word.wrapping_shr(entry);
        entry
    };

    let lane_len = lane_len(out.len());
    let (out_tiles, side_tiles) = (out.as_chunks_mut::<TILE>().0, side.as_chunks::<TILE>().0);
    for index in 0..lane_len / TILE {
        let (mut tiles, mut side) = ([[0; TILE]; LANES], [[0; TILE]; LANES]);
        for (lane, side) in side.iter_mut().enumerate().filter(|_| HAS_SIDE) {
            *side = side_tiles[lane * (lane_len / TILE) + index];
        }
        for place in 0..TILE {
            for group in 0..LANES / GROUP {
                let (mut word, mut used) = (reader.word(), 0u32);
                for lane in group * GROUP..(group + 1) * GROUP {
                    let entry = step(&mut states[lane], &mut word, side[lane][place]);
                    tiles[lane][place] = (entry >> FIELD) as u8;
                    used = used.wrapping_add(entry);
                }
                reader.skip(usize::from(used as u8));
            }
        }
        for (lane, tile) in tiles.into_iter().enumerate() {
            out_tiles[lane * (lane_len / TILE) + index] = tile;
        }
    }
    for (index, out) in out.iter_mut().enumerate().skip(LANES * lane_len) {
        let side_byte = if HAS_SIDE { side[index] } else { 0 };
        let entry = step(&mut states[LANES - 1], &mut reader.word(), side_byte);
        *out = (entry >> FIELD) as u8;
        reader.skip(usize::from(entry as u8));
    }
    reader.position()
}
