//! Recovery in any format: all that can be saved of a damaged file.

use super::description::ReadSeek;
use super::input::{Input, Stream};
use super::lzc::{self, Lost};
use super::output::Output;
use super::{
    DecodeOptions, Detected, Error, Format, IoAdapter, Result, SparseWrite, Summary, detect, joined,
};
use std::io::{Read, SeekFrom};

#[derive(Debug)]
pub struct Salvage {
    pub summary: Summary,
    /// Empty if the content is whole.
    pub lost: Vec<Lost>,
    /// The first damage in a format other than `.lzc`. What came before it in its member was kept,
    /// though no checksum vouches for it.
    pub fault: Option<Error>,
}

/// Writes what can be saved of `reader`, from its present position on, and flushes `writer`. Damage is
/// part of the result, not an error. The input is read twice, so a pipe must be copied to a file first.
///
/// Of `.lzc` every intact block is saved; of gzip every intact member, and the start of a damaged one;
/// of the other formats what lies before the fault.
pub fn salvage(
    mut reader: impl ReadSeek,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
) -> Result<Salvage> {
    let reader: &mut dyn ReadSeek = &mut reader;
    options.validate()?;
    let start = reader.stream_position().map_err(Error::Read)?;
    let detected = detect(Input::new(&mut *reader).peek_sparingly(Detected::BYTES)?);
    if let Some(raw) = options.raw_format() {
        return salvage_spans(reader, start, raw, writer, options);
    }
    if detected == Detected::Ours(Format::Lzc) && is_sound_mixture(reader, start, options)? {
        return salvage_spans(reader, start, Format::Lzc, writer, options);
    }
    reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    // Damage can turn the magic of `.lzc` into that of another format, so blocks are searched for in any case.
    let format = match lzc::recover(&mut *reader, writer, options) {
        Err(Error::WrongFormat { .. } | Error::Unrecognized) => match detected {
            Detected::Ours(other) => other,
            _ => find_format(reader, start)?,
        },
        recovered => return recovered,
    };
    salvage_spans(reader, start, format, writer, options)
}

/// For input whose magic is damaged: the first format of which it holds an intact member.
fn find_format(reader: &mut dyn ReadSeek, start: u64) -> Result<Format> {
    for format in Format::all() {
        if next_intact_member(format, reader, start)?.is_some() {
            return Ok(format);
        }
    }
    Err(Error::Unrecognized)
}

fn next_intact_member(
    format: Format,
    reader: &mut dyn ReadSeek,
    start: u64,
) -> Result<Option<u64>> {
    (format.description().reader.resynchronize).map_or(Ok(None), |search| search(reader, start))
}

/// Whether another format follows `.lzc` and all of it decodes. A search for blocks would count that
/// format as lost.
fn is_sound_mixture(
    reader: &mut dyn ReadSeek,
    start: u64,
    options: &DecodeOptions,
) -> Result<bool> {
    reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    let mut input = Input::seekable(&mut *reader, start);
    if lzc::list_members(&mut input, &options.references, |_| ()).is_err()
        || !matches!(options.formats.detect_next(&mut input)?, Detected::Ours(_))
    {
        return Ok(false);
    }
    reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    let options = DecodeOptions {
        pass_through: false,
        ..options.clone()
    };
    Ok(super::decompress(reader, std::io::sink(), &options).is_ok())
}

/// Decodes up to each fault. A span ends where the next begins, so that a member which was cut does
/// not take that one's bytes for its own.
fn salvage_spans(
    reader: &mut dyn ReadSeek,
    start: u64,
    format: Format,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
) -> Result<Salvage> {
    let options = &DecodeOptions {
        pass_through: false,
        strict: false,
        ..options.clone()
    };
    let mut output = Output::for_content(writer, options);
    let (mut lost, mut fault, mut warning) = (Vec::new(), None, None);
    let mut next = Some(start);
    while let Some(offset) = next.filter(|_| output.flow().is_continue()) {
        next = next_intact_member(format, reader, offset)?;
        reader.seek(SeekFrom::Start(offset)).map_err(Error::Read)?;
        let mut span = IoAdapter::new((&mut *reader).take(next.unwrap_or(u64::MAX) - offset));
        let mut input = Stream::watching(&mut span, offset - start);
        let is_whole = match joined::decode(&mut input, &mut output, options) {
            Ok(ending) if next.is_none() => {
                warning = ending.warning;
                true
            }
            // What lies between two members may be the remains of another.
            Ok(_) | Err(Error::Unrecognized) => false,
            Err(error) if error.damage_offset().is_some() => {
                fault.get_or_insert(error);
                false
            }
            Err(error) => return Err(error),
        };
        if !is_whole && output.flow().is_continue() {
            lost.push(Lost {
                start: output.position().max(output.range().start),
                len: None,
            });
        }
    }
    lost.dedup();
    if !lost.is_empty() {
        // The range may have started in what is lost.
        output.skip_to(output.position().max(output.range().start));
    }
    let read = reader.stream_position().map_err(Error::Read)? - start;
    let summary = output.finish(Some(format), read, warning)?;
    Ok(Salvage {
        summary,
        lost,
        fault,
    })
}
