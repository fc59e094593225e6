//! Takes a compressed stream apart into sections and tokens, and accounts for every bit of it.

mod gaps;
pub(super) mod gzip;
mod inflate;
mod long_matches;
mod lz77;
mod lz78;
pub(super) mod lzc;
pub(super) mod lzw;
mod model;
mod recorder;
mod row_groups;

pub use model::{
    Bits, Column, Counts, Field, Inspection, Kind, Part, Purpose, RowGroup, Section, Template,
    Token,
};

use super::input::Stream;
use super::trailing::{Concatenation, Next};
use super::{DecodeOptions, Error, Format, Formats, IoAdapter, Result, Warning};
use crate::pipeline::Flow;
use recorder::{Interruption, Recorder, Walked};
use std::io::{self, Read};

/// Walks the members of one format.
pub(super) type Walk = fn(&mut Stream, &DecodeOptions, &mut Recorder) -> Walked<Option<Warning>>;

/// Is shown what a stream holds, in the order of the file.
pub trait Observer {
    /// Called first, and only for input in a known format.
    fn format(&mut self, _format: Format) -> io::Result<()> {
        Ok(())
    }

    /// Called when a section is over, and so after its tokens.
    fn section(&mut self, _section: &Section) -> io::Result<()> {
        Ok(())
    }

    /// Breaking ends the walk; the totals then reach only as far as this token.
    fn token(&mut self, _token: &Token) -> io::Result<Flow> {
        Ok(Flow::Continue(()))
    }
}

/// For the totals alone.
impl Observer for () {}

/// Walks all of `reader` in bounded memory. Damage is part of the result: the errors are an unknown
/// format, a failure to read, and the observer's own as [`Error::Write`].
///
/// Of the options, only the references and those that describe a raw stream count.
pub fn inspect(
    reader: impl Read + Send,
    options: &DecodeOptions,
    observer: &mut dyn Observer,
) -> Result<Inspection> {
    options.validate()?;
    let options = &DecodeOptions {
        pass_through: false,
        strict: false,
        formats: Formats::Writable,
        ..options.clone()
    };
    let input = &mut Stream::watching(IoAdapter::new(reader), 0);
    let formats = Concatenation::start(input, options)?;
    let format = formats.first.ok_or(Error::Unrecognized)?;
    observer.format(format).map_err(Error::Write)?;
    let mut recorder = Recorder::new(format, observer);
    let fault = match walk(input, formats, options, &mut recorder) {
        Ok(()) => None,
        Err(Interruption::Enough) => return Ok(recorder.abandon()),
        Err(Interruption::Error(error @ (Error::Read(_) | Error::Write(_)))) => return Err(error),
        Err(Interruption::Error(fault)) => Some(fault),
    };
    input.skip_rest()?;
    recorder.finish(input.offset(), fault)
}

/// Walks one format after another.
fn walk(
    input: &mut Stream,
    mut formats: Concatenation,
    options: &DecodeOptions,
    recorder: &mut Recorder,
) -> Walked {
    while let Next::Format(format) = formats.next {
        let walk = (format.description().reader.inspect).ok_or(Error::Unrecognized)?;
        let warning = walk(input, options, recorder)?;
        formats.advance(format, input.offset(), warning, input, options)?;
    }
    recorder.warn(formats.warning);
    Ok(())
}

/// The byte of the input at which `error` lies.
pub fn fault_offset(error: &Error) -> Option<u64> {
    match *error {
        Error::Newer { offset, .. } => Some(offset),
        _ => error.damage_offset(),
    }
}
