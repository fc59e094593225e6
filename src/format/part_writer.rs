//! Compression in any format for a caller that hands in its content piece by piece, and takes the output itself.
//!
//! It cuts the same parts as [`parts::compress`](super::parts::compress), and so writes the same bytes.

use super::output::Output;
use super::parts::{After, Encoding, Part, Worker};
use super::{EncodeOptions, Error, GzipMetadata, IoAdapter, References, Result};
use crate::pipeline::Background;
use std::time::Duration;

/// A part of this size is done within a moment at any level.
const QUICK_PART: usize = 64 << 10;

pub struct PartWriter {
    options: EncodeOptions,
    encoding: Encoding,
    /// When it is full, it waits for one more byte, which tells that it is not the last.
    part: Part,
    position: u64,
    has_ended: bool,
    /// For the caller's thread.
    worker: Option<Worker>,
    workers: Option<Background<Part>>,
    spare: Vec<Part>,
    /// How long a call may wait for the workers.
    pub timeout: Duration,
    /// For the caller to empty.
    pub output: Vec<u8>,
}

impl PartWriter {
    pub fn new(options: &EncodeOptions, references: &References) -> Result<Self> {
        Ok(Self {
            options: *options,
            encoding: (options.writer()?.open)(options, &GzipMetadata::default(), references)?,
            part: Part::default(),
            position: 0,
            has_ended: false,
            worker: None,
            workers: None,
            spare: Vec::new(),
            timeout: Duration::MAX,
            output: Vec::new(),
        })
    }

    /// Starts another stream with the same tables, or returns false if what they hold could change its bytes.
    pub fn restart(&mut self) -> bool {
        self.has_ended = false;
        let is_idle = self.position == 0 && self.part.content.is_empty() && self.pending() == 0;
        is_idle && self.options.long.is_none()
    }

    /// Takes some of `bytes`, and none only after the timeout. After the end of a stream they start another.
    pub fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        let most = self.encoding.chunking.most;
        if bytes.is_empty() || (self.part.content.len() == most && !self.submit(After::More)?) {
            return Ok(0);
        } else if self.has_ended && !self.options.format.description().can_join {
            return Err(Error::Options(
                "in this format nothing can follow the end of a stream",
            ));
        }
        let content = &mut self.part.content;
        let count = bytes.len().min(most - content.len());
        content.extend_from_slice(&bytes[..count]);
        self.has_ended = false;
        Ok(count)
    }

    /// Puts all content so far into the output, followed by a pause or the end. Returns false after the timeout.
    pub fn complete(&mut self, after: After) -> Result<bool> {
        let is_due = !self.part.content.is_empty() || (after == After::End && !self.has_ended);
        if is_due && !self.submit(after)? {
            return Ok(false);
        }
        while self.pending() > 0 {
            if !self.collect(self.timeout)? {
                return Ok(false);
            }
        }
        if self.has_ended {
            self.workers = None;
            self.spare.clear();
        }
        Ok(true)
    }

    fn pending(&self) -> usize {
        self.workers.as_ref().map_or(0, Background::pending)
    }

    /// Has the part encoded. Returns false if the workers had no room for it in time.
    fn submit(&mut self, after: After) -> Result<bool> {
        if self.workers.as_ref().is_some_and(Background::is_full) && !self.collect(self.timeout)? {
            return Ok(false);
        }
        let (part, chunking) = (&mut self.part, self.encoding.chunking);
        part.len = match after {
            After::More => chunking.first(&part.content),
            After::Pause | After::End => part.content.len(),
        };
        let rest = part.content[part.len..].to_vec();
        part.content.set_len(part.len);
        (part.position, part.after) = (self.position, after);
        self.has_ended = part.is_last();
        self.position = (part.position + part.len as u64) * u64::from(!self.has_ended);

        let has_company = self.options.threads > 1 && after == After::More;
        let may_overrun = self.timeout != Duration::MAX && part.len > QUICK_PART;
        if self.workers.is_none() && (has_company || may_overrun) {
            self.start_workers();
        }
        if let Some(workers) = &mut self.workers {
            let next = self.spare.pop().unwrap_or_default();
            workers.submit(std::mem::replace(&mut self.part, next));
            while self.collect(Duration::ZERO)? {}
        } else {
            (self.encoding.prepare)(&mut self.part)?;
            let new = || Worker::new((self.encoding.new_encoder)(), &self.options);
            self.worker.get_or_insert_with(new).work(&mut self.part)?;
            join(&mut self.encoding, &mut self.part, &mut self.output)?;
        }
        self.part.content.clear();
        if after == After::More {
            self.part.content.reserve(chunking.most);
        }
        self.part.content.extend_from_slice(&rest);
        Ok(true)
    }

    fn start_workers(&mut self) {
        let (prepare, options) = (self.encoding.prepare.clone(), self.options);
        let new_encoder = self.encoding.new_encoder.clone();
        let new_worker = move || {
            let mut worker = Worker::new(new_encoder(), &options);
            move |part: &mut Part| {
                part.error = part.error.take().or_else(|| worker.work(part).err())
            }
        };
        let prepare = move |part: &mut Part| part.error = prepare(part).err();
        self.workers = Background::start(options.threads, prepare, new_worker);
        self.worker.take_if(|_| self.workers.is_some());
    }

    /// Puts the oldest part into the output, if it is done in time.
    fn collect(&mut self, timeout: Duration) -> Result<bool> {
        let workers = self.workers.as_mut().expect("a part has been submitted");
        let Some(mut part) = workers.receive(timeout)? else {
            return Ok(false);
        };
        part.error.take().map_or(Ok(()), Err)?;
        join(&mut self.encoding, &mut part, &mut self.output)?;
        self.spare.push(part);
        Ok(true)
    }
}

fn join(encoding: &mut Encoding, part: &mut Part, output: &mut Vec<u8>) -> Result<()> {
    (encoding.join)(part, &mut Output::new(&mut IoAdapter::new(output))).map_err(Error::Write)
}
