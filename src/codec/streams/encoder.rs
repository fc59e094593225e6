//! Encodes a stream in the cheapest of its modes.

use super::mode;
use crate::bits::varint;
use crate::codec::ans::{self, Context};
use crate::codec::huffman::{self, histogram};
use crate::platform::{Buffer, Cpu, hot_loop};

/// Which entropy codes to try. tANS compresses better, and Huffman is faster in both directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    Raw,
    Huffman,
    /// tANS where it saves much, with contexts only where they are quick to find.
    AnsIfSkewed,
    /// tANS wherever it saves.
    Ans,
}

/// The encoder of one kind of stream. It remembers its last tables, as the decoder does.
#[derive(Clone, Default)]
pub struct StreamEncoder {
    huffman: huffman::Encoder,
    ans: Option<Box<ans::Tables>>,
}

/// The scratch space that the encoders of all kinds of stream share.
pub struct Workspace {
    cpu: Cpu,
    planner: ans::Planner,
    writer: ans::Encoder,
    scratch: huffman::Scratch,
}

impl Workspace {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            planner: ans::Planner::default(),
            writer: ans::Encoder::default(),
            scratch: huffman::Scratch::default(),
        }
    }
}

fn write_header(symbols: usize, mode: usize, out: &mut Buffer) {
    out.extend(varint((4 * symbols + mode) as u64));
}

impl StreamEncoder {
    /// Starts a block, with `table` as the previous Huffman table.
    pub fn reset(&mut self, table: &huffman::Encoder) {
        *self = Self {
            huffman: table.clone(),
            ans: None,
        };
    }

    /// The Huffman encoder, which holds the previous table.
    pub fn huffman(&self) -> &huffman::Encoder {
        &self.huffman
    }

    /// `side` is empty, or has a byte for each symbol that the decoder knows beforehand.
    pub fn write(
        &mut self,
        workspace: &mut Workspace,
        effort: Effort,
        symbols: &[u8],
        side: &[u8],
        out: &mut Buffer,
    ) {
        let (cpu, count) = (workspace.cpu, symbols.len());
        if effort == Effort::Raw || count < 2 || looks_like_noise(symbols) {
            return write_raw(symbols, out);
        }
        let counts = histogram(symbols);
        if counts[usize::from(symbols[0])] as usize == count {
            write_header(count, mode::ONE_SYMBOL, out);
            return out.push(symbols[0]);
        }
        // A raw stream costs nothing to decode, so a code must save something worth having.
        let raw_bits = 8 * (count - count / 64) - 7;
        let entropy = hot_loop!(cpu, || huffman::entropy(&counts));
        let plan = self.huffman.plan(&counts, entropy as usize, raw_bits);
        let bits = plan.as_ref().map_or(raw_bits, |it| it.bits);
        let input = ans::Input {
            symbols,
            side,
            counts: &counts,
        };
        if let Some(tables) = self.plan_ans(workspace, effort, input, bits) {
            let is_new = self.ans.as_ref() != Some(&tables);
            let context = if is_new {
                tables.context as usize
            } else {
                Context::ALL.len()
            };
            write_header(count, mode::ANS + context, out);
            if is_new {
                tables.write_header(self.ans.as_deref(), out);
            }
            workspace.writer.write(cpu, &tables, symbols, side, out);
            self.ans = Some(tables);
        } else if let Some(plan) = plan {
            let mode = if plan.has_new_table() {
                mode::NEW_TABLE
            } else {
                mode::SAME_TABLE
            };
            write_header(count, mode, out);
            self.huffman
                .write(cpu, &plan, symbols, &mut workspace.scratch, out);
        } else {
            write_raw(symbols, out);
        }
    }

    /// Returns the best tANS tables, if the result would be enough smaller than `bits_to_beat`.
    fn plan_ans(
        &self,
        workspace: &mut Workspace,
        effort: Effort,
        input: ans::Input,
        bits_to_beat: usize,
    ) -> Option<Box<ans::Tables>> {
        // What tANS and then contexts must save, in 64ths of a bit for each symbol; and the
        // shortest stream and the largest alphabet that get contexts.
        let (min_saving, context_saving, min_for_contexts, max_symbols) = match effort {
            Effort::Raw | Effort::Huffman => return None,
            Effort::AnsIfSkewed => (8, 4, 2048, 64),
            Effort::Ans => (2, 0, 512, 256),
        };
        let constraints = ans::Constraints {
            max_bits: bits_to_beat.checked_sub(input.symbols.len() * min_saving / 64)?,
            context_bits: input.symbols.len() * context_saving / 64,
            min_for_contexts,
            max_symbols,
            previous: self.ans.as_deref(),
        };
        workspace.planner.plan(workspace.cpu, input, constraints)
    }
}

fn write_raw(symbols: &[u8], out: &mut Buffer) {
    write_header(symbols.len(), mode::RAW, out);
    out.extend_from_slice(symbols);
}

/// Tells from a sample whether the bytes are too evenly spread to shrink, which spares counting
/// them all.
fn looks_like_noise(symbols: &[u8]) -> bool {
    const RUNS: usize = 128;
    const RUN: usize = 40;
    const SAMPLE: usize = RUNS * RUN;
    if symbols.len() < 8 * SAMPLE {
        return false;
    }
    let mut counts = [0usize; 256];
    for run in symbols.chunks_exact(symbols.len() / RUNS).take(RUNS) {
        for &symbol in &run[..RUN] {
            counts[usize::from(symbol)] += 1;
        }
    }
    // Two random bytes are equal once in 256 times. With a tenth more equal pairs, coding would
    // still save under 2%.
    let equal_pairs: usize = counts
        .iter()
        .map(|count| count * count.saturating_sub(1))
        .sum();
    equal_pairs < SAMPLE * SAMPLE * 11 / 10 / 256
}
