//! Calls for slices that keep their tables and buffers from one to the next.

use super::{Decoder, Encoder, Options};
use std::io::{self, BufRead, Write};

/// Compresses one slice after another, each to a whole `.lzc` stream, on the caller's thread.
///
/// A small record pays for no tables: keep one for each thread. [`Dictionary`](crate::Dictionary) has an example.
#[derive(Debug)]
pub struct Compressor {
    options: Options,
    encoder: Encoder<Vec<u8>>,
}

impl Compressor {
    /// With all of `options` but the threads.
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            encoder: Encoder::with_options(Vec::new(), options),
        }
    }

    /// Appends the stream to `out`. It can fail only with [`Options::long`] or [`Options::patch_from`], and then
    /// leaves `out` as it was.
    pub fn compress(&mut self, content: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let len = out.len();
        std::mem::swap(out, self.encoder.writer_mut());
        let result = self
            .encoder
            .write_all(content)
            .and_then(|()| self.encoder.end_stream());
        std::mem::swap(out, self.encoder.writer_mut());
        result.inspect_err(|_| {
            out.truncate(len);
            *self = Self::new(&self.options);
        })
    }
}

/// Decompresses one slice of `.lzc` after another, on the caller's thread, and keeps its tables in between.
#[derive(Debug)]
pub struct Decompressor {
    decoder: Decoder<io::Empty>,
    limit: usize,
}

impl Decompressor {
    /// Of the options, the dictionary and the old version matter.
    pub fn new(options: &Options) -> Self {
        Self {
            decoder: Decoder::with_options(io::empty(), options),
            limit: usize::MAX,
        }
    }

    /// Makes it an error for one slice to expand to more than `bytes`, as input that is not trusted needs.
    #[must_use]
    pub fn limit(self, bytes: usize) -> Self {
        Self {
            limit: bytes,
            ..self
        }
    }

    /// Appends the content of `compressed`, joined streams too, to `out`. After an error, `out` is as it was.
    pub fn decompress(&mut self, compressed: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let len = out.len();
        self.decoder.restart_with(compressed);
        let mut append = || loop {
            let content = self.decoder.fill_buf()?;
            let count = content.len();
            if count == 0 {
                return Ok(());
            } else if count > self.limit - (out.len() - len) {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidData,
                    "the content is larger than the limit",
                ));
            }
            out.extend_from_slice(content);
            self.decoder.consume(count);
        };
        append().inspect_err(|_| out.truncate(len))
    }
}
