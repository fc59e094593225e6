//! Entropy-decodes a chunk's streams into arrays, and turns its offset symbols into offsets.

use super::Preset;
use super::offsets::read_offsets;
use super::plan::{GROUP, Sequences};
use super::symbols::{LIT_LEN_ESCAPE, STREAMS, chunk_flags};
use crate::bits::ByteReader;
use crate::codec::matching::RepeatOffsets;
use crate::codec::streams::{MAX_STREAM, Stream, StreamDecoder};
use crate::codec::{Fault, SLACK, mixing};
use crate::platform::{Cpu, Pages};

#[derive(Default)]
pub struct ChunkReader {
    streams: [StreamDecoder; STREAMS],
    offsets: Pages<u32>,
    reps: RepeatOffsets,
}

#[derive(Clone, Copy)]
pub struct Streams<'a> {
    pub has_delta_literals: bool,
    /// Mixed literals replace the stream of literals. With them comes the latest offset before the
    /// chunk.
    pub mixed: Option<(mixing::Coded<'a>, usize)>,
    pub literals: Stream<'a>,
    pub tokens: Stream<'a>,
    pub lit_lens: Stream<'a>,
    pub match_lens: Stream<'a>,
    pub overflow: &'a [u8],
    /// None with plain offsets.
    pub offset_symbols: Option<Stream<'a>>,
    pub offsets: &'a [u32],
}

impl<'a> Streams<'a> {
    const EMPTY: Self = Self {
        has_delta_literals: false,
        mixed: None,
        literals: Stream::EMPTY,
        tokens: Stream::EMPTY,
        lit_lens: Stream::EMPTY,
        match_lens: Stream::EMPTY,
        overflow: &[],
        offset_symbols: None,
        offsets: &[],
    };

    pub fn sequences(&self) -> Sequences<'a> {
        Sequences {
            literal_count: self
                .mixed
                .map_or(self.literals.count, |(coded, _)| coded.count),
            tokens: self.tokens.symbols(),
            lit_lens: self.lit_lens.padded,
            lit_len_count: self.lit_lens.count,
            match_lens: self.match_lens.padded,
            match_len_count: self.match_lens.count,
            overflow: self.overflow,
            offsets: self.offsets,
        }
    }
}

impl ChunkReader {
    /// Starts a block.
    pub fn reset(&mut self, preset: Option<&Preset>) {
        for (kind, stream) in self.streams.iter_mut().enumerate() {
            stream.reset(preset.map(|preset| &preset.decoders[kind]));
        }
        self.reps = RepeatOffsets::default();
    }

    pub fn read<'a, 'input: 'a>(
        &'a mut self,
        cpu: Cpu,
        input: &mut ByteReader<'input>,
    ) -> Result<Streams<'a>, Fault> {
        let flags = input.byte().ok_or(Fault::Field)?;
        if let Some(count) = flags.checked_sub(chunk_flags::COMPACT) {
            return self.read_compact(cpu, input, count.into());
        } else if flags > chunk_flags::ONLY_LITERALS && flags != chunk_flags::MIXED_LITERALS {
            return Err(Fault::Field);
        }
        let [literals, tokens, lit_lens, match_lens, symbols] = &mut self.streams;
        let (literals, mixed) = if flags == chunk_flags::MIXED_LITERALS {
            let coded = mixing::Coded::read(input, MAX_STREAM).ok_or(Fault::Field)?;
            (Stream::EMPTY, Some((coded, self.reps.0[0] as usize)))
        } else {
            (literals.read(cpu, input, MAX_STREAM, SLACK, &[])?, None)
        };
        if flags == chunk_flags::ONLY_LITERALS {
            return Ok(Streams {
                literals,
                ..Streams::EMPTY
            });
        }
        let tokens = tokens.read(cpu, input, MAX_STREAM, 0, &[])?;
        let count = tokens.count;
        let lit_lens = lit_lens.read(cpu, input, count, GROUP, &[])?;
        let match_lens = match_lens.read(cpu, input, count, GROUP, &[])?;
        let overflow = input.counted_bytes().ok_or(Fault::Field)?;

        let offsets = &mut self.offsets.scratch(count)[..count];
        let offset_symbols = if flags & chunk_flags::PLAIN_OFFSETS == 0 {
            let stream = symbols.read(cpu, input, count, 0, tokens.symbols())?;
            if stream.count != count {
                return Err(Fault::StreamEnd);
            }
            let bits = read_offsets(
                cpu,
                stream.symbols(),
                input.rest(),
                0,
                &mut self.reps,
                offsets,
            )?;
            input.take(bits.div_ceil(8)).ok_or(Fault::StreamEnd)?;
            Some(stream)
        } else {
            let fields = input.take(2 * count).ok_or(Fault::StreamEnd)?;
            for (offset, &field) in offsets.iter_mut().zip(fields.as_chunks().0) {
                *offset = u32::from(u16::from_le_bytes(field)) + 1;
            }
            None
        };
        Ok(Streams {
            has_delta_literals: flags & chunk_flags::DELTA_LITERALS != 0,
            mixed,
            literals,
            tokens,
            lit_lens,
            match_lens,
            overflow,
            offset_symbols,
            offsets,
        })
    }

    fn read_compact<'a>(
        &'a mut self,
        cpu: Cpu,
        input: &mut ByteReader,
        count: usize,
    ) -> Result<Streams<'a>, Fault> {
        let literal_count = input.count(MAX_STREAM).ok_or(Fault::Field)?;
        let [literals, tokens, lit_lens, match_lens, symbols] = &mut self.streams;
        let bytes = input.rest();
        let position = &mut 0;
        let literals = literals.read_headerless(bytes, position, literal_count, SLACK)?;
        let tokens = tokens.read_headerless(bytes, position, count, 0)?;
        let escapes = |mask: u8| {
            tokens
                .symbols()
                .iter()
                .filter(|&&token| token & mask == mask)
                .count()
        };
        let lit_lens =
            lit_lens.read_headerless(bytes, position, escapes(LIT_LEN_ESCAPE as u8), GROUP)?;
        let match_lens =
            match_lens.read_headerless(bytes, position, escapes(!(LIT_LEN_ESCAPE as u8)), GROUP)?;
        let symbols = symbols.read_headerless(bytes, position, count, 0)?;
        let offsets = &mut self.offsets.scratch(count)[..count];
        let bits = read_offsets(
            cpu,
            symbols.symbols(),
            bytes,
            *position,
            &mut self.reps,
            offsets,
        )?;
        input.take(bits.div_ceil(8)).ok_or(Fault::StreamEnd)?;
        Ok(Streams {
            literals,
            tokens,
            lit_lens,
            match_lens,
            offset_symbols: Some(symbols),
            offsets,
            ..Streams::EMPTY
        })
    }
}
