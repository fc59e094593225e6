//! Writes `.Z` and raw LZW on all threads: each part starts with an empty dictionary, and they are joined bit to bit.

use super::header::{BLOCK_MODE, MAGIC};
use crate::bits::{BitReader, BitWriter, LSB_FIRST, MSB_FIRST};
use crate::codec::SLACK;
use crate::codec::lzw::{Dialect, Effort, Encoder, Expander, Stop, Unpacker};
use crate::format::memory::{MIB, Needs};
use crate::format::output::Output;
use crate::format::parts::{self, Encoding, Part, PartEncoder};
use crate::format::{Chunking, EncodeOptions, Error, Format, References, Result};
use crate::platform::{Buffer, Cpu};
use std::io::{self, Write};
use std::sync::Arc;

const PART_SIZE: usize = 4 << 20;

pub fn needs_to_encode(options: &EncodeOptions, _: &References) -> Needs {
    parts::needs(chunking(options), options, 12 * MIB, 2)
}

fn chunking(options: &EncodeOptions) -> Chunking {
    Chunking::new(PART_SIZE, options.rsyncable)
}

/// A part ends with a clear code, which at a pause pushes out the code before it.
pub fn encoding(options: &EncodeOptions) -> Encoding {
    let dialect = match options.format {
        Format::LzwGif => Dialect::gif(options.min_code_size),
        Format::LzwTiff => Dialect::tiff(options.early_change),
        _ => Dialect::unix(options.max_bits, true),
    };
    let header = [MAGIC[0], MAGIC[1], BLOCK_MODE | options.max_bits as u8];
    let has_header = !options.format.is_raw();
    let (level, mut joiner) = (options.level, Joiner::default());
    Encoding {
        chunking: chunking(options),
        prepare: Arc::new(|_| Ok(())),
        new_encoder: Arc::new(move || {
            Box::new(Worker {
                dialect,
                encoder: Encoder::new(Cpu::best(), dialect, Effort::of_level(level)),
                expander: None,
            })
        }),
        join: Box::new(move |part, output| {
            if part.position == 0 {
                joiner.carried_bits = 0;
                if has_header {
                    output.write_all(&header)?;
                }
            }
            match dialect.msb_first {
                true => joiner.write::<MSB_FIRST>(part, output),
                false => joiner.write::<LSB_FIRST>(part, output),
            }
        }),
    }
}

struct Worker {
    dialect: Dialect,
    encoder: Encoder,
    /// For verifying.
    expander: Option<Expander>,
}

impl PartEncoder for Worker {
    fn encode(&mut self, part: &mut Part) -> Result<()> {
        require_roots(self.dialect, part)?;
        let (is_first, is_last) = (part.position == 0, part.is_last());
        part.note.bits = self
            .encoder
            .encode(&part.content, is_first, is_last, &mut part.packed);
        Ok(())
    }

    fn verify(&mut self, part: &Part) -> Result<bool> {
        let (cpu, dialect) = (Cpu::best(), self.dialect);
        let expander = self
            .expander
            .get_or_insert_with(|| Expander::new(cpu, dialect));
        let (mut unpacker, mut bit, mut codes) = (Unpacker::new(cpu, dialect), 0, Vec::new());
        // No phrase is longer than the dictionary is large.
        let (mut room, mut expected) = (vec![0; 2 * dialect.capacity + SLACK], &part.content[..]);
        loop {
            if unpacker.count() == 0 {
                expander.restart();
            }
            codes.clear();
            let stop = unpacker.unpack(&part.packed, &mut bit, &mut codes, dialect.growth());
            let mut rest = &codes[..];
            while !rest.is_empty() {
                let mut len = 0;
                rest = &rest[expander.expand(rest, &mut room, &mut len)..];
                let Some(after) = expected.strip_prefix(&room[..len]) else {
                    return Ok(false);
                };
                expected = after;
            }
            let is_complete =
                expected.is_empty() && (bit..=bit + unpacker.padding()).contains(&part.note.bits);
            match stop {
                Stop::Clear if is_complete && !part.is_last() => return Ok(true),
                Stop::Clear | Stop::Enough => {}
                Stop::End => return Ok(is_complete && part.is_last()),
                Stop::NeedsInput => return Ok(is_complete && part.is_last() && !dialect.has_end),
                Stop::Impossible(_) => return Ok(false),
            }
        }
    }
}

fn require_roots(dialect: Dialect, part: &Part) -> Result<()> {
    let is_too_large = |&value: &u8| usize::from(value) >= dialect.roots;
    if dialect.roots < 256
        && let Some(index) = part.content.iter().position(is_too_large)
    {
        return Err(Error::Symbol {
            offset: part.position + index as u64,
            value: part.content[index],
            bits: dialect.roots.ilog2(),
        });
    }
    Ok(())
}

/// Joins parts bit to bit. Those of `.Z` end on a byte, and pass straight through.
#[derive(Default)]
struct Joiner {
    /// Starts with the byte that is not full yet.
    joined: Buffer,
    carried_bits: usize,
}

impl Joiner {
    fn write<const ORDER: bool>(&mut self, part: &Part, output: &mut Output) -> io::Result<()> {
        if self.carried_bits == 0 && (part.is_last() || part.note.bits.is_multiple_of(8)) {
            return output.write_all(&part.packed);
        }
        self.joined.set_len(self.carried_bits.min(1));
        self.joined.reserve(part.packed.len() + 16);
        let joined = self.joined.with_spare();
        let mut writer = BitWriter::<ORDER>::resume(joined, self.carried_bits);
        let mut reader = BitReader::<ORDER>::new(&part.packed);
        while reader.position() < part.note.bits {
            let width = (part.note.bits - reader.position()).min(48) as u32;
            writer.write(reader.read(width), width);
        }
        let bits = writer.position();
        let len = match part.is_last() {
            true => bits.div_ceil(8),
            false => bits / 8,
        };
        output.write_all(&joined[..len])?;
        joined[0] = joined[bits / 8];
        self.carried_bits = bits % 8;
        Ok(())
    }
}
