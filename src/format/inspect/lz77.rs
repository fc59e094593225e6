//! The literals and matches of an LZ77 block of `.lzc`. This follows `codec::lz77::Decoder`, which
//! also has the last word on whether a block is sound.

use super::recorder::{Halt, Recorder, Walked};
use super::{Field, Kind, Purpose};
use crate::bits::{BitReader, ByteReader};
use crate::codec::Fault;
use crate::codec::huffman::{Layout, StreamDecoder};
use crate::codec::lz77::filter::{self, Filter};
use crate::codec::lz77::symbols::{
    EXCESS_ESCAPE, LENGTH_ESCAPE, LOW_BITS, MAX_OFFSET_SYMBOL, MAX_STREAM, MIN_MATCH, OffsetCode,
    RECENT, RUN_BITS, RUN_ESCAPE, Recent, STREAMS, chunk_flags,
};
use crate::format::Damage;
use crate::format::lzc::{Frame, MAX_BLOCK};
use crate::platform::Cpu;

/// A value, and the bits that it took.
type Priced<T> = (T, u32);
type Symbols = std::vec::IntoIter<Priced<u8>>;

#[derive(Default)]
pub struct Reader {
    streams: [StreamDecoder; STREAMS],
    recent: Recent,
    text: Vec<u8>,
    /// The offset of the bytes that literals are differences from; 0 while they are plain.
    column: usize,
}

/// A match, and the number of literals before it.
struct Step {
    run: usize,
    /// The price includes that of the run, with which the length shares its symbol.
    len: Priced<usize>,
    offset: Priced<u32>,
}

struct Chunk {
    literals: Symbols,
    steps: Vec<Step>,
    table_bits: usize,
}

impl Reader {
    pub fn walk(&mut self, payload: &[u8], frame: &Frame, recorder: &mut Recorder) -> Walked {
        let damage = |fault| Halt::from(Damage::from(fault).at(frame.offset));
        self.streams.iter_mut().for_each(StreamDecoder::reset);
        self.recent = Recent::default();
        self.text.clear();
        let (mut input, start) = (ByteReader::new(payload), recorder.bit_position());
        let stretches = filter::read_list(&mut input, frame.header.content_len).map_err(damage)?;
        for filter in Filter::ALL {
            let filtered = stretches.iter().filter(|stretch| stretch.filter == filter);
            if let bytes @ 1.. = filtered.map(|stretch| stretch.range.len() as u64).sum() {
                recorder.field(filter.name(), Field::Number(bytes));
            }
        }
        while let Some(flags) = input.byte() {
            self.column = 0;
            let mut chunk = self.read_chunk(flags, &mut input).map_err(damage)?;
            let matched: u64 = chunk.steps.iter().map(|step| step.len.0 as u64).sum();
            let room = frame.header.content_len - self.text.len();
            if !(1..=room as u64).contains(&(matched + chunk.literals.len() as u64)) {
                return Err(damage(Fault::Size));
            }
            recorder.charge(Purpose::Tables, chunk.table_bits as u64);
            for Step { run, len, offset } in chunk.steps {
                self.record_literals(chunk.literals.by_ref().take(run), recorder)?;
                let text = repeat(&mut self.text, offset.0 as usize, len.0).map_err(damage)?;
                let costs = [(Purpose::Lengths, len.1), (Purpose::Offsets, offset.1)];
                recorder.spread_token(Kind::Match { offset: offset.0 }, text, &costs)?;
                if flags & chunk_flags::DELTA_LITERALS != 0 {
                    self.column = offset.0 as usize;
                }
            }
            self.record_literals(chunk.literals, recorder)?;
            recorder.charge_up_to(Purpose::Framing, start + 8 * input.position() as u64);
        }
        Ok(())
    }

    fn record_literals(
        &mut self,
        mut literals: impl Iterator<Item = Priced<u8>>,
        recorder: &mut Recorder,
    ) -> Walked {
        literals.try_for_each(|(byte, bits)| {
            let above = self.text.get(self.text.len() - self.column);
            let byte = byte.wrapping_add(above.copied().unwrap_or(0));
            self.text.push(byte);
            recorder.spread_token(Kind::Literal, &[byte], &[(Purpose::Literals, bits)])
        })
    }

    fn read_chunk(&mut self, flags: u8, input: &mut ByteReader) -> Result<Chunk, Fault> {
        let mut table_bits = 0;
        let mut read = |stream: &mut StreamDecoder, input: &mut ByteReader, most| {
            let (count, symbols) = stream.read(Cpu::best(), input, most, 0)?;
            let symbols = symbols[..count].to_vec();
            if let Layout::Coded { table_bits: bits } = stream.layout() {
                table_bits += bits;
            }
            let price = |symbol| (symbol, stream.bits_of(symbol));
            Ok(Vec::from_iter(symbols.into_iter().map(price)).into_iter())
        };
        let [literals, tokens, runs, lengths, offsets] = &mut self.streams;
        let literals = read(literals, input, MAX_STREAM)?;
        let tokens = read(tokens, input, MAX_STREAM)?;
        let count = tokens.len();
        let mut runs = read(runs, input, count)?;
        let mut lengths = read(lengths, input, count)?;
        let mut overflow = ByteReader::new(input.counted_bytes().ok_or(Fault::Field)?);
        let offsets = match flags & !chunk_flags::DELTA_LITERALS {
            0 => coded_offsets(read(offsets, input, count)?, input, &mut self.recent)?,
            chunk_flags::PLAIN_OFFSETS => plain_offsets(count, input)?,
            _ => return Err(Fault::Field),
        };

        let mut steps = Vec::with_capacity(count);
        for ((token, token_bits), offset) in tokens.zip(offsets) {
            let run = usize::from(token) & RUN_ESCAPE;
            let len = usize::from(token >> RUN_BITS) + MIN_MATCH;
            let (run, run_bits) = extend(run, RUN_ESCAPE, &mut runs, &mut overflow)?;
            let (len, len_bits) = extend(len, LENGTH_ESCAPE, &mut lengths, &mut overflow)?;
            let len = (len, token_bits + run_bits + len_bits);
            steps.push(Step { run, len, offset });
        }
        Ok(Chunk {
            literals,
            steps,
            table_bits,
        })
    }
}

/// Adds to a token's `value` the excess that follows if it is the `escape`.
fn extend(
    value: usize,
    escape: usize,
    excesses: &mut Symbols,
    overflow: &mut ByteReader,
) -> Result<Priced<usize>, Fault> {
    if value < escape {
        return Ok((value, 0));
    }
    let (excess, bits) = excesses.next().ok_or(Fault::StreamEnd)?;
    let (mut value, before) = (value + usize::from(excess), overflow.position());
    if usize::from(excess) == EXCESS_ESCAPE {
        value += overflow.count(MAX_BLOCK).ok_or(Fault::Field)?;
    }
    Ok((value, bits + 8 * (overflow.position() - before) as u32))
}

fn coded_offsets(
    symbols: Symbols,
    input: &mut ByteReader,
    recent: &mut Recent,
) -> Result<Vec<Priced<u32>>, Fault> {
    let mut extra: BitReader = BitReader::new(input.rest());
    let decode = |(symbol, bits): Priced<u8>| {
        if symbol > MAX_OFFSET_SYMBOL {
            return Err(Fault::Offset);
        }
        let width = OffsetCode::width(symbol);
        let new = match u32::from(symbol) {
            ..RECENT => 0,
            _ => OffsetCode::base(symbol) + ((extra.read(width) as u32) << LOW_BITS),
        };
        Ok((recent.decode(symbol.into(), new), bits + width))
    };
    let offsets = symbols.map(decode).collect::<Result<_, _>>()?;
    let taken = input.take(extra.position().div_ceil(8));
    taken.map(|_| offsets).ok_or(Fault::StreamEnd)
}

fn plain_offsets(count: usize, input: &mut ByteReader) -> Result<Vec<Priced<u32>>, Fault> {
    let fields = input.take(2 * count).ok_or(Fault::StreamEnd)?;
    let decode = |&field| (u32::from(u16::from_le_bytes(field)) + 1, u16::BITS);
    Ok(fields.as_chunks().0.iter().map(decode).collect())
}

/// Appends a match to `text`, and returns it.
pub fn repeat(text: &mut Vec<u8>, offset: usize, len: usize) -> Result<&[u8], Fault> {
    let (start, end) = (text.len(), text.len() + len);
    if !(1..=start).contains(&offset) {
        return Err(Fault::Offset);
    }
    // Every copy but the last is a whole number of periods, so the source can double each time.
    let source = start - offset;
    while text.len() < end {
        text.extend_from_within(source..text.len().min(source + end - text.len()));
    }
    Ok(&text[start..])
}
