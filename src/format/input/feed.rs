//! The reader under the buffer, polled so that a wait can time out or be cancelled.

use crate::format::{Error, Result};
use crate::pipeline::Cancellation;
use std::io::{self, Read, SeekFrom};
use std::time::{Duration, Instant};

/// How often a read that waits checks whether it has been cancelled.
pub const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How much longer the input may be waited for. Each wait uses some of it up.
#[derive(Clone, Copy)]
pub struct Timeout(pub Duration);

impl Timeout {
    pub fn zero() -> Self {
        Self(Duration::ZERO)
    }

    pub fn never() -> Self {
        Self(Duration::MAX)
    }
}

pub struct Feed<R> {
    pub reader: R,
    /// `None` for a reader that cannot tell, and so is simply read.
    pub is_ready: Option<fn(&mut R, Duration) -> io::Result<bool>>,
    /// `None` for a reader that is skipped over by reading.
    pub seek: Option<fn(&mut R, SeekFrom) -> io::Result<u64>>,
    pub cancellation: Cancellation,
}

impl<R: Read> Feed<R> {
    /// `None` if the wait times out. Only a cancellation gives an error of the kind `Interrupted`.
    pub fn read(&mut self, room: &mut [u8], wait: &mut Timeout) -> Result<Option<usize>> {
        loop {
            let read = match self.wait_until_ready(wait) {
                Ok(true) => self.reader.read(room).map(Some),
                waited => waited.map(|_| None),
            };
            match read {
                Err(error)
                    if error.kind() == io::ErrorKind::Interrupted
                        && !self.cancellation.is_set() => {}
                read => return read.map_err(Error::Read),
            }
        }
    }

    fn wait_until_ready(&mut self, Timeout(left): &mut Timeout) -> io::Result<bool> {
        let Some(is_ready) = self.is_ready else {
            return Ok(true);
        };
        loop {
            let (timeout, start) = (POLL_INTERVAL.min(*left), Instant::now());
            if is_ready(&mut self.reader, timeout)? {
                *left = left.saturating_sub(start.elapsed());
                return Ok(true);
            }
            if self.cancellation.is_set() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            *left -= timeout;
            if left.is_zero() {
                return Ok(false);
            }
        }
    }
}
