//! Decodes a whole input, in which one format may follow another.

use super::detect::require_lzc;
use super::input::{Input, Stream};
use super::output::Output;
use super::trailing::{self, Following};
use super::{DecodeOptions, Format, Plain, Result, Warning, gzip, lzc, lzw, memory};
use std::io::{self, Read, Seek};

pub struct Ending {
    /// The first one. `None` if all the input was passed through.
    pub format: Option<Format>,
    /// Where the bytes that were used end.
    pub offset: u64,
    pub warning: Option<Warning>,
}

pub fn decode(input: &mut Stream, output: &mut Output, options: &DecodeOptions) -> Result<Ending> {
    /// Starting threads for each of many short stretches would cost more than decoding them.
    const WORTH_THREADS: u64 = 1 << 20;
    let (first, start) = (trailing::first_format(input, options)?, input.offset());
    let mut next = first.map_or(Following::Plain { zeros: 0 }, Following::Format);
    let (mut warning, mut changes) = (None, 0u64);
    while let Following::Format(format) = next {
        let are_short = input.offset() - start < changes.saturating_sub(4) * WORTH_THREADS;
        let threads = if are_short { 1 } else { options.threads };
        let need = |threads| memory::needs_to_decode(format, threads).total(threads);
        let threads = options.memory.fit(threads, need)?;
        let own = match format {
            Format::Lzc => lzc::decompress(input, output, threads, options).map(|()| None),
            Format::Gzip | Format::Zlib => gzip::decompress(input, output, format, threads),
            Format::Z | Format::LzwGif | Format::LzwTiff => {
                let source = lzw::CodeSource::open(input, format, options)?;
                lzw::decompress(input, output, source, threads)
            }
        }?;
        if output.flow().is_break() {
            next = Following::End;
            break;
        }
        (warning, changes) = (warning.or(own), changes + 1);
        next = trailing::after(format, input, options)?;
    }
    if let Following::Plain { zeros } = next {
        pass_through(zeros, input, output)?;
    }
    let (offset, warning) = match next {
        Following::Ignored { offset } => (offset, Some(Warning::TrailingBytes { offset })),
        _ => (input.offset(), warning),
    };
    Ok(Ending {
        format: first,
        offset,
        warning,
    })
}

fn pass_through(zeros: u64, input: &mut Stream, output: &mut Output) -> Result<()> {
    let mut flow = output.write_zeros(zeros)?;
    while flow.is_continue()
        && let bytes @ [_, ..] = input.peek(1)?
    {
        flow = output.write(bytes)?;
        input.consume(input.buffered().len());
    }
    Ok(())
}

/// Shows every block of a `.lzc` file to `visit`, and checks all the framing. Other payloads than those of
/// short members are passed over:
/// by seeking, or by reading where seeking fails, as on a pipe. If another format follows, all from
/// there on is decoded, and counts only in the sizes.
pub fn list(
    input: &mut Input<impl Read + Seek + Send>,
    visit: impl FnMut(lzc::ListedBlock),
) -> Result<lzc::Totals> {
    input.allow_seeking();
    require_lzc(input)?;
    let options = DecodeOptions::default();
    let mut totals = lzc::list_members(input, &options.references, visit)?;
    if let Following::Format(_) = trailing::after(Format::Lzc, input, &options)? {
        let (offset, mut nowhere) = (input.offset(), io::sink());
        let (mut rest, mut output) = (Plain::new(&mut *input), Output::new(&mut nowhere));
        decode(
            &mut Stream::watching(&mut rest, offset),
            &mut output,
            &options,
        )?;
        totals.content_len += output.position();
    }
    totals.stored_len = input.offset();
    Ok(totals)
}
