//! Decoding a text that comes in pieces.

use super::Encoding;
use crate::readers::error::NotText;
use encoding_rs::{DecoderResult, WINDOWS_1252};

pub(super) struct Decoder {
    engine: Engine,
    name: &'static str,
    lenient: bool,
    /// Where in the file the next byte lies.
    offset: u64,
    /// The bytes before `offset`, as many as an unfinished character can reach back.
    recent: [u8; 8],
}

enum Engine {
    Standard(encoding_rs::Decoder),
    Utf32 { big_endian: bool },
}

impl Decoder {
    /// For a text that starts at `offset`, which in UTF-32 is a multiple of 4.
    pub fn strict(encoding: Encoding, offset: usize) -> Self {
        Self {
            engine: match encoding {
                Encoding::Standard(standard) => {
                    Engine::Standard(standard.new_decoder_without_bom_handling())
                }
                Encoding::Utf32 { big_endian } => Engine::Utf32 { big_endian },
            },
            name: encoding.name(),
            lenient: false,
            offset: offset as u64,
            recent: [0; 8],
        }
    }

    /// Reads bytes that do not fit as Windows-1252, so that words which differ in them still do.
    pub fn lenient(encoding: Encoding, offset: usize) -> Self {
        Self {
            lenient: true,
            ..Self::strict(encoding, offset)
        }
    }

    pub fn push(&mut self, mut bytes: &[u8], last: bool, text: &mut String) -> Result<(), NotText> {
        loop {
            let decoder = match &mut self.engine {
                Engine::Standard(decoder) => decoder,
                &mut Engine::Utf32 { big_endian } => {
                    return self.push_utf32(bytes, big_endian, last, text);
                }
            };
            // The decoder touches all the spare room of its string on every call, so it gets its
            // own.
            let mut room = [0; 1 << 10];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut room, last);
            text.push_str(
                str::from_utf8(&room[..written]).expect("the decoder writes whole characters"),
            );
            self.pass(&bytes[..read]);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return Ok(()),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(bad, after) if self.lenient => {
                    let stray = &self.recent[self.recent.len() - usize::from(bad + after)..];
                    let stray = &stray[..bad.into()];
                    text.push_str(&WINDOWS_1252.decode_without_bom_handling(stray).0);
                }
                DecoderResult::Malformed(bad, after) => {
                    return Err(self.fault((bad + after).into()));
                }
            }
        }
    }

    fn push_utf32(
        &mut self,
        bytes: &[u8],
        big_endian: bool,
        last: bool,
        text: &mut String,
    ) -> Result<(), NotText> {
        for byte in bytes.chunks(1) {
            self.pass(byte);
            if self.offset.is_multiple_of(4) {
                let unit = u64::from_be_bytes(self.recent) as u32;
                let scalar = char::from_u32(if big_endian { unit } else { unit.swap_bytes() });
                text.push(scalar.ok_or_else(|| self.fault(4))?);
            }
        }
        match self.offset % 4 {
            unfinished @ 1.. if last => Err(self.fault(unfinished)),
            _ => Ok(()),
        }
    }

    fn pass(&mut self, bytes: &[u8]) {
        self.offset += bytes.len() as u64;
        let newest = &bytes[bytes.len().saturating_sub(self.recent.len())..];
        self.recent[..newest.len()].copy_from_slice(newest);
        self.recent.rotate_left(newest.len());
    }

    fn fault(&self, bytes_back: u64) -> NotText {
        NotText {
            encoding: self.name,
            offset: self.offset.saturating_sub(bytes_back),
        }
    }
}
