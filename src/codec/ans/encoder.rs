//! The tANS encoder. It goes from the last symbol to the first, since decoding reverses its steps.

use super::tables::{Tables, normalized, spread_symbols};
use super::{ALL_STATES, Context, GROUP, LANES, MAX_TABLES, TILE, lane_len};
use crate::bits::{BackwardWriter, bit_length};
use crate::platform::{Buffer, Cpu, Pages, hot_loop};

/// As in FSE, the encoder's states run from the table size to twice that.
#[derive(Default)]
pub struct Encoder {
    /// For each table and symbol, FSE's `deltaNbBits` and `deltaFindState`. The state plus the
    /// first has the number of bits to write in its high half. The state without those bits, plus
    /// the second, is the index of the next state.
    transforms: Pages<[u32; 2]>,
    /// Each table's states, sorted by symbol.
    states: Pages<u16>,
}

const ALL_TRANSFORMS: usize = MAX_TABLES * 256;

impl Encoder {
    pub fn write(
        &mut self,
        cpu: Cpu,
        tables: &Tables,
        symbols: &[u8],
        side: &[u8],
        out: &mut Buffer,
    ) {
        self.transforms.scratch(ALL_TRANSFORMS);
        self.states.scratch(ALL_STATES);
        let most = symbols.len() * tables.table_log as usize / 8 + 32;
        let room = &mut out.spare(most)[..most];
        let start = hot_loop!(cpu, || {
            self.prepare(tables);
            match tables.context {
                Context::None => self.encode::<false>(tables, symbols, symbols, 0, room),
                Context::Previous => self.encode::<true>(tables, symbols, symbols, 1, room),
                Context::Side => self.encode::<true>(tables, symbols, side, 0, room),
            }
        });
        room.copy_within(start.., 0);
        out.advance(most - start);
    }

    #[inline(always)]
    fn prepare(&mut self, tables: &Tables) {
        let (bits, states) = (tables.table_log, &mut self.states[..]);
        let mut first = 0u32;
        for (costs, transforms) in tables
            .costs
            .iter()
            .zip(self.transforms.as_chunks_mut::<256>().0)
        {
            // Each symbol's states are listed together, in their order.
            let (normalized, mut slots) = (normalized(costs, bits), [0; 256]);
            for ((step, slot), &norm) in transforms.iter_mut().zip(&mut slots).zip(&normalized) {
                let max_bits = bits + 1 - bit_length(norm);
                *step = [
                    (max_bits << 16).wrapping_sub(norm << max_bits),
                    first.wrapping_sub(norm),
                ];
                (*slot, first) = (first, first + norm);
            }
            spread_symbols(
                &normalized,
                bits,
                #[inline(always)]
                |state, symbol| {
                    let slot = &mut slots[usize::from(symbol)];
                    states[*slot as usize] = (1 << bits | state) as u16;
                    *slot += 1;
                },
            );
        }
    }

    /// A symbol's context stands `lag` places before it in `contexts`. Returns where the code
    /// starts in `room`.
    #[inline(always)]
    fn encode<const MAPPED: bool>(
        &self,
        tables: &Tables,
        symbols: &[u8],
        contexts: &[u8],
        lag: usize,
        room: &mut [u8],
    ) -> usize {
        let transforms: &[_; ALL_TRANSFORMS] = self.transforms.first_chunk().expect("prepared");
        let next_states: &[_; ALL_STATES] = self.states.first_chunk().expect("prepared");
        let step = |state: &mut u32, writer: &mut BackwardWriter, symbol: u8, context: u8| {
            let table = if MAPPED {
                tables.map[usize::from(context)]
            } else {
                0
            };
            let [to_width, to_index] =
                transforms[(usize::from(table) << 8 | usize::from(symbol)) % ALL_TRANSFORMS];
            let width = state.wrapping_add(to_width) >> 16;
            writer.put((*state & (1u32.wrapping_shl(width) - 1)).into(), width);
            let index = state.wrapping_shr(width).wrapping_add(to_index);
            *state = next_states[index as usize % ALL_STATES].into();
        };
        let (mut writer, lane_len) = (BackwardWriter::new(room), lane_len(symbols.len()));
        let mut states = [1 << tables.table_log; LANES];
        for index in (LANES * lane_len..symbols.len()).rev() {
            let context = index.checked_sub(lag).map_or(0, |index| contexts[index]);
            step(&mut states[LANES - 1], &mut writer, symbols[index], context);
            writer.flush();
        }
        let tile = |bytes: &[u8], start: usize| {
            *bytes[start..].first_chunk::<TILE>().expect("inside a lane")
        };
        for start in (0..lane_len).step_by(TILE).rev() {
            let (mut tiles, mut context_tiles) = ([[0; TILE]; LANES], [[0; TILE]; LANES]);
            for lane in 0..LANES {
                let at = lane * lane_len + start;
                tiles[lane] = tile(symbols, at);
                context_tiles[lane] = match start {
                    _ if !MAPPED => continue,
                    0 => (u64::from_le_bytes(tile(contexts, at)) << (8 * lag)).to_le_bytes(),
                    _ => tile(contexts, at - lag),
                };
            }
            for place in (0..TILE).rev() {
                for lane in (0..LANES).rev() {
                    step(
                        &mut states[lane],
                        &mut writer,
                        tiles[lane][place],
                        context_tiles[lane][place],
                    );
                    if lane % GROUP == 0 {
                        writer.flush();
                    }
                }
            }
        }
        for state in states.into_iter().rev() {
            writer.put((state ^ 1 << tables.table_log).into(), tables.table_log);
            writer.flush();
        }
        writer.put(1, 1);
        writer.finish()
    }
}
