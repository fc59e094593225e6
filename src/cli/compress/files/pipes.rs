//! Enlarges the buffer of a pipe that carries much data.

use std::fs::File;

/// Large buffers count against the user's quota, so a pipe is enlarged only once it has carried its usual
/// capacity. `moved` bytes have gone through it so far, and `count` go now.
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
