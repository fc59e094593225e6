//! Sorts a chunk's matches into streams, and writes them.

use super::symbols::{
    EXCESS_ESCAPE, LENGTH_ESCAPE, LITERALS, OFFSETS, OffsetCode, RUN_ESCAPE, STREAMS, TOKENS,
    chunk_flags, token,
};
use super::{Preset, delta};
use crate::bits::{BitReader, BitWriter, WORD_BITS, varint};
use crate::codec::chunk::{Chunk, MOVE};
use crate::codec::matching::Recent;
use crate::codec::mixing;
use crate::codec::streams::{Effort, MAX_STREAM, StreamEncoder, Workshop};
use crate::platform::{Buffer, Cpu, rarely};

/// Fewer literals cannot pay for the framing of mixed ones.
const LEAST_MIXED: usize = 1024;

pub struct ChunkWriter {
    cpu: Cpu,
    workshop: Workshop,
    recent: Recent,
    encoders: [StreamEncoder; STREAMS],
    mixer: mixing::Encoder,
    scratch: Vec<u8>,
    /// The varints of runs and lengths too long for their streams.
    overflow: Vec<u8>,
}

impl ChunkWriter {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            workshop: Workshop::new(cpu),
            recent: Recent::default(),
            encoders: Default::default(),
            mixer: mixing::Encoder::default(),
            scratch: Vec::new(),
            overflow: Vec::new(),
        }
    }

    /// Starts a block.
    pub fn reset(&mut self, preset: &Preset) {
        self.recent = Recent::default();
        self.mixer.reset();
        for (kind, encoder) in self.encoders.iter_mut().enumerate() {
            encoder.reset(&preset.encoders[kind]);
        }
    }

    pub fn write(&mut self, chunk: Chunk, effort: Effort, out: &mut Buffer) {
        let (cpu, count, coded) = (self.cpu, chunk.matches.len(), effort > Effort::Raw);
        if count == 0 && coded {
            out.push(chunk_flags::ONLY_LITERALS);
            let literals = chunk.last_literals();
            return self.encoders[LITERALS].write(&mut self.workshop, effort, literals, &[], out);
        }
        let literal_room = (chunk.end - chunk.start).min(MAX_STREAM) + MOVE;
        if self.scratch.len() < 8 * count + 8 + literal_room {
            // Fresh zeros, of which only the pages that are used cost anything.
            self.scratch = vec![0; 2 * (8 * count + 8 + literal_room)];
        }
        let scratch = &mut self.scratch[..];
        let (tokens, scratch) = scratch.split_at_mut(count);
        let (runs, scratch) = scratch.split_at_mut(count);
        let (lengths, scratch) = scratch.split_at_mut(count);
        let (offsets, scratch) = scratch.split_at_mut(count);
        let (extra_bits, literals) = scratch.split_at_mut(4 * count + 8);
        self.overflow.clear();
        let (counts, delta) = cpu.run(
            #[inline(always)]
            || {
                let counts =
                    split_lengths(chunk, literals, tokens, runs, lengths, &mut self.overflow);
                let delta = coded && delta::pays(chunk, counts[0]);
                if delta {
                    delta::subtract_columns(chunk, literals);
                }
                (counts, delta)
            },
        );
        let (mut extra_len, offset_before) = (0, self.recent.0[0] as usize);
        if coded {
            extra_len = cpu.run(
                #[inline(always)]
                || split_offsets(chunk, &mut self.recent, offsets, extra_bits),
            );
        }
        let streams = [
            &literals[..counts[0]],
            tokens,
            &runs[..counts[1]],
            &lengths[..counts[2]],
            offsets,
        ];
        if coded
            && !delta
            && self.overflow.is_empty()
            && write_brief(&self.encoders, streams, extra_bits, extra_len, out)
        {
            return;
        }

        let (flags_at, may_mix) = (
            out.len(),
            effort == Effort::Mixed && counts[0] >= LEAST_MIXED,
        );
        let toll = mixing::toll(counts[0], chunk.end - chunk.start).filter(|_| may_mix);
        out.push(
            u8::from(!coded) * chunk_flags::PLAIN_OFFSETS
                + u8::from(delta) * chunk_flags::DELTA_LITERALS,
        );
        let unwritten = toll.map(|_| self.encoders[LITERALS].clone());
        self.encoders[LITERALS].write(&mut self.workshop, effort, streams[LITERALS], &[], out);
        if let Some((unwritten, toll)) = unwritten.zip(toll)
            && self.mixer.estimate(cpu, chunk, offset_before) + toll < 8 * (out.len() - flags_at)
        {
            self.encoders[LITERALS] = unwritten;
            out.set_len(flags_at);
            out.push(chunk_flags::MIXED_LITERALS);
            self.mixer.write(cpu, chunk, offset_before, out);
        }
        for (encoder, symbols) in self.encoders[TOKENS..OFFSETS]
            .iter_mut()
            .zip(&streams[TOKENS..])
        {
            encoder.write(&mut self.workshop, effort, symbols, &[], out);
        }
        out.extend(varint(self.overflow.len() as u64));
        out.extend_from_slice(&self.overflow);
        if coded {
            let guides = if effort >= Effort::Ans { &*tokens } else { &[] };
            self.encoders[OFFSETS].write(&mut self.workshop, effort, offsets, guides, out);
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

/// Writes a brief chunk if the streams are too short to pay for new tables, and the previous ones suit them.
fn write_brief(
    encoders: &[StreamEncoder; STREAMS],
    streams: [&[u8]; STREAMS],
    extra_bits: &[u8],
    extra_len: usize,
    out: &mut Buffer,
) -> bool {
    const MOST_LITERALS: usize = 320;
    let (literals, tokens) = (streams[LITERALS].len(), streams[TOKENS].len());
    let tables = || encoders.iter().map(StreamEncoder::huffman).zip(streams);
    let bits = || {
        tables()
            .map(|(table, symbols)| table.bits_of(symbols))
            .sum::<Option<usize>>()
    };
    let is_short = tokens < usize::from(chunk_flags::BRIEF) && literals <= MOST_LITERALS;
    let Some(bits) = is_short
        .then(bits)
        .flatten()
        .filter(|&bits| bits <= 7 * streams.iter().map(|it| it.len()).sum::<usize>() + 48)
    else {
        return false;
    };
    out.extend(
        [chunk_flags::BRIEF + tokens as u8]
            .into_iter()
            .chain(varint(literals as u64)),
    );
    let mut writer: BitWriter = BitWriter::new(out.spare((bits + extra_len) / 8 + 16));
    tables().for_each(|(table, symbols)| table.write_plainly(symbols, &mut writer));
    let mut extra: BitReader = BitReader::new(extra_bits);
    while let width @ 1.. = (extra_len - extra.position()).min(WORD_BITS as usize) as u32 {
        writer.write(extra.read(width), width);
    }
    let written = writer.finish();
    out.advance(written);
    true
}

/// Fills the streams before the offsets. Returns the numbers of literals, runs and lengths.
#[inline(always)]
fn split_lengths(
    chunk: Chunk,
    literals: &mut [u8],
    tokens: &mut [u8],
    runs: &mut [u8],
    lengths: &mut [u8],
    overflow: &mut Vec<u8>,
) -> [usize; 3] {
    let (mut literal_count, mut run_count, mut length_count) = (0u32, 0, 0);
    let mut position = chunk.start as u32;
    for (found, token_slot) in chunk.matches.iter().zip(&mut *tokens) {
        let (from, to) = (position as usize, literal_count as usize);
        let (run, len) = (found.start as usize - from, found.len as usize);
        match chunk.text.get(from..from + MOVE) {
            Some(source) if run <= MOVE => literals[to..to + MOVE].copy_from_slice(source),
            _ => {
                rarely();
                literals[to..to + run].copy_from_slice(&chunk.text[from..from + run]);
                if run >= RUN_ESCAPE + EXCESS_ESCAPE {
                    overflow.extend(varint((run - RUN_ESCAPE - EXCESS_ESCAPE) as u64));
                }
            }
        }
        literal_count += run as u32;
        position = found.start + found.len;
        *token_slot = token(run, len);
        // Stored every time and kept only when needed: a branch here is often mispredicted.
        runs[run_count] = run.wrapping_sub(RUN_ESCAPE).min(EXCESS_ESCAPE) as u8;
        run_count += usize::from(run >= RUN_ESCAPE);
        if len >= LENGTH_ESCAPE {
            rarely();
            lengths[length_count] = (len - LENGTH_ESCAPE).min(EXCESS_ESCAPE) as u8;
            length_count += 1;
            if len >= LENGTH_ESCAPE + EXCESS_ESCAPE {
                overflow.extend(varint((len - LENGTH_ESCAPE - EXCESS_ESCAPE) as u64));
            }
        }
    }
    let last = chunk.last_literals();
    let literals = &mut literals[..literal_count as usize + last.len()];
    literals[literal_count as usize..].copy_from_slice(last);
    [literals.len(), run_count, length_count]
}

/// Returns the number of extra bits.
#[inline(always)]
fn split_offsets(
    chunk: Chunk,
    kept: &mut Recent,
    symbols: &mut [u8],
    extra_bits: &mut [u8],
) -> usize {
    const BATCH: usize = 128;
    let mut writer: BitWriter = BitWriter::new(extra_bits);
    let mut recent = *kept;
    // In three loops, because only the first must go one offset at a time.
    let (mut offsets, mut ranks) = ([1; BATCH], [0; BATCH]);
    for (matches, symbols) in chunk.matches.chunks(BATCH).zip(symbols.chunks_mut(BATCH)) {
        for ((found, offset), rank) in matches.iter().zip(&mut offsets).zip(&mut ranks) {
            (*offset, *rank) = (found.offset, recent.push(found.offset));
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
    *kept = recent;
    writer.position()
}
