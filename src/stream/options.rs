use crate::format::{Algorithm, EncodeOptions, default_threads};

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

    /// On one thread.
    pub(super) fn encoding(&self) -> EncodeOptions {
        EncodeOptions {
            algorithm: self.algorithm,
            level: self.level,
            filters: self.filters,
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
