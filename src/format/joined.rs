//! Decodes a whole input, in which one format may follow another.

use super::detect::require_lzc;
use super::input::{Input, Stream};
use super::output::Output;
use super::trailing::{self, Concatenation, Next};
use super::{DecodeOptions, Format, IoAdapter, Result, Warning, lzc};
use std::io::{self, Read, Seek};

pub struct Ending {
    /// The first one. `None` if all the input was passed through.
    pub format: Option<Format>,
    /// Where the bytes that were used end.
    pub offset: u64,
    pub warning: Option<Warning>,
}

pub fn decode(input: &mut Stream, output: &mut Output, options: &DecodeOptions) -> Result<Ending> {
    /// Where the format changes more often than this, starting threads for each would cost more than decoding.
    const WORTH_THREADS: u64 = 1 << 20;
    let (mut formats, start) = (Concatenation::start(input, options)?, input.offset());
    let mut changes = 0u64;
    while let Next::Format(format) = formats.next {
        let reader = &format.description().reader;
        let are_short = input.offset() - start < changes.saturating_sub(4) * WORTH_THREADS;
        let threads = if are_short { 1 } else { options.threads };
        let threads =
            (options.memory).fit(threads, |threads| (reader.memory)(threads).total(threads))?;
        let mut decoder = (reader.open)(input, options)?;
        decoder.write_all(input, output, threads)?;
        output.lacks_checksum |= !decoder.has_checksum();
        if output.flow().is_break() {
            break;
        }
        formats.advance(format, input.offset(), decoder.warning(), input, options)?;
        changes += 1;
    }
    if let Next::Plain { zeros } = formats.next {
        pass_through(zeros, input, output)?;
    }
    Ok(Ending {
        format: formats.first,
        offset: match formats.next {
            Next::Ignored { offset } => offset,
            _ => input.offset(),
        },
        warning: formats.warning,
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
    options: &DecodeOptions,
    visit: impl FnMut(lzc::ListedBlock),
) -> Result<lzc::Totals> {
    input.allow_seeking();
    require_lzc(input)?;
    let options = DecodeOptions {
        references: options.references.clone(),
        memory: options.memory,
        ..DecodeOptions::default()
    };
    let mut totals = lzc::list_members(input, &options.references, visit)?;
    if let Next::Format(_) = trailing::after(Format::Lzc, input.offset(), input, &options)? {
        let (offset, mut nowhere) = (input.offset(), io::sink());
        let mut rest = Stream::watching(IoAdapter::new(&mut *input), offset);
        let mut output = Output::new(&mut nowhere);
        decode(&mut rest, &mut output, &options)?;
        totals.content_len += output.position();
    }
    totals.stored_len = input.offset();
    Ok(totals)
}
