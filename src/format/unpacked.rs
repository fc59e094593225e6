//! The content of compressed input in any format, as a reader on the caller's thread.

use super::description::Decode;
use super::input::Stream;
use super::trailing::{Concatenation, Next};
use super::{DecodeOptions, Format, IoAdapter, Result, Warning};
use std::io::Read;

pub struct Unpacked<'a> {
    input: Stream<'a>,
    options: DecodeOptions,
    formats: Concatenation,
    decoder: Option<(Format, Box<dyn Decode>)>,
    /// How much of the decoder's latest piece has been read.
    consumed: usize,
}

impl<'a> Unpacked<'a> {
    pub fn new(packed: impl Read + Send + 'a) -> Result<Self> {
        let (mut input, options) = (
            Stream::watching(IoAdapter::new(packed), 0),
            DecodeOptions::default(),
        );
        let formats = Concatenation::start(&mut input, &options)?;
        Ok(Self {
            input,
            options,
            formats,
            decoder: None,
            consumed: 0,
        })
    }

    /// What was odd about the input, once all of it has been read.
    pub fn warning(&self) -> Option<Warning> {
        self.formats.warning
    }

    /// As [`Read::read`], with an error that still tells bad data from a failure to read. No call may follow an error.
    pub fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        loop {
            let Some((format, decoder)) = &mut self.decoder else {
                let Next::Format(format) = self.formats.next else {
                    return Ok(0);
                };
                let open = format.description().reader.open;
                self.decoder = Some((format, open(&mut self.input, &self.options)?));
                continue;
            };
            let piece = &decoder.content()[self.consumed..];
            if !piece.is_empty() {
                let len = piece.len().min(room.len());
                room[..len].copy_from_slice(&piece[..len]);
                self.consumed += len;
                return Ok(len);
            }
            self.consumed = 0;
            if !decoder.advance(&mut self.input)? {
                (self.formats).advance(
                    *format,
                    decoder.warning(),
                    &mut self.input,
                    &self.options,
                )?;
                self.decoder = None;
            }
        }
    }
}
