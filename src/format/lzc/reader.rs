//! Drives the [`Decoder`] from an input, and decodes whole streams on all threads.

use super::budget::Budget;
use super::zeros::ZeroBlock;
use super::{Block, BlockDecoder, BlockReader, Decoder, Event, Index, Reached, Role, Step, short};
use crate::format::description::Decode;
use crate::format::input::{Input, Stream};
use crate::format::output::Output;
use crate::format::{DecodeOptions, Error, Format, References, Result, Summary};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Cpu;
use std::io::Read;

impl Decoder {
    /// Gives the machine what it needs from `input`, up to its next event. If the input would block, it can be called again.
    pub fn next_event(&mut self, input: &mut Input<impl Read>, block: &mut Block) -> Result<Event> {
        loop {
            if let Some(offset) = self.pending_seek {
                input.go_to(offset)?;
                self.pending_seek = None;
            }
            let (consumed, step) = self.step(input.buffered(), input.has_ended(), block)?;
            input.consume(consumed);
            match step {
                Step::NeedsInput(len) => _ = input.peek_sparingly(len)?,
                Step::NeedsPayload(len) => input.append_to(&mut block.payload, len)?,
                Step::NeedsSeek(offset) => self.pending_seek = Some(offset),
                Step::Event(event) => return Ok(event),
            }
        }
    }
}

struct Members {
    blocks: BlockReader,
    options: DecodeOptions,
}

pub fn open(input: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    let decoder = Decoder::sequential(input.offset(), 0, 0..u64::MAX);
    Ok(Box::new(Members {
        blocks: BlockReader::new(decoder, &options.references),
        options: options.clone(),
    }))
}

impl Decode for Members {
    fn advance(&mut self, input: &mut Stream) -> Result<bool> {
        Ok(self.blocks.advance(input)? == Reached::Content)
    }

    fn blocks(&mut self) -> Option<&mut BlockReader> {
        Some(&mut self.blocks)
    }

    fn content(&self) -> &[u8] {
        &self.blocks.block().content
    }

    fn write_all(&mut self, input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
        let decoder = Decoder::sequential(input.offset(), output.position(), output.range());
        write_content(decoder, input, output, threads, &self.options).map(drop)
    }
}

/// A block in the pipeline.
#[derive(Default)]
pub struct Job {
    pub block: Block,
    /// Whether the content is known to be zeros, in which case it may not have been filled in.
    pub is_zeros: bool,
    /// Whether the next block has arrived, so that this one's write can wait for it.
    is_followed: bool,
    /// Why decoding failed, if it did.
    pub error: Option<Error>,
}

/// Decodes on up to `threads` threads, within the limits of `options`, and gives every block that was read to `sink`, in
/// order.
pub fn decode_blocks(
    decoder: &mut Decoder,
    input: &mut Input<impl Read + Send>,
    threads: usize,
    options: &DecodeOptions,
    sink: &mut (dyn FnMut(&mut Job) -> Result<Flow> + Send),
) -> Result<()> {
    let (cancellation, mut is_first) = (input.cancellation(), true);
    let mut budget = Budget::new(options, threads.max(1));
    // A block that leaves room for fewer threads ends the pipeline, and starts a smaller one.
    loop {
        let threads = budget.threads;
        let source = |job: &mut Job| loop {
            match decoder.next_event(input, &mut job.block)? {
                Event::BlockHeader(frame, role) => {
                    budget.admit(&frame, role)?;
                    if budget.threads < threads {
                        return Ok(Supply::Nothing);
                    }
                }
                Event::Block => {
                    let header = &job.block.frame.header;
                    job.is_followed = header.is_short && short::is_whole(input.buffered());
                    // Most inputs whose first block ends its member have no second one.
                    return Ok(match std::mem::take(&mut is_first) && header.last {
                        _ if decoder.is_done() => Supply::Last,
                        true => Supply::Little,
                        false => Supply::of_size(header.content_len),
                    });
                }
                Event::Boundary(_) => {}
                Event::End => return Ok(Supply::Nothing),
            }
        };
        let new_worker = || new_worker(&options.references);
        pipeline::run_with(
            cancellation.clone(),
            threads,
            source,
            new_worker,
            &mut *sink,
        )?;
        if budget.threads == threads || cancellation.is_set() {
            return Ok(());
        }
    }
}

fn new_worker(references: &References) -> impl FnMut(&mut Job, Spill<Job>) -> Result<()> {
    let new = || BlockDecoder::new(Cpu::best(), references);
    let mut decoder = references.pools.decoders.take_or_else((), new);
    let mut zeros = ZeroBlock::default();
    move |job, _| {
        let decoder = decoder.for_block(job.block.frame.header.content_len);
        let recognized = zeros.recognize(&mut job.block, |block| decoder.decode(block));
        (job.is_zeros, job.error) = (matches!(recognized, Ok(true)), recognized.err());
        Ok(())
    }
}

/// Writes the range that `output` wants from the blocks of `index`, and finishes it.
pub fn write_range(
    index: Index,
    input: &mut Input<impl Read + Send>,
    mut output: Output,
    options: &DecodeOptions,
) -> Result<Summary> {
    let mut decoder = Decoder::indexed(index);
    decoder.seek(output.range());
    let read = write_content(decoder, input, &mut output, options.threads, options)?;
    output.finish(Some(Format::Lzc), read, None)
}

/// Writes the range that `output` wants, which must be the one that `decoder` wants. Returns the size in the
/// file of the blocks that were read.
fn write_content(
    mut decoder: Decoder,
    input: &mut Input<impl Read + Send>,
    output: &mut Output,
    threads: usize,
    options: &DecodeOptions,
) -> Result<u64> {
    let mut read = 0;
    let decoded = decode_blocks(&mut decoder, input, threads, options, &mut |job| {
        job.error.take().map_or(Ok(()), Err)?;
        let (frame, content) = (&job.block.frame, &job.block.content);
        read += frame.stored_len() as u64;
        if job.block.role != Role::Content {
            return Ok(Flow::Continue(()));
        }
        output.skip_to(frame.position);
        if job.is_zeros {
            output.write_zeros(frame.header.content_len as u64)
        } else if job.is_followed {
            output.hold(content)
        } else {
            output.write(content)
        }
    });
    output.release().and(decoded)?;
    if output.position() < output.range().start {
        output.skip_to(decoder.content_len().min(output.range().start));
    }
    Ok(read)
}
