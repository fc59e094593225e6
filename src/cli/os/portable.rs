//! Stands in for the Unix calls elsewhere. No signal is caught, so there is no list of files to keep.

use super::Readiness;
use std::fs::File;
use std::io::{self, Write};
pub use std::os::windows::io::AsHandle as Descriptor;
use std::path::Path;
use std::time::Duration;

pub fn begin_file<T>(_: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    create()
}

pub fn end_file<T>(_: &Path, dispose: impl FnOnce() -> T) -> T {
    dispose()
}

pub(super) fn fail_at_once(message: &str) -> ! {
    let _ = io::stderr().write_all(message.as_bytes());
    std::process::exit(1)
}

/// There is no way to ask here, so the next transfer has to find out.
pub fn wait_until(_: &impl Descriptor, _: Readiness, _: Option<Duration>) -> bool {
    std::thread::yield_now();
    true
}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn is_in_background() -> bool {
    false
}
