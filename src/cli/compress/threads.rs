//! How many threads a file gets: as many as were asked for, and as memory allows.

use super::files::Reader;
use crate::cli::memory;
use crate::format::memory::{START_BYTES, to_compress, to_decompress};
use crate::format::{DecodeOptions, EncodeOptions, References, default_threads};
use anyhow::{Result, ensure};
use indicatif::HumanBytes;
use std::sync::OnceLock;

/// The system is asked when that is first needed: it means reading several files.
#[derive(Debug, Default)]
pub struct Threads {
    asked: Option<u16>,
    memory: Option<u64>,
    all: OnceLock<Share>,
}

/// What some work may use.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub threads: usize,
    /// What `-M` allows. Work that needs more is refused.
    asked: u64,
    /// What the system allows. Work that needs more is tried on one thread: the estimate is for the
    /// worst content.
    available: u64,
}

const UNLIMITED: u64 = u64::MAX;

impl Threads {
    /// From `-T` and `-M`.
    pub fn new(asked: Option<u16>, memory: Option<u64>) -> Self {
        Self {
            asked,
            memory,
            all: OnceLock::new(),
        }
    }

    pub fn all(&self) -> Share {
        /// The program's own code, and that of its libraries.
        const MAPPED: u64 = 16 << 20;
        *self.all.get_or_init(|| Share {
            threads: match self.asked {
                None => default_threads(),
                Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
                Some(count) => count.into(),
            },
            asked: self.memory.unwrap_or(UNLIMITED),
            // The system also counts stacks, and room that is reserved but never touched.
            available: memory::limit()
                .map_or(UNLIMITED, |limit| limit.saturating_sub(MAPPED) / 3 * 2),
        })
    }

    /// For an input of `len` bytes, if that is known.
    pub fn share(&self, len: Option<u64>) -> Share {
        const TOO_SMALL_TO_SHARE: u64 = 32 << 10;
        match len {
            Some(1..TOO_SMALL_TO_SHARE) if self.asked.is_none() => Share {
                threads: 1,
                asked: self.memory.unwrap_or(UNLIMITED),
                available: UNLIMITED,
            },
            _ => self.all(),
        }
    }
}

impl Share {
    fn bytes(self) -> u64 {
        self.asked.min(self.available)
    }

    /// How many of `files`, each of which may take `need` bytes, are worked on at once; and the share of each.
    pub fn split(self, files: usize, need: u64) -> (usize, Self) {
        let ways = (self.threads.min(files) as u64)
            .min(self.bytes() / need)
            .max(1);
        let part = |bytes| {
            if bytes == UNLIMITED {
                bytes
            } else {
                bytes / ways
            }
        };
        let each = Self {
            threads: self.threads / ways as usize,
            asked: part(self.asked),
            available: part(self.available),
        };
        (ways as usize, each)
    }

    /// `options`, with their threads.
    pub fn fit_encoding(
        self,
        options: EncodeOptions,
        references: &References,
    ) -> Result<EncodeOptions> {
        let with = |threads| EncodeOptions { threads, ..options };
        self.fit(|threads| to_compress(&with(threads), references))
            .map(with)
    }

    /// `options`, with their threads for the input of `reader`.
    pub fn fit_decoding(
        self,
        options: DecodeOptions,
        reader: &mut Reader,
    ) -> Result<DecodeOptions> {
        let start = match self.bytes() {
            UNLIMITED => Vec::new(),
            _ => reader.peek_arrived(START_BYTES),
        };
        let with = |threads| DecodeOptions {
            threads,
            ..options.clone()
        };
        self.fit(|threads| to_decompress(&start, &with(threads)))
            .map(with)
    }

    fn fit(self, need: impl Fn(usize) -> u64) -> Result<usize> {
        ensure!(
            need(1) <= self.asked,
            "one thread may need {} of memory, and -M allows {}",
            HumanBytes(need(1)),
            HumanBytes(self.asked)
        );
        Ok((2..=self.threads)
            .rfind(|&threads| need(threads) <= self.bytes())
            .unwrap_or(1))
    }
}
