//! The standard streams, for every command.
//!
//! Those of the standard library fail on a pipe that another process has made non-blocking, and
//! take a write to a closed descriptor for a success.

use super::os;
use crate::report::safe;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Read, Seek, Write};

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Unbuffered, and to be read through [`Blocking`].
pub fn stdin_file() -> io::Result<File> {
    duplicate(io::stdin())
}

/// Unbuffered, and to be written through [`Blocking`].
pub fn stdout_file() -> io::Result<File> {
    duplicate(io::stdout())
}

pub fn stdin() -> io::Result<Blocking<File>> {
    stdin_file().map(Blocking)
}

pub fn stdout_is_file() -> bool {
    stdout_file()
        .and_then(|file| os::FileInfo::of(&file))
        .is_ok_and(|info| info.is_file())
}

/// Copies `pipe` to a temporary file, which can be read more than once.
pub fn spool(mut pipe: impl Read) -> io::Result<File> {
    let mut spool = || {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut pipe, &mut copy)?;
        copy.rewind().map(|()| copy)
    };
    let step = "copying the pipe to a temporary file (see TMPDIR)";
    spool().map_err(|error| io::Error::other(format!("{step}: {error}")))
}

/// Prints through a buffer, and reports a failure to write.
pub fn print(report: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    // Only the standard library's stream turns text into what a Windows console takes.
    #[cfg(windows)]
    let stdout = io::stdout();
    #[cfg(not(windows))]
    let stdout = stdout_file().context("stdout")?;
    let mut out = BufWriter::with_capacity(1 << 16, Blocking(stdout));
    report(&mut out)
        .and_then(|()| out.flush())
        .context("stdout")
}

/// A line on standard error, in one write, so that the lines of several processes do not mix.
pub fn say(text: &str) {
    say_exactly(&format!("{}\n", safe::line(text)));
}

/// `text` must be safe for a terminal. A failure is ignored, since there is nowhere to report it.
pub fn say_exactly(text: &str) {
    let _ = Blocking(io::stderr()).write_all(text.as_bytes());
}

/// The error and its causes, without the numbers of system errors.
pub fn describe(error: &anyhow::Error) -> String {
    let mut text = format!("{error:#}");
    if let Some(start) = text.rfind(" (os error ")
        && let Some(len) = text[start..].find(')')
    {
        text.replace_range(start..=start + len, "");
    }
    text
}

/// Says why `program` ends, if that is worth reporting.
pub fn report(program: &str, error: &anyhow::Error) {
    if is_worth_reporting(error) {
        say(&format!("{program}: {}", describe(error)));
    }
}

/// On Windows an error is the usual way to learn that the reader has had enough. On Unix that is
/// SIGPIPE, and a parent that ignores the signal expects a message in its place.
pub fn is_worth_reporting(error: &anyhow::Error) -> bool {
    cfg!(unix) || !is_closed_pipe(error)
}

/// This error occurs only where SIGPIPE is ignored or does not exist.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let cause = match cause.downcast_ref() {
            Some(crate::format::Error::Write(cause)) => Some(cause),
            _ => cause.downcast_ref::<io::Error>(),
        };
        cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
    })
}

/// Waits where a non-blocking stream would fail.
pub struct Blocking<T>(pub T);

impl<T: os::Descriptor> Blocking<T> {
    fn retry(
        &mut self,
        readiness: os::Readiness,
        mut transfer: impl FnMut(&mut T) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match transfer(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    os::wait_until(&self.0, readiness, None);
                }
                result => return result,
            }
        }
    }
}

impl<T: Read + os::Descriptor> Read for Blocking<T> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.retry(os::Readiness::Readable, |stream| stream.read(room))
    }
}

impl<T: Write + os::Descriptor> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(os::Readiness::Writable, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
