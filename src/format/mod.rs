//! The file formats, read and written as streams on all threads.

mod detect;
mod error;
pub mod gzip;
pub mod input;
pub mod inspect;
pub mod lzc;
pub mod lzw;
mod options;
mod output;
mod parts;

pub use detect::{Detected, detect};
pub use error::{Damage, Error, Result};
pub use options::{Algorithm, DecodeOptions, EncodeOptions, Format, default_threads};

use crate::codec::lzw::Dialect;
use input::Input;
use output::Output;
use std::io::{Read, Seek, Write};

/// What a finished job did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    /// `None` if the input was passed through.
    pub format: Option<Format>,
    pub read: u64,
    pub written: u64,
    pub warning: Option<Warning>,
}

/// Something odd about input whose content was all decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    #[error("ignored what follows the compressed data, from byte {offset}")]
    TrailingBytes { offset: u64 },
    #[error(
        "the bits after the last code, in byte {offset}, are not zeros: the file may be cut short"
    )]
    TrailingBits { offset: u64 },
}

/// Compresses all of `reader` into `writer`, and flushes it.
pub fn compress(
    mut reader: impl Read + Send,
    mut writer: impl Write + Send,
    options: &EncodeOptions,
) -> Result<Summary> {
    options.validate()?;
    let (mut input, mut output) = (Input::new(&mut reader as _), Output::new(&mut writer));
    match options.format {
        Format::Lzc => lzc::compress(&mut input, &mut output, options),
        Format::Gzip => gzip::compress(&mut input, &mut output, options),
        Format::Z => lzw::compress_unix(&mut input, &mut output, options),
        Format::LzwGif => lzw::compress(
            &mut input,
            &mut output,
            Dialect::gif(options.min_code_size),
            options,
        ),
        Format::LzwTiff => lzw::compress(&mut input, &mut output, Dialect::TIFF, options),
    }?;
    output.finish(Some(options.format), input.offset(), None)
}

/// Decompresses `reader` into `writer`, and flushes it. After an error, what was written is a prefix
/// of the content as far as the format's checks can tell.
pub fn decompress(
    mut reader: impl Read + Send,
    mut writer: impl Write + Send,
    options: &DecodeOptions,
) -> Result<Summary> {
    options.validate()?;
    let (mut input, mut output) = (
        Input::new(&mut reader as _),
        Output::for_content(&mut writer, options),
    );
    let format = options.choose_format(&mut input)?;
    let (input_ref, output_ref, threads) = (&mut input, &mut output, options.threads);
    let warning = match format {
        Some(Format::Lzc) => lzc::decompress(input_ref, output_ref, threads).map(|()| None),
        Some(Format::Gzip) => gzip::decompress(input_ref, output_ref, threads),
        Some(format) => {
            let dialect = lzw::read_dialect(input_ref, format, options.min_code_size)?;
            lzw::decompress(input_ref, output_ref, dialect, threads)
        }
        None => pass_through(input_ref, output_ref).map(|()| None),
    }?;
    output.finish(format, input.offset(), warning)
}

/// As [`decompress`], but for a range of a `.lzc` file it reads only the index and the blocks needed.
pub fn decompress_seekable(
    mut reader: impl Read + Seek + Send,
    mut writer: impl Write + Send,
    options: &DecodeOptions,
) -> Result<Summary> {
    if options.range.is_some()
        && options.format.is_none_or(|format| format == Format::Lzc)
        && let Ok(start) = reader.stream_position()
    {
        // Without an index, reading from the start still reaches a range that lies before the fault.
        if let Ok(index) = lzc::Index::read(&mut reader, start) {
            let mut output = Output::for_content(&mut writer, options);
            let read = lzc::decompress_range(&mut reader, &index, &mut output, options.threads)?;
            return output.finish(Some(Format::Lzc), read, None);
        }
        reader
            .seek(std::io::SeekFrom::Start(start))
            .map_err(Error::Read)?;
    }
    decompress(reader, writer, options)
}

fn pass_through(input: &mut input::Stream, output: &mut Output) -> Result<()> {
    loop {
        let bytes = input.peek(1)?;
        let len = bytes.len();
        if len == 0 || output.write(bytes)?.is_break() {
            return Ok(());
        }
        input.consume(len);
    }
}
