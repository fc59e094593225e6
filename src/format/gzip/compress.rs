//! Writes gzip and zlib on all threads, as pigz does with independent blocks.

use super::Stamp;
use super::wrapper::{self, Checksum, Wrapper};
use crate::codec::deflate::Encoder;
use crate::format::input::Stream;
use crate::format::memory::{MIB, Needs};
use crate::format::output::Output;
use crate::format::parts::{self, Part};
use crate::format::{Chunking, EncodeOptions, References, Result};
use crate::platform::Cpu;
use std::io::Write;

/// Parts do not refer to each other, so that they can also be decoded side by side. At this size
/// that costs about 0.1%.
pub const PART_SIZE: usize = 2 << 20;
/// An insertion changes the rest of its part. At this size that is under 1% of 100 MB, and costs about
/// as much in size.
const RSYNCABLE_PART_SIZE: usize = 544 << 10;

/// A worker's tables in MiB, at each level.
const TABLES: [u64; 10] = [1, 3, 3, 3, 3, 3, 3, 5, 10, 10];

pub fn needs_to_encode(options: &EncodeOptions, _: &References) -> Needs {
    parts::needs(
        chunking(options),
        options,
        TABLES[usize::from(options.level.min(9))] * MIB,
        1,
    )
}

fn chunking(options: &EncodeOptions) -> Chunking {
    let usual = if options.rsyncable {
        RSYNCABLE_PART_SIZE
    } else {
        PART_SIZE
    };
    Chunking::new(usual, options.rsyncable)
}

/// Writes one member. Every part ends on a byte, so a pause needs nothing more.
pub fn compress(
    wrapper: Wrapper,
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
    stamp: &Stamp,
) -> Result<()> {
    let header = match wrapper {
        Wrapper::Gzip => stamp.header()?,
        Wrapper::Zlib => wrapper::zlib_header(options.level).into(),
    };
    let new_encoder = || {
        let (mut encoder, header) = (Encoder::new(Cpu::best(), options.level), &header);
        move |part: &mut Part<Checksum>| {
            part.note = wrapper.sum(&part.content);
            if part.position == 0 {
                part.packed.extend_from_slice(header);
            }
            encoder.encode(&part.content, part.is_last(), &mut part.packed);
            Ok(())
        }
    };
    let mut sum = Checksum::default();
    parts::compress(
        input,
        output,
        chunking(options),
        options,
        |_| Ok(()),
        new_encoder,
        |part, output| {
            sum = wrapper.join(sum, part.note);
            if part.is_last() {
                part.packed.extend_from_slice(&wrapper.trailer(sum));
            }
            output.write_all(&part.packed)
        },
    )?;
    output.gzip_crc = (wrapper == Wrapper::Gzip).then_some(sum.check);
    Ok(())
}
