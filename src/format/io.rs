//! Readers that can be polled and writers that can leave holes: what a format asks of its input and output beyond `Read`
//! and `Write`.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::time::Duration;

/// A reader that can tell of pauses and holes. The defaults suit a file without holes.
pub trait PollRead: Read + Send {
    /// Whether a read would return at once, with bytes, the end or an error. Waits up to `timeout` for
    /// that, as `poll` does; the timeout is at most a fraction of a second, and may be zero.
    ///
    /// It is asked before every read. That lets a decoder write what it holds before it waits, a job end while its pipe
    /// has stalled, and an encoder keep to `flush_timeout`.
    fn is_ready(&mut self, _timeout: Duration) -> io::Result<bool> {
        Ok(true)
    }

    /// If the next `len` bytes all exist and lie in a hole, passes them unread and returns true.
    /// Otherwise stays where it is. Encoders ask once for each part, a megabyte or so.
    fn skip_hole(&mut self, _len: u64) -> io::Result<bool> {
        Ok(false)
    }
}

impl<I: PollRead + ?Sized> PollRead for &mut I {
    fn is_ready(&mut self, timeout: Duration) -> io::Result<bool> {
        (**self).is_ready(timeout)
    }

    fn skip_hole(&mut self, len: u64) -> io::Result<bool> {
        (**self).skip_hole(len)
    }
}

/// A writer that may have a cheaper way with zeros. Decoders flush it only at the end, so whatever it
/// buffers is held back while they wait.
pub trait SparseWrite: Write + Send {
    /// Writes `len` zeros: a whole `.lzc` block of them, or a gap that recovery fills. Other zeros come
    /// through `write`.
    fn write_zeros(&mut self, mut len: u64) -> io::Result<()> {
        static ZEROS: [u8; 1 << 16] = [0; _];
        while len > 0 {
            let count = len.min(ZEROS.len() as u64);
            self.write_all(&ZEROS[..count as usize])?;
            len -= count;
        }
        Ok(())
    }
}

impl SparseWrite for io::Sink {
    fn write_zeros(&mut self, _: u64) -> io::Result<()> {
        Ok(())
    }
}

pub fn is_zeros(bytes: &[u8]) -> bool {
    // The inner loop has no exit, so it runs on vectors.
    let any_bits = |bytes: &[u8]| bytes.iter().fold(0, |any, byte| any | byte);
    bytes.chunks(256).all(|bytes| any_bits(bytes) == 0)
}

/// Makes a [`PollRead`] of any reader, and a [`SparseWrite`] of any writer.
pub struct IoAdapter<T> {
    inner: T,
    was_short: bool,
}

impl<T> IoAdapter<T> {
    pub fn new(inner: T) -> Self {
        Self {
            inner,
            was_short: false,
        }
    }
}

impl<R: Read> Read for IoAdapter<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(room)?;
        self.was_short = count < room.len();
        Ok(count)
    }
}

/// A short read is the only sign of a pause. It is reported once, since only another read can show that the pause is over.
impl<R: Read + Send> PollRead for IoAdapter<R> {
    fn is_ready(&mut self, _: Duration) -> io::Result<bool> {
        Ok(!std::mem::take(&mut self.was_short))
    }
}

impl<R: Seek> Seek for IoAdapter<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

impl<W: Write> Write for IoAdapter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<W: Write + Send> SparseWrite for IoAdapter<W> {}
