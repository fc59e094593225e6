//! How much memory a job takes at its peak: an upper estimate, for any content. `.ci/memory` holds it against real runs.
//!
//! To stay within a limit, take the most threads whose estimate fits.

use super::lzc::{self, MAX_BLOCK};
use super::{DecodeOptions, EncodeOptions, Error, References, Result};

pub const MIB: u64 = 1 << 20;
/// The program itself, and the buffer of its input.
const BASE: u64 = 6 * MIB;

/// The memory that the parts of a pipeline take, in bytes.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub shared: u64,
    pub worker: u64,
    pub job: u64,
}

impl Needs {
    pub fn total(self, threads: usize) -> u64 {
        // One thread never uses its spare job.
        let jobs = if threads > 1 {
            crate::pipeline::jobs(threads)
        } else {
            1
        };
        BASE + self.shared + threads.max(1) as u64 * self.worker + jobs as u64 * self.job
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    /// What the user allows. Work that needs more is refused.
    pub allowed: u64,
    /// What the system allows. Work that needs more is tried on one thread, since the estimate is for the worst content.
    pub available: u64,
}

impl MemoryLimit {
    pub const NONE: Self = Self {
        allowed: u64::MAX,
        available: u64::MAX,
    };

    pub fn bytes(self) -> u64 {
        self.allowed.min(self.available)
    }

    /// The most threads, up to `threads`, whose `need` fits.
    pub fn fit(self, threads: usize, need: impl Fn(usize) -> u64) -> Result<usize> {
        let (needed, allowed) = (need(1), self.allowed);
        if needed > allowed {
            return Err(Error::MemoryLimit { needed, allowed });
        }
        Ok((2..=threads)
            .rfind(|&threads| need(threads) <= self.bytes())
            .unwrap_or(1))
    }
}

/// For the threads of `options`.
pub fn to_compress(options: &EncodeOptions, references: &References) -> u64 {
    let needs = options
        .writer()
        .map(|writer| (writer.memory)(options, references));
    needs.unwrap_or_default().total(options.threads)
}

/// For the threads of `options`, and any input that refers to nothing outside its blocks.
pub fn to_decompress(options: &DecodeOptions) -> u64 {
    let needs = match options.raw_format() {
        Some(raw) => (raw.description().reader.memory)(options.threads),
        None => lzc::needs_to_decode(MAX_BLOCK, true),
    };
    needs.total(options.threads)
}
