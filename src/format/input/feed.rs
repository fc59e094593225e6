//! A reader, and the way to wait for it.

use crate::format::{Error, Result};
use crate::pipeline::Halt;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// The longest wait between two looks at the halt.
pub const GLANCE: Duration = Duration::from_millis(50);

/// How long the input may still be waited for.
#[derive(Clone, Copy)]
pub struct Patience(pub Duration);

impl Patience {
    pub fn none() -> Self {
        Self(Duration::ZERO)
    }

    pub fn endless() -> Self {
        Self(Duration::MAX)
    }
}

pub struct Feed<R> {
    pub reader: R,
    /// `None` for a reader that cannot tell, and so is simply read.
    pub is_ready: Option<fn(&mut R, Duration) -> io::Result<bool>>,
    pub halt: Halt,
}

impl<R: Read> Feed<R> {
    /// `None` if patience runs out first. A halt gives an error of the kind `Interrupted`, which nothing
    /// else does.
    pub fn read(&mut self, room: &mut [u8], patience: &mut Patience) -> Result<Option<usize>> {
        loop {
            let read = match self.wait(patience) {
                Ok(true) => self.reader.read(room).map(Some),
                waited => waited.map(|_| None),
            };
            match read {
                Err(error) if error.kind() == io::ErrorKind::Interrupted && !self.halt.is_set() => {
                }
                read => return read.map_err(Error::Read),
            }
        }
    }

    fn wait(&mut self, Patience(left): &mut Patience) -> io::Result<bool> {
        let Some(is_ready) = self.is_ready else {
            return Ok(true);
        };
        loop {
            let (timeout, start) = (GLANCE.min(*left), Instant::now());
            if is_ready(&mut self.reader, timeout)? {
                *left = left.saturating_sub(start.elapsed());
                return Ok(true);
            }
            if self.halt.is_set() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            *left -= timeout;
            if left.is_zero() {
                return Ok(false);
            }
        }
    }
}
