//! Decodes any LZW stream on all threads.
//!
//! The source unpacks the codes, which needs no dictionary, and cuts them into jobs: after a clear
//! code, anywhere once the dictionary is full, or where the input pauses. A worker that lacks the
//! dictionary builds it again from the segment's first codes.

use super::CodeSource;
use crate::codec::SLACK;
use crate::codec::lzw::{Dialect, Expander, Stop};
use crate::format::description::Decode;
use crate::format::input::Stream;
use crate::format::memory::{MIB, Needs};
use crate::format::output::Output;
use crate::format::{DecodeOptions, Error, Result, Warning};
use crate::pipeline::{self, Spill, Supply};
use crate::platform::{Buffer, Cpu};
use std::sync::Arc;

/// A job ends at the first clear code after this many codes, or else at [`MOST_CODES`].
const ENOUGH_CODES: usize = 128 << 10;
const MOST_CODES: usize = 448 << 10;
/// A job with more content than this writes it in pieces, once its turn has come.
const MOST_CONTENT: usize = 4 << 20;
/// No phrase is longer than the dictionary is large.
const LONGEST_PHRASE: usize = 1 << 16;

#[derive(Default)]
struct Job {
    codes: Vec<u16>,
    /// Where each segment's codes end. Every one but the first starts with an empty dictionary.
    ends: Vec<usize>,
    /// The number of the first segment in the stream.
    first_segment: u64,
    /// If the first segment began in an earlier job: the codes that its dictionary has grown by.
    growth: Option<Arc<[u16]>>,
    /// How far the expansion has come.
    expanded_segments: usize,
    expanded_codes: usize,
    content: Buffer,
}

struct JobSplitter {
    source: CodeSource,
    segment: u64,
    growth: Option<Arc<[u16]>>,
    /// Reported after the job that holds the codes before it.
    error: Option<Error>,
}

impl JobSplitter {
    fn fill(&mut self, input: &mut Stream, job: &mut Job) -> Result<Supply> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        job.codes.clear();
        job.codes.reserve(MOST_CODES);
        job.ends.clear();
        (job.expanded_segments, job.expanded_codes) = (0, 0);
        job.first_segment = self.segment;
        job.growth = self.growth.clone();
        loop {
            let start = job.codes.len();
            let stop = self.source.read(input, &mut job.codes, MOST_CODES - start);
            job.ends.push(job.codes.len());
            match stop {
                Ok(Stop::Clear) => (self.segment, self.growth) = (self.segment + 1, None),
                Ok(Stop::Enough) => {
                    self.note_growth(&job.codes[start..]);
                    return Ok(Supply::of_size(2 * job.codes.len()));
                }
                Ok(_) => return Ok(Supply::Last),
                Err(error) => self.error = Some(error),
            }
            if job.codes.len() + job.ends.len() >= ENOUGH_CODES || self.error.is_some() {
                return Ok(Supply::More);
            }
        }
    }

    /// The present segment goes on in the next job, after `codes`.
    fn note_growth(&mut self, codes: &[u16]) {
        let known = self.growth.as_deref().unwrap_or_default();
        let missing = self.source.dialect().growth() - known.len();
        if missing > 0 {
            self.growth = Some([known, &codes[..missing.min(codes.len())]].concat().into());
        }
    }
}

struct Worker {
    expander: Expander,
    /// The segment whose dictionary the expander holds.
    segment: Option<u64>,
}

impl Worker {
    fn new(dialect: Dialect) -> Self {
        Self {
            expander: Expander::new(Cpu::best(), dialect),
            segment: None,
        }
    }

    /// Replaces the job's content with the next piece of it. Returns whether that is the last.
    fn expand(&mut self, job: &mut Job) -> bool {
        job.content.clear();
        let is_small = job.codes.len() < ENOUGH_CODES / 4;
        job.content.reserve(if is_small {
            8 * job.codes.len() + SLACK
        } else {
            MOST_CONTENT
        });
        let mut is_resumed = job.expanded_codes > 0;
        while let Some(&end) = job.ends.get(job.expanded_segments) {
            if !std::mem::take(&mut is_resumed) {
                self.begin_segment(job);
            }
            loop {
                let mut len = job.content.len();
                let codes = &job.codes[job.expanded_codes..end];
                job.expanded_codes +=
                    self.expander
                        .expand(codes, job.content.with_spare(), &mut len);
                job.content.set_len(len);
                if job.expanded_codes == end {
                    break;
                } else if len + LONGEST_PHRASE >= MOST_CONTENT / 2 {
                    return false;
                }
                job.content.reserve(MOST_CONTENT - len);
            }
            job.expanded_segments += 1;
        }
        true
    }

    fn begin_segment(&mut self, job: &Job) {
        let segment = Some(job.first_segment + job.expanded_segments as u64);
        let growth = job.growth.as_ref().filter(|_| job.expanded_segments == 0);
        if growth.is_none() || self.segment != segment {
            self.expander.restart();
        }
        self.expander.catch_up(growth.map_or(&[], |growth| growth));
        self.segment = segment;
    }
}

struct Decoder {
    splitter: JobSplitter,
    /// These three serve the caller's thread, and the pipeline has its own.
    worker: Option<Worker>,
    job: Job,
    is_last_job: bool,
}

pub fn open(input: &mut Stream, options: &DecodeOptions) -> Result<Box<dyn Decode>> {
    let splitter = JobSplitter {
        source: CodeSource::open(input, options)?,
        segment: 0,
        growth: None,
        error: None,
    };
    Ok(Box::new(Decoder {
        splitter,
        worker: None,
        job: Job::default(),
        is_last_job: false,
    }))
}

pub fn needs_to_decode(_threads: usize) -> Needs {
    Needs {
        shared: 0,
        worker: 6 * MIB,
        job: 6 * MIB,
    }
}

impl Decode for Decoder {
    fn advance(&mut self, input: &mut Stream) -> Result<bool> {
        let dialect = self.splitter.source.dialect();
        let worker = self.worker.get_or_insert_with(|| Worker::new(dialect));
        if self.job.expanded_segments == self.job.ends.len() {
            if self.is_last_job {
                return Ok(false);
            }
            self.is_last_job = self.splitter.fill(input, &mut self.job)? == Supply::Last;
        }
        worker.expand(&mut self.job);
        Ok(true)
    }

    fn content(&self) -> &[u8] {
        &self.job.content
    }

    fn warning(&self) -> Option<Warning> {
        self.splitter.source.warning()
    }

    fn write_all(&mut self, input: &mut Stream, output: &mut Output, threads: usize) -> Result<()> {
        let dialect = self.splitter.source.dialect();
        pipeline::run_with(
            input.cancellation(),
            threads,
            |job| self.splitter.fill(input, job),
            || {
                let mut worker = Worker::new(dialect);
                move |job: &mut Job, spill: Spill<Job>| {
                    while !worker.expand(job) && spill(job).is_continue() {}
                    Ok(())
                }
            },
            |job| output.write(&job.content),
        )
    }
}
