//! Holds a decoder to its limits on memory and on work. Any block can be larger than the first, or start a history, so
//! each header is judged before anything is allocated for it.

use super::{Frame, MAX_BLOCK, MOST_IN_MEMORY, Role};
use crate::format::memory::{MIB, MemoryLimit, Needs};
use crate::format::{DecodeOptions, Error, Result};

/// Blocks that are decoded only to reach a range count against the limit on the output. This much for each of their bytes
/// in the file is free, as is one block. Skipping over gzip can cost as much, so only a decompression bomb is refused.
const FREE_WORK_PER_BYTE: u64 = 1024;

pub struct Budget {
    memory: MemoryLimit,
    /// As many as the blocks so far leave room for.
    pub threads: usize,
    /// Buffers only grow, so the largest block so far counts.
    largest: usize,
    has_history: bool,
    max_output: Option<u64>,
    work_left: u64,
}

impl Budget {
    pub fn new(options: &DecodeOptions, threads: usize) -> Self {
        Self {
            memory: options.memory,
            threads,
            largest: 0,
            has_history: false,
            max_output: options.max_output,
            work_left: (options.max_output.unwrap_or(0)).saturating_add(MAX_BLOCK as u64),
        }
    }

    pub fn admit(&mut self, frame: &Frame, role: Role) -> Result<()> {
        let header = &frame.header;
        if role == Role::Skipped {
            return Ok(());
        }
        if let Some(limit) = self.max_output.filter(|_| role != Role::Content) {
            let allowed =
                (self.work_left).saturating_add(FREE_WORK_PER_BYTE * frame.stored_len() as u64);
            self.work_left = (allowed.checked_sub(header.residual_len() as u64))
                .ok_or(Error::WorkLimit { limit })?;
        }
        self.largest = self.largest.max(header.content_len);
        self.has_history |= header.is_source();
        let needs = needs_to_decode(self.largest, self.has_history);
        self.threads = self
            .memory
            .fit(self.threads, |threads| needs.total(threads))?;
        Ok(())
    }
}

/// For blocks of up to `largest` bytes.
pub fn needs_to_decode(largest: usize, has_history: bool) -> Needs {
    let block = (largest as u64).next_multiple_of(2 * MIB);
    Needs {
        shared: u64::from(has_history) * MOST_IN_MEMORY as u64,
        worker: 6 * MIB + block + u64::from(has_history) * block,
        job: 2 * block,
    }
}
