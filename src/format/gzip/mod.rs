//! gzip (RFC 1952), and zlib (RFC 1950), which differs from it only in its [`wrapper`].

mod checker;
mod header;
mod members;
mod pieces;
mod search;
mod wrapper;

pub use super::detect::GZIP_MAGIC as MAGIC;
pub(super) use checker::missing_bgzf_end;
pub use header::Stamp;
pub(super) use header::stated_bgzf_size;
pub(super) use search::{looks_like_member, next_after_damage};
pub(super) use wrapper::{Checksum, Wrapper};

use super::input::Stream;
use super::output::Output;
use super::parts::{self, Part};
use super::{Chunking, EncodeOptions, Format, Result, Warning};
use crate::codec::deflate::Encoder;
use crate::pipeline::{self, Spill, Supply};
use crate::platform::Cpu;
use checker::{Checker, Decoded};
use members::Members;
use std::io::Write;

/// Parts do not refer to each other, so that they can also be decoded side by side. At this size
/// that costs about 0.1%.
const PART_SIZE: usize = 2 << 20;
/// An insertion changes the rest of its part. At this size that is under 1% of 100 MB, and costs about
/// as much in size.
const RSYNCABLE_PART_SIZE: usize = 544 << 10;

pub(super) fn chunking(options: &EncodeOptions) -> Chunking {
    let usual = if options.rsyncable {
        RSYNCABLE_PART_SIZE
    } else {
        PART_SIZE
    };
    Chunking::new(usual, options.rsyncable)
}

/// Writes one member. Every part ends on a byte, so a pause needs nothing more.
pub(super) fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
    stamp: &Stamp,
) -> Result<()> {
    let wrapper = Wrapper::of(options.format);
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

/// Decodes members, up to the first byte that starts none.
pub(super) fn decompress(
    input: &mut Stream,
    output: &mut Output,
    format: Format,
    threads: usize,
) -> Result<Option<Warning>> {
    let wrapper = Wrapper::of(format);
    let (mut members, mut checker) = (Members::new(wrapper), Checker::new(wrapper));
    if threads <= 1 {
        inflate_in_order(input, output, 1, &mut members, &mut checker)?;
    } else {
        inflate_side_by_side(input, output, threads, &mut members, &mut checker)?;
    }
    output.gzip_crc = checker
        .passed
        .filter(|_| wrapper == Wrapper::Gzip)
        .map(|(sum, _)| sum.check);
    Ok(checker.warning())
}

fn inflate_side_by_side(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
    members: &mut Members,
    checker: &mut Checker,
) -> Result<()> {
    /// The input that is inflated in order after a pause, before pieces are tried again.
    const AFTER_PAUSE: u64 = 1 << 20;
    let mut may_resume = pieces::decompress(input, output, threads, members, checker)?;
    while may_resume && output.flow().is_continue() {
        members.until = input.offset() + AFTER_PAUSE;
        inflate_in_order(input, output, 2, members, checker)?;
        if input.offset() < std::mem::replace(&mut members.until, u64::MAX)
            || output.flow().is_break()
        {
            return Ok(());
        }
        may_resume = pieces::decompress(input, output, threads, members, checker)?;
    }
    if output.flow().is_break() {
        return Ok(());
    }
    input.with_reading_ahead(|input| {
        inflate_in_order(input, output, 2, members, checker).map(|()| output.flow())
    })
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
    let (wrapper, mut error) = (members.wrapper, None);
    pipeline::run_with(
        input.cancellation(),
        threads,
        |decoded: &mut Decoded| {
            error.take().map_or(Ok(()), Err)?;
            Ok(match members.fill(input, decoded, CONTENT) {
                Ok(true) => Supply::Last,
                Ok(false) => Supply::of_size(decoded.content.len()),
                Err(fault) => {
                    error = Some(fault);
                    Supply::Little
                }
            })
        },
        || {
            move |decoded: &mut Decoded, _: Spill<_>| {
                decoded.hash(wrapper);
                Ok(())
            }
        },
        |decoded| checker.write(decoded, output),
    )
}
