//! Decodes any LZW stream on all threads.
//!
//! The source unpacks the codes, which needs no dictionary, and cuts them into jobs: after a clear
//! code, or anywhere once the dictionary is full. A worker that lacks that dictionary builds it again
//! from the segment's first codes.

use crate::codec::lzw::{Dialect, Expander, Stop, Unpacker};
use crate::codec::{Fault, SLACK};
use crate::format::input::{Input, Stream};
use crate::format::output::Output;
use crate::format::{Damage, Error, Result, Warning};
use crate::pipeline::{self, Spill, Supply};
use crate::platform::{Buffer, Cpu};
use std::io::Read;
use std::sync::Arc;

/// A job ends at the first clear code after this many codes, or else at [`MOST_CODES`].
const ENOUGH_CODES: usize = 128 << 10;
const MOST_CODES: usize = 448 << 10;
/// A job with more content than this writes it in pieces, once its turn has come.
const MOST_CONTENT: usize = 4 << 20;
/// No phrase is longer than the dictionary is large.
const LONGEST_PHRASE: usize = 1 << 16;

/// The codes of a stream, checked, a run at a time.
pub struct CodeSource {
    dialect: Dialect,
    unpacker: Unpacker,
    /// The bits of the input's next byte that are used.
    bit: usize,
    warning: Option<Warning>,
}

impl CodeSource {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            unpacker: Unpacker::new(Cpu::best(), dialect),
            bit: 0,
            warning: None,
        }
    }

    /// The position in bits of the next code, or of the padding before it.
    pub fn position(&self, input: &Input<impl Read>) -> u64 {
        input.offset() * 8 + self.bit as u64
    }

    pub fn unpacker(&self) -> &Unpacker {
        &self.unpacker
    }

    /// What was odd about the stream's end.
    pub fn warning(&self) -> Option<Warning> {
        self.warning
    }

    /// Appends up to `most` codes of one segment. Stops with [`Stop::Enough`], [`Stop::Clear`], or when
    /// the stream is over: [`Stop::End`] after an end code, else [`Stop::NeedsInput`]. The codes before
    /// an error are good.
    pub fn read(
        &mut self,
        input: &mut Input<impl Read>,
        codes: &mut Vec<u16>,
        most: usize,
    ) -> Result<Stop> {
        // Enough for any padding and a code.
        const LOOK: usize = 20;
        let wanted = codes.len() + most;
        loop {
            let (bytes, most) = (input.peek(LOOK)?, wanted - codes.len());
            let stop = self.unpacker.unpack(bytes, &mut self.bit, codes, most);
            let exhausted = bytes.len() < LOOK;
            input.consume(self.bit / 8);
            self.bit %= 8;
            match stop {
                Stop::NeedsInput if !exhausted => continue,
                Stop::NeedsInput => self.check_last_bits(input)?,
                Stop::End => self.check_after_end(input)?,
                Stop::Impossible(code) => {
                    return Err(Damage::from(Fault::Code(code.into())).at(input.offset()));
                }
                Stop::Enough | Stop::Clear => {}
            }
            return Ok(stop);
        }
    }

    /// A stream may stop before or after its padding. A whole byte more is part of a code.
    fn check_last_bits(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        let (offset, rest) = (input.offset(), input.peek(1)?);
        let left = 8 * rest.len() - self.bit;
        if left >= 8 && left != self.unpacker.padding() {
            return Err(input.truncated());
        }
        let unused = |&byte: &u8| {
            if self.dialect.msb_first {
                byte << self.bit
            } else {
                byte >> self.bit
            }
        };
        if left < 8
            && self.unpacker.padding() == 0
            && rest.first().is_some_and(|byte| unused(byte) != 0)
        {
            self.warning = Some(Warning::TrailingBits { offset });
        }
        input.consume((left + std::mem::take(&mut self.bit)) / 8);
        Ok(())
    }

    fn check_after_end(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        input.consume(std::mem::take(&mut self.bit).div_ceil(8));
        self.warning = input.finish_with_zeros()?;
        Ok(())
    }
}

/// The two forms of a 9-bit file have the same header, and differ from the 257th code of a segment on.
/// Read as 10 bits, the wrong form soon gives a code of 512 or more, or ends inside a code.
pub(super) fn choose_nine_bit_form(
    input: &mut Input<impl Read>,
    classic: Dialect,
) -> Result<Dialect> {
    const SAMPLE: usize = 64 << 10;
    const CONVINCING: usize = 64;
    let sample = input.peek(SAMPLE)?;
    let sample = &sample[..sample.len().min(SAMPLE)];
    let fits = |dialect: Dialect| {
        let (mut source, mut input, mut wide) = (CodeSource::new(dialect), Input::new(sample), 0);
        while wide < CONVINCING {
            wide += usize::from(source.unpacker.count() >= classic.growth());
            match source.read(&mut input, &mut Vec::new(), 1) {
                Ok(Stop::NeedsInput) => return source.warning.is_none() || sample.len() == SAMPLE,
                Err(Error::Truncated { .. }) => return sample.len() == SAMPLE,
                Err(_) => return false,
                Ok(_) => {}
            }
        }
        true
    };
    let narrow = Dialect {
        max_width: 9,
        ..classic
    };
    Ok(if !fits(classic) && fits(narrow) {
        narrow
    } else {
        classic
    })
}

#[derive(Default)]
struct Job {
    codes: Vec<u16>,
    /// Where each segment's codes end. Every one but the first starts with an empty dictionary.
    ends: Vec<usize>,
    /// The number of the first segment in the stream.
    first_segment: u64,
    /// If the first segment began in an earlier job: the codes that filled its dictionary.
    growth: Option<Arc<[u16]>>,
    content: Buffer,
}

struct Cutter {
    source: CodeSource,
    segment: u64,
    growth: Option<Arc<[u16]>>,
    /// Reported after the job that holds the codes before it.
    error: Option<Error>,
}

impl Cutter {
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
                    let growth = start..start + self.source.dialect.growth();
                    self.growth.get_or_insert_with(|| job.codes[growth].into());
                }
                Ok(_) => return Ok(Supply::Last),
                Err(error) => self.error = Some(error),
            }
            if job.codes.len() + job.ends.len() >= ENOUGH_CODES || self.error.is_some() {
                return Ok(Supply::More);
            }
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
            match &job.growth {
                Some(_) if index == 0 && self.segment == segment => {}
                Some(growth) if index == 0 => self.expander.resume(growth),
                _ => self.expander.restart(),
            }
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
    dialect: Dialect,
    threads: usize,
) -> Result<Option<Warning>> {
    let mut cutter = Cutter {
        source: CodeSource::new(dialect),
        segment: 0,
        growth: None,
        error: None,
    };
    pipeline::run(
        threads,
        |job| cutter.fill(input, job),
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
    Ok(cutter
        .source
        .warning
        .filter(|_| output.flow().is_continue()))
}
