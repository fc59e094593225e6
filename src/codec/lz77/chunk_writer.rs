//! Splits a chunk's sequences into streams, and entropy-codes them.

use super::symbols::{
    EXCESS_ESCAPE, LIT_LEN_ESCAPE, LITERALS, MATCH_LEN_ESCAPE, OFFSETS, OffsetCode, STREAMS,
    TOKENS, chunk_flags, token,
};
use super::{Preset, delta};
use crate::bits::{BitReader, BitWriter, WORD_BITS, varint};
use crate::codec::chunk::{COPY_WIDTH, Chunk};
use crate::codec::matching::RepeatOffsets;
use crate::codec::streams::{Effort, MAX_STREAM, StreamEncoder, Workspace};
use crate::platform::{Buffer, Cpu, hot_loop, rarely};

/// Nearly every run of literals fits a move of this size. A wider one would cross more cache lines.
const SHORT_RUN: usize = 16;

pub struct ChunkWriter {
    cpu: Cpu,
    workspace: Workspace,
    reps: RepeatOffsets,
    encoders: [StreamEncoder; STREAMS],
    scratch: Vec<u8>,
    /// The varints for literal and match lengths whose excess does not fit a byte.
    overflow: Vec<u8>,
}

impl ChunkWriter {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            workspace: Workspace::new(cpu),
            reps: RepeatOffsets::default(),
            encoders: Default::default(),
            scratch: Vec::new(),
            overflow: Vec::new(),
        }
    }

    /// Starts a block.
    pub fn reset(&mut self, preset: &Preset) {
        self.reps = RepeatOffsets::default();
        for (kind, encoder) in self.encoders.iter_mut().enumerate() {
            encoder.reset(&preset.encoders[kind]);
        }
    }

    pub fn write(&mut self, chunk: Chunk, effort: Effort, out: &mut Buffer) {
        let (cpu, count, coded) = (self.cpu, chunk.matches.len(), effort > Effort::Raw);
        if count == 0 && coded {
            out.push(chunk_flags::ONLY_LITERALS);
            let literals = chunk.last_literals();
            return self.encoders[LITERALS].write(&mut self.workspace, effort, literals, &[], out);
        }
        let literal_room = (chunk.end - chunk.start).min(MAX_STREAM) + COPY_WIDTH;
        if self.scratch.len() < 8 * count + 8 + literal_room {
            // A new zeroed allocation costs only the pages that are used.
            self.scratch = vec![0; 2 * (8 * count + 8 + literal_room)];
        }
        let scratch = &mut self.scratch[..];
        let (tokens, scratch) = scratch.split_at_mut(count);
        let (lit_lens, scratch) = scratch.split_at_mut(count);
        let (match_lens, scratch) = scratch.split_at_mut(count);
        let (offsets, scratch) = scratch.split_at_mut(count);
        let (extra_bits, literals) = scratch.split_at_mut(4 * count + 8);
        self.overflow.clear();
        let (counts, delta) = hot_loop!(cpu, || {
            let counts = split_lengths(
                chunk,
                literals,
                tokens,
                lit_lens,
                match_lens,
                &mut self.overflow,
            );
            let delta = coded && delta::pays(chunk, counts[0]);
            if delta {
                delta::subtract_match_bytes(chunk, literals);
            }
            (counts, delta)
        });
        let mut extra_len = 0;
        if coded {
            extra_len = hot_loop!(cpu, || split_offsets(
                chunk,
                &mut self.reps,
                offsets,
                extra_bits
            ));
        }
        let streams = [
            &literals[..counts[0]],
            tokens,
            &lit_lens[..counts[1]],
            &match_lens[..counts[2]],
            offsets,
        ];
        if coded
            && !delta
            && self.overflow.is_empty()
            && write_compact(&self.encoders, streams, extra_bits, extra_len, out)
        {
            return;
        }

        out.push(
            u8::from(!coded) * chunk_flags::PLAIN_OFFSETS
                + u8::from(delta) * chunk_flags::DELTA_LITERALS,
        );
        for (encoder, symbols) in self.encoders[..OFFSETS].iter_mut().zip(streams) {
            encoder.write(&mut self.workspace, effort, symbols, &[], out);
        }
        out.extend(varint(self.overflow.len() as u64));
        out.extend_from_slice(&self.overflow);
        if coded {
            let side = if effort >= Effort::Ans { &*tokens } else { &[] };
            self.encoders[OFFSETS].write(&mut self.workspace, effort, offsets, side, out);
            out.extend_from_slice(&extra_bits[..extra_len.div_ceil(8)]);
        } else {
            for (field, found) in out
                .spare(2 * count)
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(chunk.matches)
            {
                *field = ((found.offset - 1) as u16).to_le_bytes();
            }
            out.advance(2 * count);
        }
    }
}

/// Writes a compact chunk if the streams are too short to pay for new tables, and the previous
/// tables suit them. Returns whether it did.
fn write_compact(
    encoders: &[StreamEncoder; STREAMS],
    streams: [&[u8]; STREAMS],
    extra_bits: &[u8],
    extra_len: usize,
    out: &mut Buffer,
) -> bool {
    const MAX_LITERALS: usize = 320;
    let (literals, tokens) = (streams[LITERALS].len(), streams[TOKENS].len());
    let tables = || encoders.iter().map(StreamEncoder::huffman).zip(streams);
    let bits = || {
        tables()
            .map(|(table, symbols)| table.bits_of(symbols))
            .sum::<Option<usize>>()
    };
    let is_short = tokens < usize::from(chunk_flags::COMPACT) && literals <= MAX_LITERALS;
    let Some(bits) = is_short
        .then(bits)
        .flatten()
        .filter(|&bits| bits <= 7 * streams.iter().map(|it| it.len()).sum::<usize>() + 48)
    else {
        return false;
    };
    out.extend(
        [chunk_flags::COMPACT + tokens as u8]
            .into_iter()
            .chain(varint(literals as u64)),
    );
    let mut writer: BitWriter = BitWriter::new(out.spare((bits + extra_len) / 8 + 16));
    tables().for_each(|(table, symbols)| table.write_serial(symbols, &mut writer));
    let mut extra: BitReader = BitReader::new(extra_bits);
    while let width @ 1.. = (extra_len - extra.position()).min(WORD_BITS as usize) as u32 {
        writer.write(extra.read(width), width);
    }
    let written = writer.finish();
    out.advance(written);
    true
}

/// Fills all streams but the offsets. Returns the numbers of literals, of literal length excesses
/// and of match length excesses.
#[inline(always)]
fn split_lengths(
    chunk: Chunk,
    literals: &mut [u8],
    tokens: &mut [u8],
    lit_lens: &mut [u8],
    match_lens: &mut [u8],
    overflow: &mut Vec<u8>,
) -> [usize; 3] {
    let (mut literal_count, mut lit_len_count, mut match_len_count) = (0u32, 0, 0);
    let mut position = chunk.start as u32;
    for (found, token_slot) in chunk.matches.iter().zip(&mut *tokens) {
        let (from, to) = (position as usize, literal_count as usize);
        let (lit_len, len) = (found.start as usize - from, found.len as usize);
        match chunk.text.get(from..from + SHORT_RUN) {
            Some(source) if lit_len <= SHORT_RUN => {
                literals[to..to + SHORT_RUN].copy_from_slice(source)
            }
            _ => {
                rarely();
                literals[to..to + lit_len].copy_from_slice(&chunk.text[from..from + lit_len]);
                if lit_len >= LIT_LEN_ESCAPE + EXCESS_ESCAPE {
                    overflow.extend(varint((lit_len - LIT_LEN_ESCAPE - EXCESS_ESCAPE) as u64));
                }
            }
        }
        literal_count += lit_len as u32;
        position = found.start + found.len;
        *token_slot = token(lit_len, len);
        // Stored every time and kept only when needed: a branch here is often mispredicted.
        lit_lens[lit_len_count] = lit_len.wrapping_sub(LIT_LEN_ESCAPE).min(EXCESS_ESCAPE) as u8;
        lit_len_count += usize::from(lit_len >= LIT_LEN_ESCAPE);
        if len >= MATCH_LEN_ESCAPE {
            rarely();
            match_lens[match_len_count] = (len - MATCH_LEN_ESCAPE).min(EXCESS_ESCAPE) as u8;
            match_len_count += 1;
            if len >= MATCH_LEN_ESCAPE + EXCESS_ESCAPE {
                overflow.extend(varint((len - MATCH_LEN_ESCAPE - EXCESS_ESCAPE) as u64));
            }
        }
    }
    let last = chunk.last_literals();
    let literals = &mut literals[..literal_count as usize + last.len()];
    literals[literal_count as usize..].copy_from_slice(last);
    [literals.len(), lit_len_count, match_len_count]
}

/// Returns the number of extra bits.
#[inline(always)]
fn split_offsets(
    chunk: Chunk,
    kept: &mut RepeatOffsets,
    symbols: &mut [u8],
    extra_bits: &mut [u8],
) -> usize {
    const BATCH: usize = 128;
    let mut writer: BitWriter = BitWriter::new(extra_bits);
    let mut reps = *kept;
    // There are three loops, so that the second can be vectorized.
    let (mut offsets, mut ranks) = ([1; BATCH], [0; BATCH]);
    for (matches, symbols) in chunk.matches.chunks(BATCH).zip(symbols.chunks_mut(BATCH)) {
        for ((found, offset), rank) in matches.iter().zip(&mut offsets).zip(&mut ranks) {
            (*offset, *rank) = (found.offset, reps.push(found.offset));
        }
        let (mut extras, mut widths) = ([0; BATCH], [0; BATCH]);
        for (index, symbol) in (0..BATCH).zip(symbols) {
            let code = OffsetCode::with_rank(ranks[index], offsets[index]);
            (*symbol, extras[index], widths[index]) = (code.symbol as u8, code.extra, code.width);
        }
        let pairs = extras
            .as_chunks::<2>()
            .0
            .iter()
            .zip(widths.as_chunks::<2>().0);
        for (&[first, second], widths) in pairs.take(matches.len().div_ceil(2)) {
            writer.write(
                u64::from(first) | u64::from(second) << widths[0],
                widths[0] + widths[1],
            );
        }
    }
    *kept = reps;
    writer.position()
}
