//! From a block's content to its payload and back: the codec, the checksums and the mask.

use super::{Codec, Frame, Header, MARKER};
use crate::codec::lzw::{Dialect, Effort};
use crate::codec::stages::{self, Level, Stages};
use crate::codec::{SLACK, lz78, lzw};
use crate::format::input::Input;
use crate::format::{Algorithm, Damage, EncodeOptions, Result};
use crate::platform::{Buffer, Cpu};
use memchr::memmem;
use std::io::Read;
use twox_hash::XxHash3_64;

/// The block size of LZW and LZ78, whose dictionaries go stale long before that.
const DICTIONARY_BLOCK: usize = 2 << 20;

pub fn checksum(bytes: &[u8]) -> u32 {
    // A fuzzer cannot forge a checksum, and would never get past one.
    if cfg!(fuzzing) {
        0
    } else {
        XxHash3_64::oneshot(bytes) as u32
    }
}

/// Masks or unmasks a payload.
///
/// No payload holds the marker, so recovery never takes a `.lzc` file inside the content for blocks of
/// its own. The pattern depends on the content, which therefore cannot be made to defeat every mask.
fn toggle_mask(payload: &mut [u8], mask: u64, content_check: u32) {
    if mask == 0 {
        return;
    }
    let pattern = mask
        .wrapping_add(u64::from(content_check) << 32)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (words, tail) = payload.as_chunks_mut();
    for word in words {
        *word = (u64::from_le_bytes(*word) ^ pattern).to_le_bytes();
    }
    for (byte, bits) in tail.iter_mut().zip(pattern.to_le_bytes()) {
        *byte ^= bits;
    }
}

pub enum BlockEncoder {
    Lz77(Box<stages::Encoder>),
    Lz78(lz78::Encoder),
    Lzw(lzw::Encoder),
}

impl BlockEncoder {
    pub fn new(cpu: Cpu, options: &EncodeOptions) -> Self {
        let level = options.level;
        match options.algorithm {
            Algorithm::Lz77 => {
                let level = Level::new(level);
                let level = if options.filters {
                    level
                } else {
                    level.without_filters()
                };
                Self::Lz77(Box::new(stages::Encoder::new(cpu, level)))
            }
            Algorithm::Lz78 => Self::Lz78(lz78::Encoder::new(cpu)),
            Algorithm::Lzw => Self::Lzw(lzw::Encoder::new(
                cpu,
                Dialect::LZC,
                Effort::of_level(level),
            )),
        }
    }

    /// The content of every block of a member but the last.
    pub fn block_size(algorithm: Algorithm, level: u8) -> usize {
        match algorithm {
            Algorithm::Lz77 => Level::new(level).block_size,
            Algorithm::Lz78 | Algorithm::Lzw => DICTIONARY_BLOCK,
        }
    }

    /// Replaces `payload`, and leaves anything in `content`. The header's place in its member is for
    /// [`super::MemberWriter`] to fill in.
    pub fn encode(&mut self, content: &mut Buffer, payload: &mut Buffer) -> Header {
        let (content_len, content_check) = (content.len(), checksum(content));
        payload.clear();
        payload.reserve(content_len + content_len / 64);
        let mut stages = Stages::default();
        let mut codec = match self {
            Self::Lz77(encoder) => {
                stages = encoder.encode(content, payload);
                Codec::Lz77
            }
            Self::Lz78(encoder) => {
                encoder.encode(content, payload);
                Codec::Lz78
            }
            Self::Lzw(encoder) => {
                encoder.encode(content, true, true, payload);
                Codec::Lzw
            }
        };
        if payload.len() >= content_len {
            std::mem::swap(content, payload);
            (codec, stages) = (Codec::Stored, Stages::default());
        }
        let mut mask = 0;
        while memmem::find(payload, &MARKER).is_some() {
            toggle_mask(payload, mask, content_check);
            mask += 1;
            toggle_mask(payload, mask, content_check);
        }
        Header {
            codec,
            stages,
            content_len,
            payload_len: payload.len(),
            mask,
            content_check,
            payload_check: checksum(payload),
            ..Header::default()
        }
    }
}

/// A block on its way through a decoder.
#[derive(Default)]
pub struct Block {
    pub frame: Frame,
    pub payload: Buffer,
    pub content: Buffer,
}

impl Block {
    /// Reads the payload of `frame`, whose header has just been read.
    pub fn read(&mut self, frame: Frame, input: &mut Input<impl Read>) -> Result<()> {
        self.frame = frame;
        // Payloads vary in size, and growing the buffer for each larger one would touch new pages.
        self.payload.clear();
        self.payload
            .reserve(frame.header.payload_len.next_power_of_two());
        input.read_into(&mut self.payload, frame.header.payload_len)?;
        if self.payload.len() < frame.header.payload_len {
            Err(input.truncated())
        } else {
            Ok(())
        }
    }

    /// Takes the mask off the payload.
    pub fn unmask(&mut self) {
        toggle_mask(
            &mut self.payload,
            self.frame.header.mask,
            self.frame.header.content_check,
        );
    }
}

/// Makes each codec's decoder when a block first needs it.
pub struct BlockDecoder {
    cpu: Cpu,
    lz77: Option<Box<stages::Decoder>>,
    lz78: Option<lz78::Decoder>,
    lzw: Option<lzw::Decoder>,
}

impl BlockDecoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            lz77: None,
            lz78: None,
            lzw: None,
        }
    }

    /// Fills the block's content and checks it, and leaves anything in its payload.
    pub fn decode(&mut self, block: &mut Block) -> Result<()> {
        let Frame { header, offset, .. } = block.frame;
        if checksum(&block.payload) != header.payload_check {
            return Err(Damage::Checksum.at(offset));
        }
        block.unmask();
        let (
            cpu,
            Block {
                payload, content, ..
            },
        ) = (self.cpu, block);
        content.clear();
        if header.codec == Codec::Stored {
            std::mem::swap(content, payload);
        } else {
            let out = &mut content.spare(header.content_len + SLACK)[..header.content_len + SLACK];
            let decoded = match header.codec {
                Codec::Lz77 => self
                    .lz77
                    .get_or_insert_with(|| Box::new(stages::Decoder::new(cpu)))
                    .decode(header.stages, payload, out),
                Codec::Lz78 => self
                    .lz78
                    .get_or_insert_with(|| lz78::Decoder::new(cpu))
                    .decode(payload, out),
                _ => self
                    .lzw
                    .get_or_insert_with(|| lzw::Decoder::new(cpu))
                    .decode(payload, out),
            };
            decoded.map_err(|fault| Damage::from(fault).at(offset))?;
            content.advance(header.content_len);
        }
        if checksum(content) == header.content_check {
            Ok(())
        } else {
            Err(Damage::Checksum.at(offset))
        }
    }
}
