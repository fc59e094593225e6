//! Decodes gzip and zlib: in order, with the checksum and the writing on a second thread, or piece by piece on all.

use super::checker::{Checker, Decoded};
use super::members::Members;
use super::pieces;
use super::wrapper::Wrapper;
use crate::format::description::Decode;
use crate::format::input::{Input, Stream};
use crate::format::memory::{MIB, Needs};
use crate::format::output::Output;
use crate::format::{Error, Result, Warning};
use crate::pipeline::{self, Spill, Supply};
use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// What is inflated at a time: little enough to be still in the cache for its checksum.
const STEP: usize = 256 << 10;
/// About a tenth of the time that a step takes to inflate.
const SLOW_WRITE: Duration = Duration::from_micros(25);

pub struct Decoder {
    members: Members,
    pub checker: Checker,
    decoded: Decoded,
    /// How much of that may be given out.
    sound_len: usize,
    /// How the members ended, which is told after the content before it.
    ending: Option<Result<()>>,
}

pub fn open(wrapper: Wrapper) -> Result<Box<dyn Decode>> {
    Ok(Box::new(Decoder::new(wrapper)))
}

pub fn needs_to_decode(threads: usize) -> Needs {
    let (worker, job) = if threads <= 1 {
        (MIB, MIB)
    } else {
        (6 * MIB, 8 * MIB)
    };
    Needs {
        shared: super::MEMORY_MARGIN,
        worker,
        job,
    }
}

impl Decoder {
    pub fn new(wrapper: Wrapper) -> Self {
        Self {
            members: Members::new(wrapper),
            checker: Checker::new(wrapper),
            decoded: Decoded::default(),
            sound_len: 0,
            ending: None,
        }
    }

    /// As [`Decode::advance`], for up to `most` bytes from any input.
    pub fn inflate(&mut self, input: &mut Input<impl Read>, most: usize) -> Result<bool> {
        if let Some(ending) = self.ending.take() {
            return ending.map(|()| false);
        }
        let filled = self.members.fill(input, &mut self.decoded, most);
        self.decoded.hash(self.members.wrapper);
        let checked;
        (self.sound_len, checked) = self.checker.check(&self.decoded);
        self.ending = (checked.and(filled))
            .map(|is_over| is_over.then_some(()))
            .transpose();
        Ok(true)
    }

    fn inflate_side_by_side(
        &mut self,
        input: &mut Stream,
        output: &mut Output,
        threads: usize,
    ) -> Result<()> {
        /// The input that is inflated in order after a pause, before pieces are tried again.
        const AFTER_PAUSE: u64 = 1 << 20;
        while pieces::decompress(input, output, threads, &mut self.members, &mut self.checker)?
            && output.flow().is_continue()
        {
            self.members.until = input.offset() + AFTER_PAUSE;
            self.inflate_in_order(input, output, 2)?;
            let until = std::mem::replace(&mut self.members.until, u64::MAX);
            if input.offset() < until || output.flow().is_break() {
                return Ok(());
            }
        }
        if output.flow().is_break() {
            return Ok(());
        }
        self.inflate_in_order(input, output, 2)
    }

    /// Inflating is the pipeline's source, so that checksums and writing can run beside it. The
    /// checksum alone does not repay a second thread, which takes the window to another core's cache.
    fn inflate_in_order(
        &mut self,
        input: &mut Stream,
        output: &mut Output,
        threads: usize,
    ) -> Result<()> {
        let (wrapper, mut error) = (self.members.wrapper, None::<Error>);
        let is_writing_slow = AtomicBool::new(false);
        pipeline::run_with(
            input.cancellation(),
            threads,
            |decoded: &mut Decoded| {
                error.take().map_or(Ok(()), Err)?;
                Ok(match self.members.fill(input, decoded, STEP) {
                    Ok(true) => Supply::Last,
                    Ok(false) if is_writing_slow.load(Relaxed) => {
                        Supply::of_size(decoded.content.len())
                    }
                    Ok(false) => Supply::Little,
                    Err(fault) => {
                        error = Some(fault);
                        Supply::Little
                    }
                })
            },
            || {
                move |decoded: &mut Decoded, _: Spill<_>| {
                    decoded.hash(wrapper);
                    Ok(())
                }
            },
            |decoded| {
                let start = Instant::now();
                let flow = self.checker.write(decoded, output);
                is_writing_slow.store(start.elapsed() > SLOW_WRITE, Relaxed);
                flow
            },
        )
    }
}

impl Decode for Decoder {
    fn advance(&mut self, input: &mut Stream) -> Result<bool> {
        self.inflate(input, STEP)
    }

    fn content(&self) -> &[u8] {
        &self.decoded.content[..self.sound_len]
    }

    fn warning(&self) -> Option<Warning> {
        self.checker.warning()
    }

    fn write_all(&mut self, input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
        match threads {
            ..=1 => self.inflate_in_order(input, output, 1),
            _ => self.inflate_side_by_side(input, output, threads),
        }?;
        let passed = self
            .checker
            .passed
            .filter(|_| self.members.wrapper == Wrapper::Gzip);
        output.gzip_crc = passed.map(|(sum, _)| sum.check);
        Ok(())
    }
}
