//! Decodes any LZW stream on all threads.
//!
//! The source unpacks the codes, which needs no dictionary, and cuts them into jobs: after a clear
//! code, anywhere once the dictionary is full, or where the input pauses. A worker that lacks the
//! dictionary builds it again from the segment's first codes.

use super::CodeSource;
use crate::codec::SLACK;
use crate::codec::lzw::{Expander, Stop};
use crate::format::input::Stream;
use crate::format::output::Output;
use crate::format::{Error, Result, Warning};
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
    fn expand(&mut self, job: &mut Job, spill: Spill<Job>) {
        job.content.clear();
        let is_small = job.codes.len() < ENOUGH_CODES / 4;
        job.content.reserve(if is_small {
            8 * job.codes.len() + SLACK
        } else {
            MOST_CONTENT
        });
        let mut done = 0;
        for index in 0..job.ends.len() {
            let segment = Some(job.first_segment + index as u64);
            let growth = job.growth.as_ref().filter(|_| index == 0);
            if growth.is_none() || self.segment != segment {
                self.expander.restart();
            }
            self.expander.catch_up(growth.map_or(&[], |growth| growth));
            self.segment = segment;
            loop {
                let mut len = job.content.len();
                done += self.expander.expand(
                    &job.codes[done..job.ends[index]],
                    job.content.with_spare(),
                    &mut len,
                );
                job.content.set_len(len);
                if done == job.ends[index] {
                    break;
                }
                if len + LONGEST_PHRASE < MOST_CONTENT / 2 {
                    job.content.reserve(MOST_CONTENT - len);
                } else if spill(job).is_break() {
                    return;
                } else {
                    job.content.clear();
                }
            }
        }
    }
}

pub(in crate::format) fn decompress(
    input: &mut Stream,
    output: &mut Output,
    source: CodeSource,
    threads: usize,
) -> Result<Option<Warning>> {
    let dialect = source.dialect();
    let mut splitter = JobSplitter {
        source,
        segment: 0,
        growth: None,
        error: None,
    };
    pipeline::run_with(
        input.cancellation(),
        threads,
        |job| splitter.fill(input, job),
        || {
            let mut worker = Worker {
                expander: Expander::new(Cpu::best(), dialect),
                segment: None,
            };
            move |job: &mut Job, spill: Spill<Job>| {
                worker.expand(job, spill);
                Ok(())
            }
        },
        |job| output.write(&job.content),
    )?;
    Ok(splitter.source.warning())
}
