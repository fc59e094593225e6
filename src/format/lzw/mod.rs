//! `.Z`, and the raw LZW streams of GIF and TIFF.

mod codes;
mod decode;
mod variants;

pub use super::detect::Z_MAGIC as MAGIC;
pub use codes::CodeSource;
pub(super) use decode::decompress;
pub(super) use variants::looks_like_file;

use super::input::{Input, Stream};
use super::output::Output;
use super::parts::{self, Part};
use super::{Chunking, Damage, EncodeOptions, Error, Format, Result};
use crate::bits::{BitReader, BitWriter, LSB_FIRST, MSB_FIRST};
use crate::codec::lzw::{Dialect, Effort, Encoder};
use crate::platform::{Buffer, Cpu};
use std::io::{self, Read, Write};

const BLOCK_MODE: u8 = 0x80;
const RESERVED_FLAGS: u8 = 0x60;
const WIDTH_MASK: u8 = 0x1F;

/// Every part starts with an empty dictionary.
const PART_SIZE: usize = 4 << 20;

pub(super) fn chunking(options: &EncodeOptions) -> Chunking {
    Chunking::new(PART_SIZE, options.rsyncable)
}

/// A part ends with a clear code, which at a pause pushes out the code before it.
pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<()> {
    let dialect = match options.format {
        Format::LzwGif => Dialect::gif(options.min_code_size),
        Format::LzwTiff => Dialect::tiff(options.early_change),
        _ => {
            let header = [MAGIC[0], MAGIC[1], BLOCK_MODE | options.max_bits as u8];
            output.write_all(&header).map_err(Error::Write)?;
            Dialect::unix(options.max_bits, true)
        }
    };
    let new_encoder = || {
        let mut encoder = Encoder::new(Cpu::best(), dialect, Effort::of_level(options.level));
        move |part: &mut Part<usize>| {
            require_roots(dialect, part)?;
            part.packed.clear();
            part.note = encoder.encode(
                &part.content,
                part.position == 0,
                part.is_last(),
                &mut part.packed,
            );
            Ok(())
        }
    };
    let mut joiner = Joiner::default();
    parts::compress(
        input,
        output,
        chunking(options),
        options,
        |_| Ok(()),
        new_encoder,
        |part, output| match dialect.msb_first {
            true => joiner.write::<MSB_FIRST>(part, output),
            false => joiner.write::<LSB_FIRST>(part, output),
        },
    )
}

fn require_roots(dialect: Dialect, part: &Part<usize>) -> Result<()> {
    if dialect.roots < 256
        && let Some(index) = part
            .content
            .iter()
            .position(|&value| usize::from(value) >= dialect.roots)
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
    fn write<const ORDER: bool>(
        &mut self,
        part: &Part<usize>,
        output: &mut Output,
    ) -> io::Result<()> {
        if self.carried_bits == 0 && (part.is_last() || part.note.is_multiple_of(8)) {
            return output.write_all(&part.packed);
        }
        self.joined.set_len(self.carried_bits.min(1));
        self.joined.reserve(part.packed.len() + 16);
        let joined = self.joined.with_spare();
        let mut writer = BitWriter::<ORDER>::resume(joined, self.carried_bits);
        let mut reader = BitReader::<ORDER>::new(&part.packed);
        while reader.position() < part.note {
            let width = (part.note - reader.position()).min(48) as u32;
            writer.write(reader.read(width), width);
        }
        let bits = writer.position();
        output.write_all(
            &joined[..if part.is_last() {
                bits.div_ceil(8)
            } else {
                bits / 8
            }],
        )?;
        joined[0] = joined[bits / 8];
        self.carried_bits = bits % 8;
        Ok(())
    }
}

/// Reads the header of `.Z`, whose magic the caller has seen.
fn read_header(input: &mut Input<impl Read>) -> Result<Dialect> {
    let [_, _, flags] = input.take()?;
    let max_bits = u32::from(flags & WIDTH_MASK);
    if flags & RESERVED_FLAGS != 0 {
        return Err(Damage::Other("the .Z header has unknown flags").at(input.offset() - 1));
    }
    if !(9..=16).contains(&max_bits) {
        return Err(
            Damage::Other("the .Z header's code width is not from 9 to 16 bits")
                .at(input.offset() - 1),
        );
    }
    Ok(Dialect::unix(max_bits, flags & BLOCK_MODE != 0))
}
