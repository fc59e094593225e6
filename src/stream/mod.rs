//! What the library exports.

mod decoder;
mod dictionary;
mod encoder;
mod options;
mod seekable;
mod slices;

pub use decoder::Decoder;
pub use dictionary::Dictionary;
pub use encoder::Encoder;
pub use options::Options;
pub use seekable::SeekableDecoder;
pub use slices::{Compressor, Decompressor};

use crate::format::{self, DecodeOptions, EncodeOptions, GzipMetadata, IoAdapter};
use std::io::{self, BufRead, Read, Write};

/// Compresses all of `reader` into `writer` as `.lzc`, flushes it, and returns the bytes written.
///
/// The output does not depend on the number of threads.
///
/// ```
/// let (content, mut compressed) = (vec![7; 100_000], Vec::new());
/// let written = lzc::compress(&content[..], &mut compressed, &lzc::Options::new().level(6))?;
/// assert_eq!(written, compressed.len() as u64);
/// assert!(written < 1000);
/// # std::io::Result::Ok(())
/// ```
pub fn compress(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &Options,
) -> io::Result<u64> {
    let encoding = EncodeOptions {
        threads: options.thread_count(),
        ..options.encoding()
    };
    let (reader, stamp) = (&mut IoAdapter::new(reader), &GzipMetadata::default());
    Ok(format::encode(reader, writer, &encoding, stamp, &options.references())?.written)
}

/// Decompresses `.lzc`, `.Z` or gzip from `reader` into `writer`, flushes it, and returns the bytes
/// written. Of the options, the threads, the dictionary and the old version matter.
///
/// After an error in `.lzc`, what was written is a correct prefix of the content. Zeros after the
/// last member are ignored, and after one of gzip any bytes that hold no further member.
///
/// ```
/// let (unix_z, mut content) = (b"\x1f\x9d\x90\x68\xd2\x28\x00", Vec::new());
/// lzc::decompress(&unix_z[..], &mut content, &lzc::Options::new())?;
/// assert_eq!(content, b"hi\n");
/// # std::io::Result::Ok(())
/// ```
pub fn decompress(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &Options,
) -> io::Result<u64> {
    let options = DecodeOptions {
        threads: options.thread_count(),
        references: options.references(),
        ..DecodeOptions::default()
    };
    Ok(format::decompress(reader, writer, &options)?.written)
}

fn read_buffered(reader: &mut impl BufRead, room: &mut [u8]) -> io::Result<usize> {
    if room.is_empty() {
        return Ok(0);
    }
    let count = reader.fill_buf()?.read(room)?;
    reader.consume(count);
    Ok(count)
}

/// A failure leaves a stream in the middle of a block, so going on would give wrong bytes.
#[derive(Default)]
struct StickyError(Option<(io::ErrorKind, String)>);

impl StickyError {
    /// Repeats the first error, if there was one.
    fn check(&self) -> io::Result<()> {
        match &self.0 {
            Some((kind, message)) => Err(io::Error::new(*kind, message.clone())),
            None => Ok(()),
        }
    }

    fn record(&mut self, error: impl Into<io::Error>) -> io::Error {
        let error = error.into();
        self.0 = Some((error.kind(), error.to_string()));
        error
    }
}
