//! Zstandard (RFC 8878), through the crate `zrip-decode`.

use super::frames::{self, Filler, FrameDecoder, Run, STEP, Step};
use crate::format::description::Decode;
use crate::format::input::Stream;
use crate::format::magic;
use crate::format::{Damage, DecodeOptions, Error, Result};
use crate::platform::Buffer;
use zrip_core::DecompressError;
use zrip_core::frame::header::parse_frame_header;
use zrip_decode::push::{PushDecoder, Status};

/// That of `zstd --long=31`.
const LARGEST_WINDOW: u64 = 1 << 31;

struct Decoder {
    frame: PushDecoder,
    is_inside: bool,
}

pub fn open(_: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    let decoder = Decoder {
        frame: PushDecoder::new().max_window(LARGEST_WINDOW),
        is_inside: false,
    };
    frames::open(&[magic::ZSTD], Filler::SkippableFrames, decoder, options)
}

impl Decoder {
    fn begin_frame(&mut self, input: &Stream, run: &mut Run) -> Result<Step> {
        let header = match parse_frame_header(input.buffered()) {
            Err(DecompressError::InputExhausted) => {
                return Ok(Step::NeedsInput(input.buffered().len() + 1));
            }
            parsed => parsed.map_err(|error| explain(error, input.offset()))?,
        };
        // The decoder keeps two windows, so that it seldom has to move one.
        let history = (header.window_size.saturating_mul(2))
            .min(header.frame_content_size.unwrap_or(u64::MAX));
        run.admit(history.min(2 * LARGEST_WINDOW))?;
        run.has_checksum &= header.content_checksum;
        self.is_inside = true;
        Ok(Step::Continue)
    }
}

impl FrameDecoder for Decoder {
    fn step(&mut self, input: &mut Stream, content: &mut Buffer, run: &mut Run) -> Result<Step> {
        if !self.is_inside {
            return self.begin_frame(input, run);
        }
        let room = &mut content.spare(STEP)[..STEP];
        let progress = (self.frame.decode(input.buffered(), room))
            .map_err(|error| explain(error, input.offset()))?;
        input.consume(progress.consumed);
        content.advance(progress.produced);
        self.is_inside = progress.status != Status::Finished;
        Ok(match progress.status {
            Status::NeedsInput => Step::NeedsInput(1),
            Status::NeedsOutput => Step::Continue,
            Status::Finished => Step::FrameEnd,
        })
    }
}

/// The decoder does not tell how far it got, so the fault lies at `offset` or up to a step after it.
fn explain(error: DecompressError, offset: u64) -> Error {
    let unsupported = |what| Error::Unsupported { offset, what };
    let damage = match error {
        DecompressError::DictRequired => return unsupported("a dictionary of zstd"),
        DecompressError::WindowTooLarge { .. } => return unsupported("a window that large"),
        DecompressError::ChecksumMismatch { .. } => Damage::ContentChecksum,
        DecompressError::FrameSizeMismatch => Damage::StatedSize,
        DecompressError::BadFrameHeader => Damage::Other("a frame's header is invalid"),
        DecompressError::InvalidOffset => Damage::Other(
            "a match starts before the window; if this is a patch, only zstd can apply it",
        ),
        _ => Damage::Other("invalid zstd data"),
    };
    damage.at(offset)
}
