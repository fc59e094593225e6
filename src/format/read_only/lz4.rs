//! The LZ4 frame format, and the legacy format of `lz4 -l`. The crate `lz4_flex` decodes the blocks; its own reader of
//! frames owns its input, and cannot hand back what follows them.

use super::frames::{self, Filler, FrameDecoder, Run, STEP, Step};
use crate::format::description::Decode;
use crate::format::input::Stream;
use crate::format::magic::{self, Magic};
use crate::format::{Damage, DecodeOptions, Error, Result};
use crate::platform::Buffer;
use lz4_flex::block::{decompress_into, decompress_into_with_dict};
use std::hash::Hasher;
use twox_hash::XxHash32;

pub const MAGICS: &[Magic] = &[magic::LZ4, magic::LZ4_LEGACY];

/// The size of a magic, of a block's length, and of a checksum.
const WORD: usize = 4;
const WINDOW: usize = 64 << 10;
const LEGACY_BLOCK: usize = 8 << 20;
/// What such a block grows to at worst. A larger length is the magic of what follows.
const LEGACY_BOUND: usize = LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16;
/// In a block's length.
const STORED: u32 = 1 << 31;

// The flags of the frame descriptor.
const VERSION_MASK: u8 = 0xC2;
const VERSION_1: u8 = 0x40;
const INDEPENDENT_BLOCKS: u8 = 0x20;
const BLOCK_CHECKSUMS: u8 = 0x10;
const CONTENT_SIZE: u8 = 0x08;
const CONTENT_CHECKSUM: u8 = 0x04;
const DICTIONARY_ID: u8 = 0x01;

#[derive(Default)]
struct Decoder {
    frame: Option<Frame>,
    /// The latest block's content, which is given out a step at a time.
    block: Buffer,
    given_out: usize,
    /// The end of the content before `block`, if blocks are linked.
    history: Vec<u8>,
}

struct Frame {
    flags: u8,
    is_legacy: bool,
    largest_block: usize,
    stated_len: Option<u64>,
    len: u64,
    hasher: XxHash32,
}

pub fn open(_: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    frames::open(MAGICS, Filler::SkippableFrames, Decoder::default(), options)
}

fn word_at(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

impl Frame {
    fn new(flags: u8, largest_block: usize) -> Self {
        Self {
            flags,
            is_legacy: false,
            largest_block,
            stated_len: None,
            len: 0,
            hasher: XxHash32::with_seed(0),
        }
    }

    /// Also returns the size of the header. `None` if `bytes` do not hold all of it.
    fn parse(bytes: &[u8], offset: u64) -> Result<Option<(Self, usize)>> {
        if magic::LZ4_LEGACY.matches(bytes) {
            let mut frame = Self::new(INDEPENDENT_BLOCKS, LEGACY_BLOCK);
            frame.is_legacy = true;
            return Ok(Some((frame, WORD)));
        }
        let Some(&[flags, block_code]) = bytes[WORD..].first_chunk() else {
            return Ok(None);
        };
        let len_if = |flag, len| if flags & flag != 0 { len } else { 0 };
        let end = WORD + 2 + len_if(CONTENT_SIZE, 8) + len_if(DICTIONARY_ID, WORD);
        let Some(&checksum) = bytes.get(end) else {
            return Ok(None);
        };
        if (XxHash32::oneshot(0, &bytes[WORD..end]) >> 8) as u8 != checksum
            || flags & VERSION_MASK != VERSION_1
            || !matches!(block_code, 0x40 | 0x50 | 0x60 | 0x70)
        {
            return Err(Damage::Other("a frame's header is invalid").at(offset));
        }
        if flags & DICTIONARY_ID != 0 {
            let what = "a dictionary of LZ4";
            return Err(Error::Unsupported { offset, what });
        }
        let mut frame = Self::new(flags, 1 << (8 + 2 * (block_code >> 4)));
        frame.stated_len = (bytes[WORD + 2..end].first_chunk().copied()).map(u64::from_le_bytes);
        Ok(Some((frame, end + 1)))
    }

    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The input stands at the end mark.
    fn finish(&self, input: &mut Stream) -> Result<Step> {
        let len = WORD + WORD * usize::from(self.has(CONTENT_CHECKSUM));
        let Some(trailer) = input.buffered().get(..len) else {
            return Ok(Step::NeedsInput(len));
        };
        if word_at(trailer, WORD).is_some_and(|stated| stated != self.hasher.finish_32()) {
            return Err(Damage::ContentChecksum.at(input.offset() + WORD as u64));
        }
        if self.stated_len.is_some_and(|stated| stated != self.len) {
            return Err(Damage::StatedSize.at(input.offset()));
        }
        input.consume(len);
        Ok(Step::FrameEnd)
    }

    /// Decodes the next block into `block`, which is empty, or finds the end of the frame.
    fn read_block(
        &mut self,
        input: &mut Stream,
        history: &[u8],
        block: &mut Buffer,
    ) -> Result<Step> {
        let (bytes, offset) = (input.buffered(), input.offset());
        let (len, is_stored) = match (word_at(bytes, 0), self.is_legacy) {
            // A legacy frame has no end mark.
            (None, true) if bytes.is_empty() && input.has_ended() => return Ok(Step::FrameEnd),
            (Some(len), true) if len == 0 || len as usize > LEGACY_BOUND => {
                return Ok(Step::FrameEnd);
            }
            (None, _) => return Ok(Step::NeedsInput(WORD)),
            (Some(0), _) => return self.finish(input),
            (Some(word), _) => ((word & !STORED) as usize, word & STORED != 0),
        };
        if len > self.largest_block && !self.is_legacy {
            return Err(Damage::Oversized.at(offset));
        }
        let stored_len = WORD + len + WORD * usize::from(self.has(BLOCK_CHECKSUMS));
        let Some(bytes) = bytes.get(..stored_len) else {
            return Ok(Step::NeedsInput(stored_len));
        };
        let payload = &bytes[WORD..][..len];
        if word_at(bytes, WORD + len).is_some_and(|sum| sum != XxHash32::oneshot(0, payload)) {
            return Err(Damage::Checksum.at(offset));
        }
        if is_stored {
            block.extend_from_slice(payload);
        } else {
            // A byte of payload stands for 255 at most, so a small frame needs no large buffer.
            let most = self.largest_block.min(len.saturating_mul(255));
            let room = &mut block.spare(most)[..most];
            let decoded = match history.is_empty() {
                true => decompress_into(payload, room),
                false => decompress_into_with_dict(payload, room, history),
            };
            block.advance(decoded.map_err(|_| Damage::Other("invalid LZ4 data").at(offset))?);
        }
        self.len += block.len() as u64;
        input.consume(stored_len);
        Ok(Step::Continue)
    }
}

impl Decoder {
    fn begin_frame(&mut self, input: &mut Stream, run: &mut Run) -> Result<Step> {
        let Some((frame, len)) = Frame::parse(input.buffered(), input.offset())? else {
            return Ok(Step::NeedsInput(input.buffered().len() + 1));
        };
        // The content of a block, and an input buffer that may grow to twice its payload.
        run.admit(3 * frame.largest_block as u64)?;
        input.consume(len);
        run.has_checksum &= frame.has(CONTENT_CHECKSUM | BLOCK_CHECKSUMS);
        self.frame = Some(frame);
        self.history.clear();
        Ok(Step::Continue)
    }
}

impl FrameDecoder for Decoder {
    fn step(&mut self, input: &mut Stream, content: &mut Buffer, run: &mut Run) -> Result<Step> {
        let Some(frame) = &mut self.frame else {
            return self.begin_frame(input, run);
        };
        if let rest @ [_, ..] = &self.block[self.given_out..] {
            let piece = &rest[..rest.len().min(STEP)];
            if frame.has(CONTENT_CHECKSUM) {
                frame.hasher.write(piece);
            }
            content.extend_from_slice(piece);
            self.given_out += piece.len();
            return Ok(Step::Continue);
        }
        if !frame.has(INDEPENDENT_BLOCKS) {
            (self.history).extend(&self.block[self.block.len().saturating_sub(WINDOW)..]);
            // Moving the window only now and then keeps a run of tiny blocks linear.
            if self.history.len() >= 2 * WINDOW {
                self.history.drain(..self.history.len() - WINDOW);
            }
        }
        self.block.clear();
        self.given_out = 0;
        let step = frame.read_block(input, &self.history, &mut self.block)?;
        if let Step::FrameEnd = step {
            self.frame = None;
        }
        Ok(step)
    }
}
