//! The exported options.

use super::Dictionary;
use crate::format::lzc::Old;
use crate::format::{Algorithm, EncodeOptions, References, default_threads};
use std::io::{self, Read, Seek};
use std::sync::Arc;

/// How to compress, and on how many threads.
///
/// ```
/// use lzc::{Algorithm, Options};
///
/// let options = Options::new().algorithm(Algorithm::Lzw).level(9).threads(2);
/// assert_ne!(options, Options::default());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    algorithm: Algorithm,
    level: u8,
    filters: bool,
    long: Option<u64>,
    references: References,
    rsyncable: bool,
    threads: Option<usize>,
}

impl Options {
    /// LZ77 at level 3, on the available cores but at most 8.
    pub fn new() -> Self {
        let EncodeOptions {
            algorithm, level, ..
        } = EncodeOptions::default();
        Self {
            algorithm,
            level,
            filters: true,
            long: None,
            references: References::default(),
            rsyncable: false,
            threads: None,
        }
    }

    /// Sets the algorithm. A decoder finds it in the stream.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets the level, from 0 (fastest) to 9 (smallest). Anything higher means 9.
    pub fn level(self, level: u8) -> Self {
        Self {
            level: level.min(9),
            ..self
        }
    }

    /// Sets whether LZ77 looks for structure: tables, JSON, logs, arrays and machine code. It does by default.
    pub fn filters(self, filters: bool) -> Self {
        Self { filters, ..self }
    }

    /// Finds repeats at least `reach` bytes back, up to 1 TiB, in other blocks too. Reading needs no option.
    ///
    /// Both directions then hold up to 128 MiB of earlier content, and the rest in a temporary file.
    ///
    /// ```
    /// let noise: Vec<u8> = (0..3_000_000u64).map(|n| (n.wrapping_mul(n).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8).collect();
    /// let options = lzc::Options::new().level(1).long(8 << 30);
    /// assert!(lzc::compress(&noise.repeat(3)[..], Vec::new(), &options)? < 3_100_000);
    /// # std::io::Result::Ok(())
    /// ```
    pub fn long(self, reach: u64) -> Self {
        Self {
            long: Some(reach),
            ..self
        }
    }

    /// Makes a patch against all of `old`, or reads one that was made against it. Fails if `old` cannot seek.
    ///
    /// ```
    /// let old: Vec<u8> = (0..20_000u32).flat_map(|n| n.wrapping_mul(0x9E37_79B9).to_le_bytes()).collect();
    /// let new = [&old[..50_000], b"something new", &old[50_000..]].concat();
    /// let options = lzc::Options::new().patch_from(std::io::Cursor::new(old))?;
    ///
    /// let (mut patch, mut patched) = (Vec::new(), Vec::new());
    /// assert!(lzc::compress(&new[..], &mut patch, &options)? < 200);
    /// lzc::decompress(&patch[..], &mut patched, &options)?;
    /// assert_eq!(patched, new);
    /// # std::io::Result::Ok(())
    /// ```
    pub fn patch_from(self, old: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let old = Arc::new(Old::new(old)?);
        Ok(Self {
            references: References::new(self.references.dictionary, Some(old)),
            ..self
        })
    }

    /// Sets the dictionary, for both directions. Only LZ77 uses it.
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self {
            references: References::new(Some(dictionary.0.clone()), self.references.old),
            ..self
        }
    }

    /// Lets the content decide where blocks end, so that an insertion changes the payloads of only a
    /// block or two.
    pub fn rsyncable(self, rsyncable: bool) -> Self {
        Self { rsyncable, ..self }
    }

    /// Sets the threads of [`compress`](crate::compress) and [`decompress`](crate::decompress), the
    /// caller's included. 0 means one for every core.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// With spares of their own, so that options hold on to no coder.
    pub(super) fn references(&self) -> References {
        References::new(
            self.references.dictionary.clone(),
            self.references.old.clone(),
        )
    }

    /// On one thread.
    pub(super) fn encoding(&self) -> EncodeOptions {
        EncodeOptions {
            algorithm: self.algorithm,
            level: self.level,
            filters: self.filters,
            long: self.long,
            rsyncable: self.rsyncable,
            ..EncodeOptions::default()
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        // Each thread has its slots in the pipeline made ahead, so the count needs a bound.
        const MOST: usize = 1024;
        match self.threads {
            None => default_threads(),
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(threads) => threads.min(MOST),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
