//! Gets back every intact block of a damaged file, each at its true position.
//!
//! One pass finds what is intact, whatever its order; [`layout`] works out where it belongs; a second
//! pass decodes it.

mod layout;
mod member;
mod scan;

use super::index::end_before_padding;
use super::reader::{Job, decode_blocks};
use super::{Decoder, Role};
use crate::codec::stages::gaps;
use crate::format::input::Input;
use crate::format::output::Output;
use crate::format::{DecodeOptions, Detected, Error, Format, Result, Salvage, SparseWrite, detect};
use crate::pipeline::Flow;
use layout::LayoutBuilder;
use scan::Scanner;
use std::io::{Read, Seek, SeekFrom};

/// A header can claim any position. Unless the caller sets its own limit, the zeros written are at most
/// this many, plus [`ZEROS_PER_BYTE`] for each byte of input.
const FREE_ZEROS: u64 = 16 << 30;
const ZEROS_PER_BYTE: u64 = 1024;

/// Content that could not be recovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lost {
    /// Its position in the output.
    pub start: u64,
    /// The zeros that stand for it. `None` if the file no longer tells how much, if anything, is missing
    /// here; nothing is written then, so what follows may belong further on.
    pub len: Option<u64>,
}

/// Writes what can be saved of `reader`, from its present position on.
pub fn recover(
    mut reader: impl Read + Seek + Send,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
) -> Result<Salvage> {
    let start = reader.stream_position().map_err(Error::Read)?;
    let mut input = Input::at(&mut reader, start);
    let detected = detect(input.peek(Detected::BYTES)?);
    let (mut scanner, mut builder) = (Scanner::new(&options.references), LayoutBuilder::new(start));
    scanner.scan(&mut input, |fragment| builder.add(fragment))?;
    let (size, found) = (input.offset(), scanner.found.clone());
    drop(input);
    match (detected, &found) {
        (Detected::Ours(Format::Lzc), _) | (Detected::Unknown, Some(_)) => {}
        // Another format may hold a `.lzc` file as it is. Only blocks just after a lost magic are ours.
        (_, Some(found)) if found.start <= start + super::MEMBER_HEADER.len() as u64 => {}
        (other, _) => return Err(other.into()),
    }
    scanner.check_readable()?;
    let is_cut = found.map_or(Ok(false), |found| member_begins_at(&mut reader, found.end))?;
    let layout = builder.finish(end_before_padding(&mut reader, start)?, size, is_cut);
    let read = size - start;
    if options.max_output.is_none() && options.range.is_none() {
        layout.limit_zeros(FREE_ZEROS.saturating_add(ZEROS_PER_BYTE.saturating_mul(read)))?;
    }

    let mut filler = GapFiller {
        output: Output::for_content(writer, options),
        lost: Vec::new(),
    };
    let mut decoder = Decoder::indexed(layout.index);
    decoder.trust_sizes_before(u64::MAX);
    decoder.seek(filler.output.range());
    reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    let input = &mut Input::seekable(&mut reader, start);
    let mut sink = |job: &mut Job| match job.error.take() {
        Some(error) if error.damage_offset().is_none() => Err(error),
        Some(_) if job.block.lost.is_empty() => Ok(Flow::Continue(())),
        _ if job.block.role != Role::Content => Ok(Flow::Continue(())),
        _ => filler.write(job),
    };
    decode_blocks(&mut decoder, input, options.threads, options, &mut sink)?;
    filler.fill_to(layout.content_len)?;

    let GapFiller { output, mut lost } = filler;
    let wanted = output.range();
    let open_ends = layout.open_ends.iter().filter(|end| wanted.contains(end));
    lost.extend(open_ends.map(|&start| Lost { start, len: None }));
    lost.sort_by_key(|lost| (lost.start, lost.len));
    Ok(Salvage {
        summary: output.finish(Some(Format::Lzc), read, None)?,
        lost,
        fault: None,
    })
}

/// Whether a member begins at `end`, after the last fragment. A cut can leave too little of it to be found.
fn member_begins_at(reader: &mut (impl Read + Seek), end: u64) -> Result<bool> {
    reader.seek(SeekFrom::Start(end)).map_err(Error::Read)?;
    let mut input = Input::at(reader, end);
    Ok(matches!(
        detect(input.peek_sparingly(Detected::BYTES)?),
        Detected::Ours(Format::Lzc) | Detected::Cut(1..)
    ))
}

struct GapFiller<'a> {
    output: Output<'a>,
    lost: Vec<Lost>,
}

impl GapFiller<'_> {
    fn write(&mut self, job: &Job) -> Result<Flow> {
        let block = &job.block;
        let (position, len) = (block.frame.position, block.frame.header.content_len);
        if job.is_zeros {
            self.fill_to(position)?;
            return self.output.write_zeros(len as u64);
        }
        for saved in gaps(block.lost.iter().cloned(), len).filter(|saved| !saved.is_empty()) {
            self.fill_to(position + saved.start as u64)?;
            if self.output.flow().is_break() || self.output.write(&block.content[saved])?.is_break()
            {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }

    /// Writes zeros up to `position`, and notes the loss.
    fn fill_to(&mut self, position: u64) -> Result<()> {
        let wanted = self.output.range();
        self.output
            .skip_to(self.output.position().max(position.min(wanted.start)));
        let (start, end) = (self.output.position(), position.min(wanted.end));
        if start < end {
            self.lost.push(Lost {
                start,
                len: Some(end - start),
            });
            let _ = self.output.write_zeros(end - start)?;
        }
        Ok(())
    }
}
