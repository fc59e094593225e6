//! Decodes a run of frames of one format (xz and bzip2 call them streams), and passes over what may stand between them.

use crate::format::description::{Decode, Open, Reader, TrailingData};
use crate::format::input::Stream;
use crate::format::magic::{self, Magic};
use crate::format::memory::{MIB, MemoryLimit, Needs};
use crate::format::output::Output;
use crate::format::{DecodeOptions, Error, Result};
use crate::platform::Buffer;
use std::sync::mpsc::channel;
use std::thread;

/// The most content of one step: a block of zstd, whose decoder loses a whole step's content to an error.
pub const STEP: usize = 128 << 10;
/// The content that is given out at a time: little enough to be still in the cache when it is written.
const PIECE: usize = 192 << 10;
/// A piece ends with a whole step. The buffer stays below the size that gets a huge page of its own.
const PIECE_CAPACITY: usize = PIECE + STEP + (4 << 10);
/// The pieces that may wait for the writing thread.
const QUEUED_PIECES: usize = 3;
const SKIPPABLE_HEADER_LEN: usize = 8;

/// A state machine that never waits: it uses only what the input has buffered.
pub trait FrameDecoder: Send {
    /// Consumes some input, or appends about [`STEP`] bytes at most to `content`. The first call, and the one after
    /// [`Step::FrameEnd`], finds the input at a magic.
    fn step(&mut self, input: &mut Stream, content: &mut Buffer, run: &mut Run) -> Result<Step>;
}

/// What holds for all frames of a run.
pub struct Run {
    memory: MemoryLimit,
    /// Whether the content of every frame so far has a checksum.
    pub has_checksum: bool,
}

impl Run {
    /// Fails if a decoder that holds `bytes` of its own would pass the limit.
    pub fn admit(&self, bytes: u64) -> Result<()> {
        let need = |threads| needs_to_decode(threads).total(threads) + bytes;
        self.memory.fit(1, need).map(drop)
    }
}

pub enum Step {
    Continue,
    /// Nothing more can be done until so many bytes are buffered.
    NeedsInput(usize),
    FrameEnd,
}

/// What a format allows between its frames.
#[derive(PartialEq, Eq)]
pub enum Filler {
    Nothing,
    SkippableFrames,
    /// Zeros, four at a time.
    StreamPadding,
}

/// What the readers of these formats have in common.
pub const fn reader(open: Open) -> Reader {
    Reader {
        open,
        memory: needs_to_decode,
        trailing_data: TrailingData::Refuse,
        looks_like_member: |_, _| Some(false),
        resynchronize: None,
        #[cfg(feature = "inspect")]
        inspect: None,
    }
}

/// Without the window, which only a frame's header tells.
fn needs_to_decode(_threads: usize) -> Needs {
    Needs {
        shared: 4 * MIB,
        ..Needs::default()
    }
}

/// The size of the skippable frame that `bytes` start with, if its header is there.
fn skippable_len(bytes: &[u8]) -> Option<u64> {
    let len = u32::from_le_bytes(*bytes.get(4..)?.first_chunk()?);
    (magic::SKIPPABLE_FRAME.matches(bytes)).then_some(SKIPPABLE_HEADER_LEN as u64 + u64::from(len))
}

/// Skippable frames are taken for zstd, unless this finds an LZ4 frame soon after them. It consumes nothing.
pub fn is_lz4_after_skippable(input: &mut Stream) -> Result<bool> {
    const MOST_PEEKED: u64 = 64 << 10;
    let mut offset = 0;
    while offset <= MOST_PEEKED {
        let bytes = input.peek_sparingly(offset as usize + SKIPPABLE_HEADER_LEN)?;
        let rest = bytes.get(offset as usize..).unwrap_or_default();
        match skippable_len(rest) {
            Some(len) => offset += len,
            None => return Ok(magic::LZ4.matches(rest)),
        }
    }
    Ok(false)
}

/// `decoder` takes the frames that start with one of `magics`.
pub fn open(
    magics: &'static [Magic],
    filler: Filler,
    decoder: impl FrameDecoder + 'static,
    options: &DecodeOptions,
) -> Result<Box<dyn Decode>> {
    Ok(Box::new(Frames {
        magics,
        filler,
        decoder: Box::new(decoder),
        run: Run {
            memory: options.memory,
            has_checksum: true,
        },
        state: State::Between,
        content: Buffer::default(),
        error: None,
    }))
}

struct Frames {
    magics: &'static [Magic],
    filler: Filler,
    decoder: Box<dyn FrameDecoder>,
    run: Run,
    state: State,
    content: Buffer,
    /// It is told after the content before it.
    error: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Between,
    /// So many bytes are left of a skippable frame.
    Skipping(u64),
    Inside,
    Over,
}

impl Frames {
    /// Never waits for input while it holds content.
    fn fill(&mut self, input: &mut Stream) -> Result<()> {
        while self.content.len() < PIECE {
            let step = match self.state {
                State::Between => self.find_frame(input),
                State::Skipping(left) => self.skip(input, left),
                State::Inside => self.decoder.step(input, &mut self.content, &mut self.run)?,
                State::Over => break,
            };
            match step {
                Step::Continue => {}
                Step::FrameEnd => self.state = State::Between,
                Step::NeedsInput(_) if input.has_ended() => return Err(input.truncated()),
                Step::NeedsInput(len) if self.content.is_empty() => _ = input.peek(len)?,
                Step::NeedsInput(len) if input.has(len)? => {}
                Step::NeedsInput(_) => break,
            }
        }
        Ok(())
    }

    fn find_frame(&mut self, input: &mut Stream) -> Step {
        const PADDING: Magic = Magic::new(&[0; 4]);
        let bytes = input.buffered();
        let may_skip = self.filler == Filler::SkippableFrames;
        let may_pad = self.filler == Filler::StreamPadding;
        let is_begun = |magic: &Magic| magic.agrees_with(bytes);
        let is_frame_begun =
            self.magics.iter().any(is_begun) || (may_skip && is_begun(&magic::SKIPPABLE_FRAME));
        self.state = if self.magics.iter().any(|magic| magic.matches(bytes)) {
            State::Inside
        } else if let Some(len) = skippable_len(bytes).filter(|_| may_skip) {
            State::Skipping(len)
        } else if may_pad && PADDING.matches(bytes) {
            State::Skipping(PADDING.bytes.len() as u64)
        } else if input.has_ended() && (bytes.is_empty() || !is_frame_begun) {
            State::Over
        } else if is_frame_begun || (may_pad && is_begun(&PADDING)) {
            return Step::NeedsInput(bytes.len() + 1);
        } else {
            State::Over
        };
        Step::Continue
    }

    fn skip(&mut self, input: &mut Stream, left: u64) -> Step {
        let count = left.min(input.buffered().len() as u64);
        input.consume(count as usize);
        self.state = State::Skipping(left - count);
        match left - count {
            0 => Step::FrameEnd,
            _ => Step::NeedsInput(1),
        }
    }

    /// Writes the rest on a second thread, or returns `None` if there is none to be had. In a pipeline the decoder would
    /// move from core to core, and lose its window from the cache each time.
    fn write_beside(&mut self, input: &mut Stream, output: &mut Output) -> Option<Result<()>> {
        let ((send_full, full), (send_empty, empty)) = (channel::<Buffer>(), channel());
        (0..QUEUED_PIECES).for_each(|_| _ = send_empty.send(Buffer::default()));
        let cancellation = input.cancellation();
        let write = move || {
            for piece in full {
                let written = output.write(&piece);
                if !written.as_ref().is_ok_and(|flow| flow.is_continue()) {
                    cancellation.set(true);
                    return Some(written.map(drop));
                }
                _ = send_empty.send(piece);
            }
            None
        };
        thread::scope(|scope| {
            let writer = thread::Builder::new().spawn_scoped(scope, write).ok()?;
            let mut decode = move || {
                while self.advance(input)?
                    && let Ok(spare) = empty.recv()
                {
                    _ = send_full.send(std::mem::replace(&mut self.content, spare));
                }
                Ok(())
            };
            let decoded = decode();
            drop(decode);
            // The writer is behind the decoder, so what stopped it came first.
            let stopped = writer.join().expect("the writer does not panic");
            Some(stopped.unwrap_or(decoded))
        })
    }
}

impl Decode for Frames {
    fn advance(&mut self, input: &mut Stream) -> Result<bool> {
        self.content.clear();
        self.error.take().map_or(Ok(()), Err)?;
        if self.state == State::Over {
            return Ok(false);
        }
        self.content.reserve(PIECE_CAPACITY);
        self.error = self.fill(input).err();
        Ok(true)
    }

    fn content(&self) -> &[u8] {
        &self.content
    }

    fn has_checksum(&self) -> bool {
        self.run.has_checksum
    }

    fn write_all(&mut self, input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
        while self.advance(input)? && output.write(&self.content)?.is_continue() {
            if threads > 1
                && self.content.len() >= PIECE
                && let Some(written) = self.write_beside(input, output)
            {
                return written;
            }
        }
        Ok(())
    }
}
