//! Gives a busy pipe more room.

use std::fs::File;

/// Large pipes count against a quota, so only a stream that fills the usual one gets more. It has
/// `moved` so many bytes, and now moves `count`.
#[cfg(target_os = "linux")]
pub fn enlarge_if_busy(file: &File, moved: u64, count: usize) {
    use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};
    const USUAL: u64 = 64 << 10;
    const LARGE: usize = 1 << 20;
    let gets_busy = moved < USUAL && moved + count as u64 >= USUAL;
    if gets_busy && fcntl_getpipe_size(file).is_ok_and(|size| size < LARGE) {
        let _ = fcntl_setpipe_size(file, LARGE);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn enlarge_if_busy(_: &File, _: u64, _: usize) {}
