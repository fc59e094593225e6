//! How much memory a job takes at its peak, in bytes: an upper estimate of what is resident, for any
//! content. Address space is more, by a stack and an allocator's arena for each thread.
//!
//! To stay within a limit, take the most threads whose estimate fits.

use super::lzc::{self, MAX_BLOCK};
use super::{
    Algorithm, DecodeOptions, Detected, EncodeOptions, Error, Format, References, Result, detect,
    gzip, lzw,
};
use crate::codec::stages::long_range::Finder;

pub const MIB: u64 = 1 << 20;
/// The program itself, and the buffer of its input.
const BASE: u64 = 6 * MIB;
/// A worker's tables in MiB at each level. `benches/limits` measures the peaks that they come from.
const LZ77_TABLES: [u64; 10] = [6, 11, 14, 28, 28, 30, 54, 62, 140, 230];
const DEFLATE_TABLES: [u64; 10] = [1, 3, 3, 3, 3, 3, 3, 5, 10, 10];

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
    needs_to_encode(options, references).total(options.threads)
}

pub fn needs_to_encode(options: &EncodeOptions, references: &References) -> Needs {
    let level = usize::from(options.level.min(9));
    // The halves of a part that a job holds: its content, and the most that this can grow to.
    let (chunking, tables, halves) = match (options.format, options.algorithm) {
        (Format::Lzc, Algorithm::Lz77) => {
            (lzc::chunking(options, references), LZ77_TABLES[level], 4)
        }
        (Format::Lzc, _) => (lzc::chunking(options, references), 8, 6),
        (Format::Gzip | Format::Zlib, _) => (gzip::chunking(options), DEFLATE_TABLES[level], 4),
        (Format::Z | Format::LzwGif | Format::LzwTiff, _) => (lzw::chunking(options), 12, 6),
    };
    let part = chunking.most as u64;
    let is_gathered = options.rsyncable || options.flush_timeout.is_some();
    let gathered = if is_gathered { part + 2 * MIB } else { 0 };
    let job = (part * halves / 2).next_multiple_of(4 * MIB);
    let history = options.long.map(|long| {
        long.saturating_add(2 * part)
            .min(lzc::MOST_IN_MEMORY as u64)
    });
    let old = references.old.as_ref().map(|old| old.size());
    // An index has an entry of 8 bytes for every other byte of an old version at most, and for every 64 of the input.
    let index = (old.unwrap_or(0).saturating_mul(8))
        .saturating_add(options.long.map_or(0, |_| u64::MAX))
        .min(Finder::MOST_BYTES);
    let long_range = index
        + history.unwrap_or(0)
        + old.map_or(0, |old| {
            old.min(lzc::Snapshot::CACHE_BYTES as u64) + old / 256
        });
    // A dictionary is held, joined to each block, and indexed.
    let dictionary = references
        .dictionary
        .as_ref()
        .map_or(0, |it| 12 * it.preset.text_len() as u64);
    let job = if long_range > 0 { job + 2 * part } else { job };
    Needs {
        shared: gathered + long_range,
        worker: tables * MIB + dictionary,
        job,
    }
}

/// For the threads of `options`, and the worst input without a history that begins with `start`.
pub fn to_decompress(start: &[u8], options: &DecodeOptions) -> u64 {
    let needs = match (
        options.format.filter(|format| format.is_raw()),
        detect(start),
    ) {
        (None, Detected::Ours(Format::Lzc) | Detected::Cut(_)) => {
            lzc::needs_to_decode(MAX_BLOCK, false)
        }
        (Some(format), _) | (_, Detected::Ours(format)) => needs_to_decode(format, options.threads),
        _ => Needs::default(),
    };
    needs.total(options.threads)
}

/// `.lzc` adds to this as it meets its blocks.
pub fn needs_to_decode(format: Format, threads: usize) -> Needs {
    let (worker, job) = match format {
        Format::Lzc => return lzc::needs_to_decode(1, false),
        Format::Gzip | Format::Zlib if threads <= 1 => (MIB, MIB),
        Format::Gzip | Format::Zlib => (6 * MIB, 8 * MIB),
        Format::Z | Format::LzwGif | Format::LzwTiff => (6 * MIB, 6 * MIB),
    };
    Needs {
        shared: 0,
        worker,
        job,
    }
}
