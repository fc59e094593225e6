//! Open files and streams.

use super::Readiness;
use libc::c_int;
use std::fs::File;
use std::io;
pub use std::os::fd::AsFd as Descriptor;
use std::os::fd::{AsRawFd, IntoRawFd};
use std::time::Duration;

/// Fills the place of each closed standard stream with one that faces the wrong way. No file can
/// then take its number, and using it is still an error.
pub extern "C" fn keep_closed_streams_unusable() {
    for (stream, wrong_way) in [
        (0, libc::O_WRONLY),
        (1, libc::O_RDONLY),
        (2, libc::O_RDONLY),
    ] {
        // SAFETY: the path is a C string. `open` returns the lowest free number, which is `stream`.
        unsafe {
            if libc::fcntl(stream, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), wrong_way);
            }
        }
    }
}

/// Whether the stream got ready in time. An error counts as ready: the next transfer reports it.
pub fn wait_until(
    stream: &impl Descriptor,
    readiness: Readiness,
    timeout: Option<Duration>,
) -> bool {
    let mut request = libc::pollfd {
        fd: stream.as_fd().as_raw_fd(),
        events: match readiness {
            Readiness::Readable => libc::POLLIN,
            Readiness::Writable => libc::POLLOUT,
        },
        revents: 0,
    };
    let milliseconds = timeout.map_or(-1, |timeout| {
        c_int::try_from(timeout.as_micros().div_ceil(1000)).unwrap_or(c_int::MAX)
    });
    // SAFETY: the pointer is to one request, which outlives the call.
    unsafe { libc::poll(&mut request, 1, milliseconds) != 0 }
}

/// Network file systems report a failed write only now, and dropping a `File` would hide it.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was the file's own, and is not used again.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Whether reading the terminal would stop the process.
pub fn is_in_background() -> bool {
    // SAFETY: both calls only return a number.
    let (foreground, ours) = unsafe { (libc::tcgetpgrp(libc::STDIN_FILENO), libc::getpgrp()) };
    foreground > 0 && foreground != ours
}
