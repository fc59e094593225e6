//! gzip (RFC 1952).

mod header;
mod members;
mod pieces;

pub use header::skip_header;

use super::input::Stream;
use super::output::Output;
use super::parts::{self, Part};
use super::{EncodeOptions, Result, Warning};
use crate::codec::deflate::Encoder;
use crate::pipeline::{self, Spill, Supply};
use crate::platform::Cpu;
use crc32fast::Hasher;
use members::{Checker, Decoded, Members};
use std::io::Write;

pub const MAGIC: [u8; 2] = [0x1F, 0x8B];

/// Parts do not refer to each other, so that they can also be decoded side by side. At this size
/// that costs about 0.1%.
const PART_SIZE: usize = 2 << 20;

/// Writes one member, with no name and no time.
pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<()> {
    let new_encoder = || {
        let mut encoder = Encoder::new(Cpu::best(), options.level);
        move |part: &mut Part<Hasher>| {
            part.note.reset();
            part.note.update(&part.content);
            if part.position == 0 {
                part.packed.extend_from_slice(&header::PLAIN);
            }
            encoder.encode(&part.content, part.last, &mut part.packed);
            Ok(())
        }
    };
    let mut crc = Hasher::new();
    parts::compress(input, PART_SIZE, options.threads, new_encoder, |part| {
        crc.combine(&part.note);
        if part.last {
            let size = part.position + part.content.len() as u64;
            part.packed
                .extend_from_slice(&crc.clone().finalize().to_le_bytes());
            part.packed.extend_from_slice(&(size as u32).to_le_bytes());
        }
        output.write_all(&part.packed)
    })
}

pub(super) fn decompress(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
) -> Result<Option<Warning>> {
    let (mut members, mut checker) = (Members::new(), Checker::default());
    if threads <= 1 {
        inflate_in_order(input, output, 1, &mut members, &mut checker)?;
    } else {
        pieces::decompress(input, output, threads, &mut members, &mut checker)?;
        if output.flow().is_continue() {
            input.with_reading_ahead(|input| {
                inflate_in_order(input, output, 2, &mut members, &mut checker)
            })?;
        }
    }
    Ok(members.warning.filter(|_| output.flow().is_continue()))
}

/// Inflating is the source, so that checksums and writing run beside it.
fn inflate_in_order(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
    members: &mut Members,
    checker: &mut Checker,
) -> Result<()> {
    /// Small enough to be still in the cache for its checksum.
    const CONTENT: usize = 256 << 10;
    let mut error = None;
    pipeline::run(
        threads,
        |decoded: &mut Decoded| {
            error.take().map_or(Ok(()), Err)?;
            let filled = members.fill(input, decoded, CONTENT);
            Ok(Supply::filled(filled.unwrap_or_else(|fault| {
                error = Some(fault);
                false
            })))
        },
        || {
            |decoded: &mut Decoded, _: Spill<_>| {
                decoded.hash();
                Ok(())
            }
        },
        |decoded| checker.write(decoded, output),
    )
}
