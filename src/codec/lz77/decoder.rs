//! Decodes a block, a chunk at a time and each chunk in passes: streams to arrays, offset symbols to
//! offsets, then the copies. Each pass is a short loop without unpredictable branches.

use super::copy::{self, Steps};
use super::filter;
use super::symbols::{
    LOW_BITS, MAX_OFFSET_SYMBOL, MAX_STREAM, OffsetCode, RECENT, Recent, STREAMS, chunk_flags,
};
use crate::bits::{BitReader, ByteReader};
use crate::codec::huffman::StreamDecoder;
use crate::codec::{Fault, SLACK};
use crate::platform::{Buffer, Cpu, Pages};

pub struct Decoder {
    cpu: Cpu,
    streams: [StreamDecoder; STREAMS],
    offsets: Pages<u32>,
    recent: Recent,
    planes: Buffer,
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            streams: Default::default(),
            offsets: Pages::default(),
            recent: Recent::default(),
            planes: Buffer::default(),
        }
    }

    /// Decodes `payload` into `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(&mut self, payload: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        self.streams.iter_mut().for_each(StreamDecoder::reset);
        self.recent = Recent::default();
        let mut input = ByteReader::new(payload);
        let stretches = filter::read_list(&mut input, out.len() - SLACK)?;
        let mut written = 0;
        while let Some(flags) = input.byte() {
            let before = written;
            written = self.decode_chunk(flags, &mut input, out, written)?;
            if written == before {
                return Err(Fault::Size);
            }
        }
        if written + SLACK != out.len() {
            return Err(Fault::Size);
        }
        for stretch in stretches {
            stretch.undo(self.cpu, out, &mut self.planes);
        }
        Ok(())
    }

    fn decode_chunk(
        &mut self,
        flags: u8,
        input: &mut ByteReader,
        out: &mut [u8],
        written: usize,
    ) -> Result<usize, Fault> {
        if flags & !chunk_flags::ALL != 0 {
            return Err(Fault::Field);
        }
        let cpu = self.cpu;
        let [literals, tokens, runs, lengths, symbols] = &mut self.streams;
        let (literal_count, literals) = literals.read(cpu, input, MAX_STREAM, SLACK)?;
        let (count, tokens) = tokens.read(cpu, input, MAX_STREAM, 0)?;
        let (run_count, runs) = runs.read(cpu, input, count, count)?;
        let (length_count, lengths) = lengths.read(cpu, input, count, 0)?;
        let overflow = input.counted_bytes().ok_or(Fault::Field)?;

        let offsets = &mut self.offsets.scratch(count + copy::AHEAD)[..count + copy::AHEAD];
        if flags & chunk_flags::PLAIN_OFFSETS == 0 {
            let (symbol_count, symbols) = symbols.read(cpu, input, count, 0)?;
            if symbol_count != count {
                return Err(Fault::StreamEnd);
            }
            let (symbols, extra_bits) = (&symbols[..count], input.rest());
            let bits = cpu.run(
                #[inline(always)]
                || read_offsets(symbols, extra_bits, &mut self.recent, &mut offsets[..count]),
            )?;
            input.take(bits.div_ceil(8)).ok_or(Fault::StreamEnd)?;
        } else {
            let fields = input.take(2 * count).ok_or(Fault::StreamEnd)?;
            for (offset, &field) in offsets.iter_mut().zip(fields.as_chunks().0) {
                *offset = u32::from(u16::from_le_bytes(field)) + 1;
            }
        }

        let steps = Steps {
            literals,
            literal_count,
            tokens: &tokens[..count],
            runs,
            run_count,
            lengths: &lengths[..length_count],
            overflow,
            offsets,
        };
        if flags & chunk_flags::DELTA_LITERALS == 0 {
            cpu.run(
                #[inline(always)]
                || copy::run::<false>(steps, out, written),
            )
        } else {
            cpu.run(
                #[inline(always)]
                || copy::run::<true>(steps, out, written),
            )
        }
    }
}

/// The base and the number of extra bits of each offset symbol.
static OFFSET_CODES: [[u32; 2]; 256] = {
    let mut codes = [[1, 0]; 256];
    let mut symbol = RECENT as u8;
    while symbol <= MAX_OFFSET_SYMBOL {
        codes[symbol as usize] = [OffsetCode::base(symbol), OffsetCode::width(symbol)];
        symbol += 1;
    }
    codes
};

/// Returns the number of extra bits used.
#[inline(always)]
fn read_offsets(
    symbols: &[u8],
    extra_bits: &[u8],
    kept: &mut Recent,
    offsets: &mut [u32],
) -> Result<usize, Fault> {
    if symbols.iter().fold(0, |most, &symbol| symbol.max(most)) > MAX_OFFSET_SYMBOL {
        return Err(Fault::Offset);
    }
    let mut reader: BitReader = BitReader::new(extra_bits);
    let mut recent = *kept;
    let mut next = |symbol: u8, word: &mut u64| {
        let [base, width] = OFFSET_CODES[usize::from(symbol)];
        let extra = *word as u32 & (1u32.wrapping_shl(width) - 1);
        *word = word.wrapping_shr(width);
        (
            recent.decode(symbol.into(), base + (extra << LOW_BITS)),
            width as usize,
        )
    };
    // One load holds the extra bits of two offsets.
    let (pairs, last) = symbols.as_chunks::<2>();
    let (offset_pairs, last_offset) = offsets.as_chunks_mut::<2>();
    for (pair, offsets) in pairs.iter().zip(offset_pairs) {
        let mut word = reader.word();
        let (first, first_width) = next(pair[0], &mut word);
        let (second, second_width) = next(pair[1], &mut word);
        *offsets = [first, second];
        reader.skip(first_width + second_width);
    }
    for (&symbol, offset) in last.iter().zip(last_offset) {
        let width;
        (*offset, width) = next(symbol, &mut reader.word());
        reader.skip(width);
    }
    *kept = recent;
    Ok(reader.position())
}
