//! The unbuffered way from a file or a standard stream to the formats, which buffer for themselves.

use crate::cli::compress::console::Console;
use crate::cli::streams::Patient;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// What a pipe holds unless it is enlarged.
const PIPE_SIZE: u64 = 64 << 10;

/// Reads or writes a file, and shows the progress.
pub struct Channel<'a> {
    file: &'a File,
    console: &'a Console,
    moved: u64,
}

impl<'a> Channel<'a> {
    pub fn new(file: &'a File, console: &'a Console) -> Self {
        Self {
            file,
            console,
            moved: 0,
        }
    }

    /// The bytes read or written so far.
    pub fn moved(&self) -> u64 {
        self.moved
    }

    /// Large pipes count against a quota, so only a stream that fills the usual one gets more.
    fn enlarge_pipe_for(&self, count: usize) {
        #[cfg(target_os = "linux")]
        if self.moved < PIPE_SIZE && self.moved + count as u64 >= PIPE_SIZE {
            use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};
            const LARGE: usize = 1 << 20;
            if fcntl_getpipe_size(self.file).is_ok_and(|size| size < LARGE) {
                let _ = fcntl_setpipe_size(self.file, LARGE);
            }
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (count, PIPE_SIZE);
    }
}

impl Read for Channel<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = Patient(self.file).read(room)?;
        self.enlarge_pipe_for(count);
        self.moved += count as u64;
        self.console.advance(count);
        Ok(count)
    }
}

impl Write for Channel<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.enlarge_pipe_for(bytes.len());
        let count = Patient(self.file).write(bytes)?;
        self.moved += count as u64;
        self.console.advance(0);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Channel<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
